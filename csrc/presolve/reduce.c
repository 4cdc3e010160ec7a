/* Reductions of a weighted formula that keep its least cost; see docs/methods.md. */
#include "presolve/covers/covers.h"
#include "presolve/restoration.h"
#include "presolve/techniques/hardening.h"

/* The rules for covers add and subtract weights in signed integers. */
#define MOST_TOTAL_WEIGHT (DLM_MAX_WEIGHT / 2)

/* The cost of a set stays soft however heavy it is, or the rules for covers could not remove it. */
static bool is_too_heavy(const dlm_formula *formula, uint32_t clause, const uint64_t *costs,
                         uint64_t known_cost) {
    if (formula->weights[clause] == DLM_HARD || formula->weights[clause] <= known_cost)
        return false;
    return dlm_clause_size(formula, clause) != 1 ||
           costs[dlm_not(*dlm_clause_begin(formula, clause))] == DLM_HARD;
}

/* `copy` stays empty if no clause becomes hard. */
static void harden(dlm_simplifier *simplifier, const dlm_formula *original, uint64_t known_cost,
                   dlm_formula *copy) {
    uint64_t *costs = dlm_literal_costs(original);
    dlm_succeeds(simplifier, costs ? DLM_OK : DLM_NO_MEMORY);
    for (uint32_t clause = 0; clause < original->clauses && dlm_work(simplifier, 4); clause++) {
        const dlm_lit remedy = dlm_cheap_remedy(original, clause, costs);
        if (is_too_heavy(original, clause, costs, known_cost)) {
            dlm_succeeds(simplifier, dlm_make_hard(copy, original, clause));
            simplifier->result->counts.hardened++;
        } else if (remedy) {
            dlm_succeeds(simplifier, dlm_make_hard(copy, original, clause));
            dlm_foresee_clause(simplifier, remedy, dlm_clause_begin(original, clause),
                               dlm_clause_size(original, clause));
        }
    }
    free(costs);
}

dlm_status dlm_reduce(const dlm_formula *original, uint64_t known_cost, dlm_budget *budget,
                      dlm_simplification *result, dlm_formula *output) {
    DLM_ASSERT(original->weighted && !original->rows.count && !result->changed);
    dlm_simplifier simplifier = {.result = result, .budget = budget};
    dlm_formula copy = {0};
    result->original_variables = original->variables;
    harden(&simplifier, original, known_cost, &copy);
    const dlm_formula *formula = copy.clauses ? &copy : original;
    if (!simplifier.halted && formula->total_weight <= MOST_TOTAL_WEIGHT)
        result->changed = dlm_reduce_cover(&simplifier, formula, output);
    if (!result->changed && result->counts.hardened) {
        for (dlm_var variable = 1; variable <= original->variables; variable++)
            dlm_push_word(&simplifier, &result->kept, variable);
        result->changed = true;
        *output = copy;
    } else {
        dlm_formula_release(&copy);
    }
    free(simplifier.draft.items);
    return simplifier.status;
}
