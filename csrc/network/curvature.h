/* The Gauss-Newton model of the error: J'J and J'r, for the Jacobian J of the residuals r. */
#ifndef DLM_NETWORK_CURVATURE_H
#define DLM_NETWORK_CURVATURE_H

#include "common/status.h"
#include "network/epoch.h"

typedef struct {
    size_t stride;  /* between the rows of `matrix`, in whole vectors */
    double *matrix; /* a row per weight; only the upper triangle is filled */
    double *slope;  /* half the gradient of the error */

    /* One output on one block. Its Jacobian has no rows for the weights of the other outputs. */
    double *memory, *residuals, *jacobian;
    size_t *weight_of_row;
} dlm_curvature;

/* Free it even if this fails. */
dlm_status dlm_curvature_init(dlm_curvature *curvature, const dlm_epoch *epoch);
void dlm_curvature_free(dlm_curvature *curvature);

/* Fills `matrix` and `slope` at `weights`, decay included. */
void dlm_curvature_at(dlm_curvature *curvature, dlm_epoch *epoch, const double *weights);

#endif
