/* The shortest step onto the linearised constraints that also lands on the grids.
 *
 * Conditions are imposed one at a time, each taking one direction from the freedom that is left.
 * Discrete variables are rounded last, the coarsest first, so the finer ones make up for it. */
#ifndef DLM_PROJECTION_H
#define DLM_PROJECTION_H

#include "nonlinear/point.h"

typedef struct {
    dlm_run *run;
    double *freedom;   /* n by n; its columns span the steps that keep every condition so far */
    double *direction; /* of the newest condition, in terms of those columns */
    double *step;
    bool *fixed, *imposed;
    size_t *coarsest_first;
} dlm_projection;

dlm_projection dlm_projection_for(dlm_run *run, dlm_arena *arena);

/* Orders the variables by how much one position of theirs changes the constraints. */
void dlm_projection_order(dlm_projection *projection, const double *jacobian);

/* Moves `x`, whose constraints have these values and gradients, but not its variable `held`.
 * Inequalities are aimed `margin` times the error of rounding inside their limits.
 * Returns whether `x` changed. */
bool dlm_project(dlm_projection *projection, double *x, const double *values,
                 const double *jacobian, size_t held, double margin);

#endif
