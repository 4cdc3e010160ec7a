#include "nonlinear/moves/breeding.h"

#include <string.h>

/* How quickly non-uniform mutation narrows. */
#define NARROWING_POWER 4

enum {
    UNIFORM_MUTATION,
    BOUNDARY_MUTATION,
    NONUNIFORM_MUTATION,
    WHOLE_NONUNIFORM_MUTATION,
    SIMPLE_CROSSOVER,
    ARITHMETICAL_CROSSOVER,
    HEURISTIC_CROSSOVER,
    OPERATORS,
};

static double either_end(dlm_run *run, const dlm_axis *axis) {
    return dlm_random_below(&run->random, 2) ? axis->upper : axis->lower;
}

static void mutate_nonuniformly(dlm_run *run, double *x, size_t first, size_t end,
                                double progress) {
    const double narrowing = pow(1 - progress, NARROWING_POWER);
    for (size_t i = first; i < end; i++) {
        const double share = 1 - pow(dlm_random_unit(&run->random), narrowing);
        x[i] += share * (either_end(run, &run->problem->axes[i]) - x[i]);
    }
}

/* Moves the variables from `first` on by `share` of the way to `other`; away, if negative. */
static void blend(dlm_run *run, double *x, const double *other, size_t first, double share) {
    for (size_t i = first; i < run->problem->variables; i++)
        x[i] += share * (other[i] - x[i]);
}

void dlm_breed(dlm_run *run, const double *fitter, const double *other, double progress,
               double *child) {
    const dlm_axis *axes = run->problem->axes;
    const size_t n = run->problem->variables, chosen = dlm_any_variable(run);
    memcpy(child, fitter, n * sizeof *child);
    switch (dlm_random_below(&run->random, OPERATORS)) {
    case UNIFORM_MUTATION:
        child[chosen] = dlm_axis_draw(&axes[chosen], &run->random);
        break;
    case BOUNDARY_MUTATION:
        child[chosen] = either_end(run, &axes[chosen]);
        break;
    case NONUNIFORM_MUTATION:
        mutate_nonuniformly(run, child, chosen, chosen + 1, progress);
        break;
    case WHOLE_NONUNIFORM_MUTATION:
        mutate_nonuniformly(run, child, 0, n, progress);
        break;
    case SIMPLE_CROSSOVER:
        blend(run, child, other, chosen, 1);
        break;
    case ARITHMETICAL_CROSSOVER:
        blend(run, child, other, 0, dlm_random_unit(&run->random));
        break;
    case HEURISTIC_CROSSOVER:
        blend(run, child, other, 0, -dlm_random_unit(&run->random));
        break;
    }
    for (size_t i = 0; i < n; i++)
        child[i] = dlm_axis_snap(&axes[i], child[i]);
}
