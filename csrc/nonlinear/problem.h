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
#include "nonlinear/kernel.h"

/* What one variable may be. Discrete values are numbered upwards from position 0. */
typedef struct {
    double lower, upper;  /* the search range, which is finite even if the variable is unbounded */
    int64_t count;        /* of discrete values; 0 for a continuous variable */
    double step;          /* between the values of a grid */
    const double *listed; /* the values in rising order, or NULL for a grid */
} dlm_axis;

/* One side of a kernel's row: the constraint's value is sign * (row - limit). */
typedef struct {
    size_t row;
    double sign, limit;
} dlm_side;

typedef struct {
    dlm_kernel kernel;
    size_t variables;
    size_t constraints;
    size_t equalities; /* the first constraints */
    dlm_axis *axes;
    dlm_side *sides;
} dlm_problem;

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
