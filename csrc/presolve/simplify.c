/* The order of the simplification techniques, and the effort that they get. */
#include "presolve/simplify.h"

#include "presolve/renumbering.h"
#include "presolve/store.h"
#include "presolve/survey.h"
#include "presolve/techniques/techniques.h"

/* Each level above the first may spend this much work. The base lets small formulas reach a fixed
 * point whatever their shape. */
#define BASE_EFFORT 20000000
#define EFFORT_PER_LITERAL 40

/* A pass ends after this much work without a change. */
#define BASE_PATIENCE 1000000
#define PATIENCE_PER_LITERAL 2

typedef struct {
    void (*pass)(dlm_simplifier *);
    uint64_t last_run_at; /* the count of changes when its last pass began */
    unsigned setbacks;    /* passes that ran out of patience; each halves it */
} technique;

enum { ELIMINATION, PURE_LITERALS, SUBSUMPTION, EQUIVALENCE, PROBING, TECHNIQUES };

typedef struct {
    technique techniques[TECHNIQUES];
    uint64_t patience;
} agenda;

static bool has_effort_left(const dlm_simplifier *simplifier) {
    return !simplifier->halted && simplifier->budget->spent < simplifier->effort_limit;
}

static void run_pass(dlm_simplifier *simplifier, technique *chosen, uint64_t patience) {
    if (chosen->last_run_at == simplifier->changes || !has_effort_left(simplifier))
        return;
    chosen->last_run_at = simplifier->changes;
    simplifier->patience = patience >> chosen->setbacks;
    simplifier->last_change = simplifier->budget->spent;
    chosen->pass(simplifier);
    DLM_ASSERT(simplifier->halted || !simplifier->units.size);
    chosen->setbacks += simplifier->patience && dlm_out_of_patience(simplifier);
}

/* Runs techniques `first` to `last` in turn until none changes anything. Returns whether any did.
 */
static bool settle(dlm_simplifier *simplifier, agenda *plan, int first, int last) {
    const uint64_t at_start = simplifier->changes;
    uint64_t before;
    do {
        before = simplifier->changes;
        for (int i = first; i <= last; i++)
            run_pass(simplifier, &plan->techniques[i], plan->patience);
    } while (simplifier->changes != before);
    return simplifier->changes != at_start;
}

/* Probing leaves the equivalences it finds as new binary clauses. Those are cashed in even if it
 * used up the effort, or the formula could come out larger than it went in. */
static void reduce(dlm_simplifier *simplifier, agenda *plan) {
    if (settle(simplifier, plan, PURE_LITERALS, PROBING) && !has_effort_left(simplifier)) {
        dlm_substitute_equivalences(simplifier);
        dlm_remove_pure_literals(simplifier);
    }
}

/* Elimination comes last because it dissolves the binary clauses that probing lives on. Between
 * its passes run only the techniques whose cost follows the changes, not the whole formula. */
static void run_techniques(dlm_simplifier *simplifier, dlm_simplify_level level,
                           uint64_t literals) {
    const uint64_t effort = BASE_EFFORT + EFFORT_PER_LITERAL * literals;
    agenda plan = {
        .techniques =
            {
                [ELIMINATION] = {.pass = dlm_eliminate_variables},
                [PURE_LITERALS] = {.pass = dlm_remove_pure_literals},
                [SUBSUMPTION] = {.pass = dlm_subsume_clauses},
                [EQUIVALENCE] = {.pass = dlm_substitute_equivalences},
                [PROBING] = {.pass = dlm_probe_literals},
            },
        .patience = BASE_PATIENCE + PATIENCE_PER_LITERAL * literals,
    };
    for (int i = 0; i < TECHNIQUES; i++)
        plan.techniques[i].last_run_at = UINT64_MAX;

    simplifier->effort_limit = simplifier->budget->spent + effort;
    reduce(simplifier, &plan);
    if (level < DLM_LEVEL_ELIMINATE)
        return;
    simplifier->effort_limit = simplifier->budget->spent + effort;
    while (settle(simplifier, &plan, ELIMINATION, SUBSUMPTION))
        reduce(simplifier, &plan);
}

dlm_status dlm_simplify(const dlm_formula *original, dlm_simplify_level level, bool with_proof,
                        dlm_budget *budget, dlm_simplification *result, dlm_formula *output) {
    DLM_ASSERT(!result->changed && !output->clauses);
    dlm_simplifier simplifier = {.result = result, .budget = budget, .with_proof = with_proof};
    result->original_variables = original->variables;
    const bool thorough = level > DLM_LEVEL_UNITS;
    if (thorough ? !dlm_survey_is_promising(&simplifier, original)
                 : !dlm_survey_has_units(&simplifier, original))
        return simplifier.status;

    dlm_store_load(&simplifier, original);
    dlm_propagate_units(&simplifier);
    if (thorough)
        run_techniques(&simplifier, level, dlm_literal_count(original));

    result->changed = simplifier.changes || result->unsatisfiable;
    if (original->weighted)
        dlm_succeeds(&simplifier, dlm_formula_make_weighted(output, DLM_HARD));
    if (result->unsatisfiable)
        dlm_succeeds(&simplifier, dlm_formula_add(output, NULL, 0, DLM_HARD));
    else if (result->changed)
        dlm_write_renumbered(&simplifier, original, output);
    dlm_store_release(&simplifier);
    return simplifier.status;
}

void dlm_simplification_release(dlm_simplification *result) {
    free(result->kept.items);
    free(result->restoration.items);
    free(result->projection.items);
    free(result->proof);
    *result = (dlm_simplification){0};
}
