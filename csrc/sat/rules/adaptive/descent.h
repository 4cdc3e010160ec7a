/* Descent with multipliers that rise at local minima and decay in one of three ways. */
#ifndef DLM_DESCENT_H
#define DLM_DESCENT_H

#include "sat/rules/adaptive/tactic.h"

typedef struct {
    /* At a local minimum: perhaps a flat move; else a rise, perhaps with a forced flip. */
    double flat_chance;
    uint32_t tabu_length, flat_limit;
    int32_t step;
    double growth; /* a rise adds this fraction of the multiplier as well */
    double kick_chance;

    /* Exactly one of these is set. */
    double mobility; /* take a step off, as often as keeps the search this mobile */
    double mean;     /* scale by `factor` when the mean multiplier passes this */
    uint32_t period; /* scale by `factor` after this many rises */
    double factor;
} dlm_descent_settings;

typedef struct {
    const dlm_descent_settings *settings;
    uint32_t flat_moves; /* in a row */
    double rises;        /* since the last decay */
    double period;       /* as regulated */
    double mass;         /* the sum of the multipliers, rounding aside */
} dlm_descent;

dlm_descent dlm_begin_descent(const dlm_descent_settings *settings);
void dlm_descend(dlm_descent *descent, dlm_state *state);

#endif
