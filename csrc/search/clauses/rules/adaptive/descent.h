/* Descent with multipliers that rise at local minima and decay in one of two ways. */
#ifndef DLM_DESCENT_H
#define DLM_DESCENT_H

#include "search/clauses/rules/adaptive/tactic.h"

typedef struct {
    uint32_t flat_limit; /* flat moves in a row, and the length of their tabu list */
    int32_t step;        /* the rise of a false clause's multiplier */

    /* Smoothing halves the multipliers whenever their mean passes this. If it is zero, decay is
     * additive: they lose a step each period. */
    double mean_limit;

    /* The period is adapted so that this share of the flips goes to old variables. If it is zero,
     * the period is fixed. */
    double old_share;
} dlm_descent_settings;

typedef struct {
    dlm_descent_settings settings;
    uint32_t flat_moves; /* in a row */
    double period;       /* in ascents */
    double ascents;      /* since the period began */
    double sum;          /* of the multipliers, rounding aside */
} dlm_descent;

dlm_descent dlm_begin_descent(dlm_descent_settings settings);
void dlm_descent_step(dlm_descent *descent, dlm_state *state);

#endif
