/* A point of the joint space of variables and multipliers, and the memory that searches use. */
#ifndef DLM_POINT_H
#define DLM_POINT_H

#include "nonlinear/run.h"

/* Far above any useful multiplier, and far below overflow. */
#define DLM_LARGEST_MULTIPLIER 1e100

typedef struct {
    double *x, *values, *multipliers;
} dlm_point;

/* Hands out zeroed arrays that are freed together, so a search checks for failure once. */
typedef struct {
    struct dlm_block *newest;
    bool failed;
} dlm_arena;

void *dlm_take(dlm_arena *arena, size_t count, size_t item_size);
dlm_point dlm_take_point(dlm_arena *arena, const dlm_problem *problem);

/* Frees every array. Returns DLM_NO_MEMORY if any could not be had. */
dlm_status dlm_release(dlm_arena *arena);

#define DLM_TAKE(arena, array, count) ((array) = dlm_take(arena, count, sizeof *(array)))

/* Copies the variables and their values, and leaves the multipliers alone. */
void dlm_copy_position(const dlm_problem *problem, dlm_point *to, const dlm_point *from);

/* Draws and probes a random point. Returns as dlm_probe does. */
bool dlm_probe_random(dlm_run *run, dlm_point *point);

/* A random variable of the run's problem, and a random number in [-1, 1). */
static inline size_t dlm_any_variable(dlm_run *run) {
    return dlm_random_below(&run->random, (uint32_t)run->problem->variables);
}

static inline double dlm_signed_unit(dlm_run *run) {
    return 2 * dlm_random_unit(&run->random) - 1;
}

/* The slope of a random point in a disc has the standard Cauchy distribution. */
static inline double dlm_cauchy(dlm_run *run) {
    for (;;) {
        const double across = dlm_signed_unit(run), up = dlm_signed_unit(run);
        if (across != 0 && across * across + up * up <= 1)
            return up / across;
    }
}

#endif
