/* Keeps the multipliers of an annealing chain a little above their optimal values.
 *
 * Ascents alone only ever raise a multiplier. Once it is far too large, the chain is held in a
 * groove along the constraint that moves of one variable cannot follow. A chain in equilibrium
 * leans to the wrong side of a constraint for a share of the time that is the optimal multiplier
 * over the actual one, whatever the scales and the temperature. That share steers it here. */
#ifndef DLM_BALANCE_H
#define DLM_BALANCE_H

#include "nonlinear/point.h"

typedef struct {
    const dlm_problem *problem;
    double aimed_leaning;
    double samples;
    double *leanings;   /* how much more often each constraint was violated above than below */
    double *violations; /* summed over the samples */
    double *floors;     /* multipliers that stopped a runaway, per unit of temperature */
    double *settled;    /* each multiplier when the chain last moved across its constraint */
    dlm_point refuge;   /* where the chain last was in equilibrium */
    bool has_refuge;
    double least_multiplier; /* for the chain to set */

    /* Colder than this, the chain would freeze with a constraint still violated. */
    double least_temperature;
    double stuck_rounds; /* in a row, with some constraint violated throughout */
} dlm_balance;

dlm_balance dlm_balance_for(dlm_run *run, dlm_arena *arena);

/* Takes note of where the chain is. */
void dlm_balance_sample(dlm_balance *balance, const double *values);

/* Steers the multipliers by the samples since the last call. A chain that has run away into
 * infeasible ground is put back. */
void dlm_rebalance(dlm_balance *balance, dlm_point *point, double temperature);

/* Leaves the settled multipliers in `point`, and 0 for constraints that are clearly slack.
 * A chain that has frozen, as it soon does on a grid, steers its own far off. */
void dlm_balance_conclude(const dlm_balance *balance, dlm_point *point);

#endif
