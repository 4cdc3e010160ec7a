/* Simplification of the hard clauses before the search; see docs/methods.md. */
#ifndef DLM_SIMPLIFY_H
#define DLM_SIMPLIFY_H

#include "common/budget.h"
#include "model/formula.h"

/* Each level includes those before it. */
typedef enum {
    DLM_LEVEL_UNITS = 1,
    DLM_LEVEL_REDUCE,    /* pure, equivalent and failed literals; subsumption */
    DLM_LEVEL_ELIMINATE, /* bounded variable elimination */
} dlm_simplify_level;

/* How often each rule applied. */
typedef struct {
    uint64_t units, pure, equivalent, failed, lifted, eliminated;
    uint64_t tautologies, subsumed, strengthened;
    uint64_t hardened, dominated, folded, components;
} dlm_simplify_counts;

/* A growing array of literals or clause references. All zeros is empty. */
typedef struct {
    uint32_t *items;
    size_t size, capacity;
} dlm_words;

typedef struct {
    bool changed; /* if not, the original stands and there is nothing to restore or project */
    bool unsatisfiable;
    dlm_simplify_counts counts;

    uint32_t original_variables;
    dlm_words kept; /* item i is the original number of the output's variable i + 1 */
    dlm_words restoration, projection; /* see simplify/restoration.c */

    char *proof; /* text DRAT, not terminated */
    size_t proof_size, proof_capacity;
} dlm_simplification;

/* Rows are restated over the variables that remain; they go with no proof.
 *
 * Fills `result` and, if anything changed, `output`. Both start as all zeros, and the caller
 * releases both whatever the status. The output of a refutation is the empty clause alone. */
dlm_status dlm_simplify(const dlm_formula *original, dlm_simplify_level level, bool with_proof,
                        dlm_budget *budget, dlm_simplification *result, dlm_formula *output);

/* As dlm_simplify, by rules that keep only some best solution of a weighted formula. A model of the
 * output still costs the same when it is restored. Some model must cost at most `known_cost`,
 * unless that is DLM_HARD, and only such models can be projected. */
dlm_status dlm_reduce(const dlm_formula *original, uint64_t known_cost, dlm_budget *budget,
                      dlm_simplification *result, dlm_formula *output);

void dlm_simplification_release(dlm_simplification *result);

/* Extends a model of the output to a model of the original. */
void dlm_simplification_restore(const dlm_simplification *result, const dlm_value *reduced,
                                dlm_value *full);

/* Turns a model of the original into a model of the output that costs no more. Any other assignment
 * gives one that is near it. `full` is changed on the way. */
void dlm_simplification_project(const dlm_simplification *result, dlm_value *full,
                                dlm_value *reduced);

#endif
