/* Depth-first search with propagation on the rows as they are.
 *
 * It learns nothing, so its time is exponential in the variables. But it is exact for any
 * coefficients, needs no encoding, and on a few dozen variables beats the conflict-driven engines.
 */
#ifndef DLM_BRANCHING_H
#define DLM_BRANCHING_H

#include "search/rows/propagation.h"

typedef struct {
    uint32_t trail_size; /* before the decision */
    uint32_t rank;       /* of its variable in `order` */
    bool second;         /* the other value has been searched */
} dlm_decision;

/* Starts as all zeros. */
typedef struct {
    dlm_linear_state rows; /* only its rows and occurrences are used, and its count of work */
    dlm_reach *reaches;
    dlm_value *values; /* DLM_FREE where there is none yet */
    dlm_list trail;
    uint32_t propagated; /* how much of the trail `reaches` and `cost` account for */
    uint64_t cost;       /* of the soft clauses that are false */
    uint64_t total_weight;

    dlm_list order; /* the literals to decide, first to last */
    dlm_decision *decisions;
    uint32_t depth;
    uint32_t unused; /* variables that are in no constraint, and so are false for good */
    bool failed;     /* the current node has no better model below it */
    bool exhausted;  /* so has the root */
} dlm_branching;

dlm_status dlm_branching_init(dlm_branching *search, const dlm_formula *formula,
                              dlm_budget *budget);
void dlm_branching_release(dlm_branching *search);

/* Goes on to the next model that costs less than `limit`, which must never rise. Tells whether it
 * has found one, which is then in `values`. */
bool dlm_branching_run(dlm_branching *search, uint64_t limit, dlm_budget *budget);

/* Starts over and decides `literals`, at most one for each variable, in order, until they end or at
 * most `left` variables are free. Tells whether it got there within the budget; the partial
 * assignment is in `values`. */
bool dlm_branching_dive(dlm_branching *search, dlm_list literals, uint32_t left,
                        dlm_budget *budget);

/* The part of all assignments that it has ruled out, from 0 to 1. */
double dlm_branching_progress(const dlm_branching *search);

#endif
