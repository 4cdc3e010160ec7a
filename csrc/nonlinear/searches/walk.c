#include "nonlinear/searches/walk.h"

#include "nonlinear/moves/projection.h"

#define MOST_NEWTON_STEPS 6
#define FINEST_SHARE 1e-6 /* of a continuous variable's range, for one move */

typedef struct {
    dlm_run *run;
    dlm_point *point, trial;
    double merit;
    double *jacobian;
    uint64_t surveyed_at; /* the count of evaluations when it was taken */
    bool stale;           /* the point has moved since */
    dlm_projection projection;
} walker;

static double merit_of(const dlm_run *run, const dlm_point *point) {
    return dlm_merit(run, point->values[0], dlm_largest_violation(run->problem, point->values));
}

static void survey(walker *walk) {
    dlm_point *point = walk->point;
    if (dlm_probe(walk->run, point->x, point->values))
        dlm_gradients(walk->run, point->x, point->values, walk->jacobian);
    dlm_projection_order(&walk->projection, walk->jacobian);
    walk->merit = merit_of(walk->run, point);
    walk->surveyed_at = walk->run->evaluations;
    walk->stale = false;
}

/* Nobody knows how far the next good point is, so every order of magnitude is as likely. */
static void displace(walker *walk, size_t i) {
    dlm_run *run = walk->run;
    const dlm_axis *axis = &run->problem->axes[i];
    const double finest = axis->count ? 1 / (double)axis->count : FINEST_SHARE;
    const double share = pow(finest, dlm_random_unit(&run->random));
    const double sign = dlm_random_below(&run->random, 2) ? 1 : -1;
    walk->trial.x[i] =
        dlm_axis_move(axis, walk->trial.x[i], sign * share * (axis->upper - axis->lower));
}

/* Every Newton step uses the gradients of the walk's point, and so costs one evaluation. */
static void restore(walker *walk, size_t held) {
    dlm_run *run = walk->run;
    dlm_point *trial = &walk->trial;
    const double margin = fmax(0, dlm_signed_unit(run));
    double previous = INFINITY;
    for (int steps = 0; dlm_probe(run, trial->x, trial->values); steps++) {
        const double violation = dlm_largest_violation(run->problem, trial->values);
        if (violation <= 1e-6 * run->tolerance || violation > previous / 2 ||
            steps == MOST_NEWTON_STEPS ||
            !dlm_project(&walk->projection, trial->x, trial->values, walk->jacobian, held, margin))
            return;
        previous = steps ? violation : INFINITY;
    }
}

static void take_step(walker *walk) {
    dlm_run *run = walk->run;
    const size_t i = dlm_any_variable(run);
    dlm_copy_position(run->problem, &walk->trial, walk->point);
    displace(walk, i);
    restore(walk, i);
    const double merit = merit_of(run, &walk->trial);
    if (!run->ended && merit < INFINITY && merit <= walk->merit) {
        dlm_copy_position(run->problem, walk->point, &walk->trial);
        walk->merit = merit;
        walk->stale = true;
    }
}

dlm_status dlm_walk(dlm_run *run, dlm_point *point, uint64_t probes) {
    const size_t n = run->problem->variables;
    const uint64_t start = run->evaluations;
    DLM_TRY(dlm_allow_dense_gradients(run));
    dlm_arena arena = {0};
    walker walk = {.run = run, .point = point, .trial = dlm_take_point(&arena, run->problem)};
    walk.projection = dlm_projection_for(run, &arena);
    DLM_TAKE(&arena, walk.jacobian, (1 + run->problem->constraints) * n);
    if (arena.failed)
        return dlm_release(&arena);
    survey(&walk);
    while (!run->ended && run->evaluations - start < probes) {
        take_step(&walk);
        if (walk.stale && run->evaluations - walk.surveyed_at > 4 * n)
            survey(&walk);
    }
    return dlm_release(&arena);
}
