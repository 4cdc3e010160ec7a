/* Differential evolution, for what moves along one axis cannot do: follow a ridge or a valley
 * that runs across the axes, where there are no gradients to show it.
 *
 * The steps adapt to past successes while the population shrinks (Tanabe and Fukunaga's
 * L-SHADE), and violations below a falling allowance are ignored (Takahama and Sakai). */
#ifndef DLM_DIFFERENTIAL_H
#define DLM_DIFFERENTIAL_H

#include "nonlinear/point.h"

/* Takes at most about `probes` evaluations, and leaves the best individual in `point`, which is
 * also the first one. */
dlm_status dlm_evolve_differentially(dlm_run *run, dlm_point *point, uint64_t probes);

#endif
