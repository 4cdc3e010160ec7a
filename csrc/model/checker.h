/* Checks one model after another against every clause and row of a growing formula.
 *
 * Each clause remembers the literal that satisfied it last. Successive models are much alike, so
 * a check mostly reads one literal of each clause, however long the clauses are. */
#ifndef DLM_CHECKER_H
#define DLM_CHECKER_H

#include "model/formula.h"

/* Starts as all zeros but for `formula`. */
typedef struct {
    const dlm_formula *formula;
    uint32_t clauses;     /* how many are covered */
    uint64_t unavoidable; /* the weight of the empty soft ones among them */
    dlm_lit *witnesses;   /* by clause; 0, which is false, until it has been satisfied */
    size_t capacity;
} dlm_checker;

void dlm_checker_release(dlm_checker *checker);

/* Covers what the formula has gained. */
dlm_status dlm_checker_update(dlm_checker *checker);

/* As dlm_formula_evaluate, for a checker that is up to date. `values[0]` must be 0. */
bool dlm_checker_evaluate(dlm_checker *checker, const dlm_value *values, uint64_t *cost);

#endif
