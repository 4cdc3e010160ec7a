/* One thread's access to a problem. Every method evaluates through it, so the count of
 * evaluations, the limits and the best point so far mean the same in all of them. */
#ifndef DLM_RUN_H
#define DLM_RUN_H

#include "common/budget.h"
#include "common/status.h"
#include "nonlinear/problem.h"

/* The best point so far. Until there is one, its violation and merit are infinite. */
typedef struct {
    double *x, *values;
    double violation;
    double merit; /* see dlm_merit */

    /* The run's label, and the merit, at the last gain that was more than a change of digits. */
    int engine;
    double credited_merit;
} dlm_incumbent;

typedef struct {
    const dlm_problem *problem;
    dlm_random random;
    dlm_budget budget; /* opened anew for each call from Python */

    double tolerance; /* the largest violation of a feasible point */
    double charge;    /* the least that using all of it adds to the merit */
    double target;    /* a feasible point with this objective or less ends the run */
    uint64_t most_evaluations;
    int engine; /* a label for the method at work */

    /* May be NULL. Told of a new incumbent, but less often as the run grows long. Any answer
     * other than 0 ends the run. */
    int (*report)(void *listener);
    void *listener;

    uint64_t evaluations, gradients;
    dlm_incumbent best;
    bool reached_target;
    bool ended; /* once set, nothing more is evaluated */

    bool unreported;
    uint64_t next_report;
    double *rows, *scratch, *nudged, *nudged_values;
    double *row_gradients; /* see dlm_allow_dense_gradients */
} dlm_run;

/* The run starts without limits. Free it even if this fails. */
dlm_status dlm_run_init(dlm_run *run, const dlm_problem *problem, uint64_t seed, uint64_t stream);
void dlm_run_free(dlm_run *run);

/* Evaluates `x`, which must lie within the bounds, and keeps it if it is the best so far.
 * A point with a value that is not finite is rejected: its objective becomes infinite and its
 * constraints zero. Returns whether the run may go on; if not, `values` may be unwritten. */
bool dlm_probe(dlm_run *run, const double *x, double *values);

/* The two ends of a probe, for a caller that evaluates in another way. They return as it does. */
bool dlm_may_evaluate(dlm_run *run);
bool dlm_count_evaluation(dlm_run *run, uint64_t work);

/* Makes the room that dlm_gradients needs, which a large sparse problem could not afford. */
dlm_status dlm_allow_dense_gradients(dlm_run *run);

/* The gradients at `x`, which was probed last and gave `values`. Entries that are not finite
 * become zero. Differences along a discrete axis use its own values. Returns as dlm_probe does. */
bool dlm_gradients(dlm_run *run, const double *x, const double *values, double *jacobian);

/* The same, but finite differences are taken only for the variables that `wanted` marks. */
bool dlm_some_gradients(dlm_run *run, const double *x, const double *values, double *jacobian,
                        const unsigned char *wanted);

/* What ranks feasible points, and is infinite for the others. It is the objective plus a small
 * charge for the tolerance used, so that an answer does not gain by breaking a constraint. */
double dlm_merit(const dlm_run *run, double objective, double violation);

/* Whether a point with this objective could become the best one. */
static inline bool dlm_is_wanted(const dlm_run *run, double objective) {
    return objective < run->best.merit ||
           (objective < INFINITY && objective <= run->target * run->problem->sides[0].factor);
}

/* Keeps a point that was evaluated elsewhere if it is the best so far. */
void dlm_offer(dlm_run *run, const double *x, const double *values);

/* The same, with the caller's word for its largest violation. */
void dlm_offer_judged(dlm_run *run, const double *x, const double *values, double violation);

#endif
