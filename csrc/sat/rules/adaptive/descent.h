/* Descent with multipliers that rise at local minima and decay in one of two ways. */
#ifndef DLM_DESCENT_H
#define DLM_DESCENT_H

#include "sat/rules/adaptive/tactic.h"

typedef struct {
    uint32_t flat_limit; /* flat moves in a row, and the length of their tabu list */
    int32_t step;        /* the rise of a false clause's multiplier */

    /* Multipliers are halved whenever their mean passes this. If it is zero, they lose a step
     * each period instead. */
    double ceiling;

    /* The period is steered to keep the search this mobile. If it is zero, the period is fixed. */
    double mobility;
} dlm_descent_settings;

typedef struct {
    dlm_descent_settings settings;
    uint32_t flat_moves; /* in a row */
    double period;       /* in rises */
    double rises;        /* since the period began */
    double mass;         /* the sum of the multipliers, rounding aside */
} dlm_descent;

dlm_descent dlm_begin_descent(dlm_descent_settings settings);
void dlm_descend(dlm_descent *descent, dlm_state *state);

#endif
