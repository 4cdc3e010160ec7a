/* The dynamic system of Novel (Shang, 1997, eqs. 3.11 and 3.12):
 *
 *     dx/dt = -gradient_weight * dL/dx - trace_weight * (x - lead)
 *     dmultipliers/dt = dL/dmultipliers
 *
 * The lead is the trace or an earlier stage's trajectory. A point that leads itself feels only the
 * gradient, which is the Lagrangian local search.
 *
 * A `state` holds the variables, each as a number of its `units`, and then the multipliers. */
#ifndef DLM_TRACE_H
#define DLM_TRACE_H

#include "nonlinear/novel/trace_terms.h"
#include "nonlinear/run.h"

/* The arrays belong to the caller. */
typedef struct {
    dlm_run *run;
    const double *lower, *upper;  /* the box that x stays in */
    const double *origin, *units; /* x = origin + units * state */
    const double *factors;        /* by which f, each h and each g are multiplied */
    const int *treatments;        /* a dlm_treatment for each constraint */
    double gradient_weight, trace_weight;
    double most_lag; /* how far the gradient may hold a variable from its lead; may be infinite */

    /* Of the state that was seen last. */
    double *x, *values, *jacobian;
    double *pushes; /* each constraint's by_constraint */
    double lagrangian;
    double lyapunov; /* the squared gradient of L, which is 0 at a saddle point */
} dlm_flow;

/* Writes the state's derivative by time to `rates`. Returns as dlm_probe does. */
bool dlm_flow_rates(dlm_flow *flow, const double *state, const double *lead, double *rates);

/* A trajectory at evenly spaced times. */
typedef struct {
    size_t samples;
    double *states;
    double *lagrangians, *lyapunovs;
} dlm_path;

/* Fills `path`, from its first state on, by Euler steps (eq. 3.25) behind one lead per sample.
 * `rates` has room for a state. Returns as dlm_probe does. */
bool dlm_follow(dlm_flow *flow, const double *leads, double step, dlm_path *path, double *rates);

#endif
