#include "presolve/survey.h"

/* Below this many literals, trying costs milliseconds. */
#define SMALL_FORMULA 100000

/* A large formula needs one candidate for simplification per so many variables. Uniform 3-SAT near
 * its threshold has about one per thirty, and circuits have several per variable. */
#define VARIABLES_PER_CANDIDATE 10

bool dlm_survey_has_units(dlm_simplifier *simplifier, const dlm_formula *formula) {
    for (uint32_t clause = 0; clause < formula->clauses && dlm_work(simplifier, 1); clause++)
        if (dlm_clause_size(formula, clause) < 2 && dlm_clause_weight(formula, clause) == DLM_HARD)
            return true;
    return false;
}

/* Whether a clause starts with the same two variables as the one before, as those of a gate do. */
static bool resembles_previous(const dlm_formula *formula, uint32_t clause) {
    if (clause == 0 || dlm_clause_size(formula, clause - 1) < 2)
        return false;
    const dlm_lit *own = dlm_clause_begin(formula, clause);
    const dlm_lit *previous = dlm_clause_begin(formula, clause - 1);
    return dlm_var_of(own[0]) == dlm_var_of(previous[0]) &&
           dlm_var_of(own[1]) == dlm_var_of(previous[1]);
}

static uint64_t count_candidate_clauses(dlm_simplifier *simplifier, const dlm_formula *formula) {
    uint64_t candidates = 0;
    for (uint32_t clause = 0; clause < formula->clauses && dlm_work(simplifier, 1); clause++)
        if (dlm_clause_weight(formula, clause) == DLM_HARD)
            candidates +=
                dlm_clause_size(formula, clause) <= 2 || resembles_previous(formula, clause);
    return candidates;
}

/* Adds to `candidates` the variables with a literal that occurs at most once, which resolution
 * removes without growth. Returns the number of variables in use. */
static uint64_t count_candidate_variables(dlm_simplifier *simplifier, const dlm_formula *formula,
                                          uint64_t *candidates) {
    const size_t slots = 2 * ((size_t)formula->variables + 1);
    uint8_t *seen = dlm_cleared_array(simplifier, slots, sizeof *seen); /* counts up to two */
    for (uint32_t i = 0; i < dlm_literal_count(formula) && dlm_work(simplifier, 1); i++)
        seen[formula->literals[i]] += seen[formula->literals[i]] < 2;
    uint64_t used = 0;
    for (dlm_lit literal = 2; literal < slots && dlm_work(simplifier, 1); literal += 2) {
        if (!seen[literal] && !seen[dlm_not(literal)])
            continue;
        used++;
        *candidates += seen[literal] < 2 || seen[dlm_not(literal)] < 2;
    }
    free(seen);
    return used;
}

bool dlm_survey_is_promising(dlm_simplifier *simplifier, const dlm_formula *formula) {
    if (dlm_literal_count(formula) < SMALL_FORMULA)
        return true;
    uint64_t candidates = count_candidate_clauses(simplifier, formula);
    const uint64_t used = count_candidate_variables(simplifier, formula, &candidates);
    return candidates * VARIABLES_PER_CANDIDATE >= used;
}
