/* Sparse first and second derivatives of a tape that has its supports. `slots` holds the
 * evaluation of the point. */
#ifndef DLM_DERIVATIVES_H
#define DLM_DERIVATIVES_H

#include "nonlinear/formulas/sparsity.h"

/* Writes the gradient of every slot, in the layout of the supports. */
void dlm_sweep_tangents(const dlm_tape *tape, const double *slots, double *tangents);

/* The lower triangle of a Hessian as a list of terms, of which those in one place add up.
 * Arrays that are NULL stay unwritten. */
typedef struct {
    size_t count;
    uint32_t *rows, *columns;
    double *terms;
} dlm_hessian;

/* An upper limit on the count of terms. */
double dlm_most_hessian_terms(const dlm_tape *tape);

/* Lists the places of the terms, which are the same at every point. */
void dlm_hessian_pattern(const dlm_tape *tape, dlm_hessian *hessian);

/* Lists the terms for a weighted sum of slots. `adjoints` holds the weights, and is used up. */
void dlm_hessian_terms(const dlm_tape *tape, const double *slots, const double *tangents,
                       double *adjoints, dlm_hessian *hessian);

#endif
