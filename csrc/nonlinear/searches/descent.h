/* The discrete Lagrangian method for general problems (Shang, 1997, figures 3.23 and 6.12):
 * hill-climb on the Lagrangian one variable at a time, and raise the multipliers of violated
 * constraints to leave a local minimum. */
#ifndef DLM_DESCENT_H
#define DLM_DESCENT_H

#include "nonlinear/point.h"

typedef struct {
    int64_t reach;        /* positions tried one by one on each side; farther ones double */
    bool greedy;          /* try all of a variable's values, even after one has improved */
    uint64_t period;      /* variables visited between updates; 0 updates at local minima only */
    double step;          /* c of the update; 0 derives it from equations 6.27 and 6.31 */
    double speed;         /* the largest rise of a multiplier under equation 6.27 */
    double ratio_limit;   /* of the weighted violations to the objective (equation 6.32) */
    double reduction;     /* divides the multipliers when they pass that limit */
    uint64_t flat_limit;  /* moves in a row that leave the Lagrangian as it is */
    uint64_t tabu_length; /* moves for which a variable may not make a flat one */
    uint64_t kick;        /* variables displaced to leave a saddle point; 0 stops there */
} dlm_descent_rules;

/* Searches from `point` for about `probes` evaluations, and leaves it where the search ended.
 * Every variable must be discrete. */
dlm_status dlm_descend(dlm_run *run, const dlm_descent_rules *rules, dlm_point *point,
                       uint64_t probes);

#endif
