/* A problem in the papers' form: minimise f(x) with h(x) = 0 and g(x) <= 0, each variable
 * continuous or discrete. Searches only read it, so threads share one.
 *
 * An array called `values` holds f, then each h, then each g. A `jacobian` holds their gradients
 * in that order. `multipliers` has one item for each h and g. */
#ifndef DLM_PROBLEM_H
#define DLM_PROBLEM_H

#include <math.h>
#include <stdbool.h>

#include "common/random.h"
#include "nonlinear/formulas/sparsity.h"

/* What one variable may be. Discrete values are numbered upwards from position 0. */
typedef struct {
    double lower, upper;  /* the search range, which is finite even if the variable is unbounded */
    int64_t count;        /* of discrete values; 0 for a continuous variable */
    double step;          /* between the values of a grid */
    const double *listed; /* the values in rising order, or NULL for a grid */
} dlm_axis;

/* Where a value comes from: it is factor * (output - limit), for an output of the kernel. The
 * factor's sign picks the side of a row, and its size is the weight of the value. */
typedef struct {
    size_t output;
    double factor, limit;
} dlm_side;

typedef struct {
    dlm_kernel kernel;
    size_t variables;
    size_t constraints;
    size_t equalities; /* the first constraints */
    dlm_axis *axes;
    dlm_side *sides; /* one for each value */

    /* NULL unless the kernel is a tape with supports. Then variable i is held by the values from
     * holders[first_holder[i]] up to the next variable's. */
    const dlm_tape *tape;
    uint32_t *holders;
    size_t *first_holder;
} dlm_problem;

/* Lists the holders of a problem whose kernel is `tape`. Unlink it even if this fails. */
dlm_status dlm_link_tape(dlm_problem *problem, const dlm_tape *tape);
void dlm_unlink_tape(dlm_problem *problem);

static inline dlm_indices dlm_holders(const dlm_problem *problem, size_t i) {
    const size_t *first = problem->first_holder;
    return (dlm_indices){problem->holders + first[i], first[i + 1] - first[i]};
}

/* The slot that value `k` comes from, the variables that it holds, and the value itself. */
static inline size_t dlm_slot_of(const dlm_problem *problem, size_t k) {
    return problem->tape->outputs[problem->sides[k].output];
}

static inline dlm_indices dlm_held_by(const dlm_problem *problem, size_t k) {
    return dlm_support(problem->tape, dlm_slot_of(problem, k));
}

static inline double dlm_value_in_slots(const dlm_problem *problem, const double *slots, size_t k) {
    return problem->sides[k].factor * (slots[dlm_slot_of(problem, k)] - problem->sides[k].limit);
}

static inline double dlm_clamp(double x, double lower, double upper) {
    return x < lower ? lower : x > upper ? upper : x;
}

/* |h| or max(0, g) of constraint `j`. */
static inline double dlm_violation(const dlm_problem *problem, const double *values, size_t j) {
    const double value = values[1 + j];
    return j < problem->equalities ? fabs(value) : value > 0 ? value : 0;
}

double dlm_largest_violation(const dlm_problem *problem, const double *values);

/* The discrete Lagrangian: f plus each violation times its multiplier. */
double dlm_lagrangian(const dlm_problem *problem, const double *values, const double *multipliers);

/* The value at a position of a discrete axis, and the position that is nearest to `x`. */
double dlm_axis_value(const dlm_axis *axis, int64_t position);
int64_t dlm_axis_position(const dlm_axis *axis, double x);

/* The value in the search range that the variable may take and that is nearest to `x`. */
double dlm_axis_snap(const dlm_axis *axis, double x);

/* A value `distance` away from `x`, reflected at the ends of the range. A discrete variable
 * that has a choice moves by at least one position. */
double dlm_axis_move(const dlm_axis *axis, double x, double distance);

double dlm_axis_draw(const dlm_axis *axis, dlm_random *random);
void dlm_draw_point(const dlm_problem *problem, dlm_random *random, double *x);

/* Whether every discrete variable has one of its values. */
bool dlm_on_grid(const dlm_problem *problem, const double *x);

#endif
