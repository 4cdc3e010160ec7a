/* Fixes whole columns one after another, with propagation and backtracking.
 *
 * The columns whose decisions have failed most lately go first (Gay et al., 2015). That keeps the
 * search at the cause of a failure, where plain backtracking would go through all that came
 * between. */
#ifndef DLM_DIVE_H
#define DLM_DIVE_H

#include "common/budget.h"
#include "search/bounds/propagation.h"

/* Each column of the order is fixed as near its target as it can be, until at most `left` are
 * free. Among the first `by_bound`, the one with the least lower bound goes next, as in dispatching
 * jobs. If the targets are a solution they cannot clash, so with a `first_batch` many are fixed
 * before each propagation, and with no way back. */
typedef struct {
    const int32_t *order;
    const double *targets; /* by column; whole or infinite */
    size_t count, left, by_bound, first_batch;
} dlm_plan;

/* Goes on from the narrower's bounds, which has not failed. Gives DLM_STOPPED if the budget ends
 * first. Otherwise `has_failed` says that there is no way. */
dlm_status dlm_dive(dlm_narrower *narrower, dlm_plan plan, dlm_budget *budget);

#endif
