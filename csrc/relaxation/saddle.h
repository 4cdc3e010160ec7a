/* Finds a saddle point of the Lagrangian when variables may lie anywhere within their bounds.
 *
 * That is the linear relaxation, and its multipliers give the best bound of bound.h. Each iteration
 * descends in the variables and ascends in the multipliers: the primal-dual hybrid gradient method
 * with diagonal steps (Pock and Chambolle, 2011), reflected and anchored to its last restart (Lu
 * and Yang, 2024). It reads a formula or a matrix where that is stored, and an iteration visits
 * each term twice. */
#ifndef DLM_SADDLE_H
#define DLM_SADDLE_H

#include "common/budget.h"
#include "model/matrix.h"
#include "relaxation/bound.h"

/* A variable or a multiplier. */
typedef struct {
    double value, anchor; /* the second is the value at the last restart */
    double step;          /* before the balance is applied; 0 for one that never moves */
} dlm_coordinate;

/* Starts as all zeros but for either `formula`, which must not change, or `matrix`. That has no
 * conditions, its column c is variable c + 1, and the bound for it is left to the caller. */
typedef struct {
    const dlm_formula *formula;
    dlm_matrix matrix;
    size_t constraints; /* the clauses and then the rows */
    dlm_var variable_count;
    uint64_t size; /* the work of visiting all once */

    dlm_coordinate *variables, *multipliers;
    double *costs;           /* by variable */
    double *point, *prices;  /* the last step's variables and multipliers, which are in range */
    double *truths, *credit; /* by literal: its extrapolated value, and what the rows pay for it */

    double balance; /* by which the multipliers' steps are multiplied, and the others divided */
    double first_residual, last_residual;
    uint64_t iterations, since_restart, work;
    bool restarts; /* with the next iteration */
    bool converged;

    double *best_prices; /* of the highest bound so far */
    double best_value;
    dlm_bound bound; /* scratch, but after dlm_saddle_bound that of `best_prices` */
} dlm_saddle;

dlm_status dlm_saddle_init(dlm_saddle *saddle);
void dlm_saddle_release(dlm_saddle *saddle);

/* Iterates until the budget ends, or it has converged or shown that there is no model. */
dlm_status dlm_saddle_run(dlm_saddle *saddle, dlm_budget *budget);

/* Evaluates any multipliers into `bound`, and keeps them if they are the best so far. */
dlm_status dlm_saddle_consider(dlm_saddle *saddle, const double *prices);

/* Evaluates the best multipliers so far into `bound`. */
dlm_status dlm_saddle_bound(dlm_saddle *saddle);

#endif
