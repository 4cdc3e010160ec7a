/* A walk along the constraints: move one variable, let the others restore feasibility by Newton
 * steps, and keep the result if it is no worse.
 *
 * On a grid, the points that meet an equality or fit into a sharp corner are few and far apart,
 * and no path of single moves joins them. */
#ifndef DLM_WALK_H
#define DLM_WALK_H

#include "nonlinear/point.h"

/* Walks from `point` for about `probes` evaluations, and leaves it at the best place reached. */
dlm_status dlm_walk(dlm_run *run, dlm_point *point, uint64_t probes);

#endif
