#include "nonlinear/moves/projection.h"

#include <string.h>

/* A condition with less than this share of its freedom left depends on the earlier ones. */
#define DEPENDENT 1e-20

dlm_projection dlm_projection_for(dlm_run *run, dlm_arena *arena) {
    const size_t n = run->problem->variables;
    dlm_projection projection = {.run = run};
    DLM_TAKE(arena, projection.freedom, n * n);
    DLM_TAKE(arena, projection.direction, n);
    DLM_TAKE(arena, projection.step, n);
    DLM_TAKE(arena, projection.fixed, n);
    DLM_TAKE(arena, projection.imposed, run->problem->constraints);
    DLM_TAKE(arena, projection.coarsest_first, n);
    return projection;
}

static double width(const dlm_axis *axis) {
    return axis->upper - axis->lower;
}

static double spacing(const dlm_axis *axis) {
    return axis->count > 1 ? width(axis) / (double)(axis->count - 1) : 0;
}

static double dot(const double *a, const double *b, size_t n) {
    double sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += a[i] * b[i];
    return sum;
}

void dlm_projection_order(dlm_projection *projection, const double *jacobian) {
    const dlm_problem *problem = projection->run->problem;
    size_t *order = projection->coarsest_first;
    double *coarseness = projection->direction;
    for (size_t i = 0; i < problem->variables; i++) {
        coarseness[i] = 0;
        for (size_t j = 1; j <= problem->constraints; j++)
            coarseness[i] +=
                fabs(jacobian[j * problem->variables + i]) * spacing(&problem->axes[i]);
        size_t place = i;
        for (; place > 0 && coarseness[order[place - 1]] < coarseness[i]; place--)
            order[place] = order[place - 1];
        order[place] = i;
    }
}

/* Closes `gap` along the current direction, and takes that direction out of the freedom. */
static void impose(dlm_projection *projection, double gap, double full_freedom) {
    const size_t n = projection->run->problem->variables;
    const double *direction = projection->direction;
    const double freedom = dot(direction, direction, n);
    if (!(freedom > DEPENDENT * full_freedom))
        return;
    for (size_t i = 0; i < n; i++) {
        if (projection->fixed[i])
            continue;
        double *row = &projection->freedom[i * n];
        const double gain = dot(row, direction, n) / freedom;
        projection->step[i] += gain * gap;
        for (size_t k = 0; k < n; k++)
            row[k] -= gain * direction[k];
    }
    dlm_spend(&projection->run->budget, n * n / 4);
}

static void fix_variable(dlm_projection *projection, const double *x, size_t i) {
    const dlm_problem *problem = projection->run->problem;
    const dlm_axis *axis = &problem->axes[i];
    const double step = dlm_axis_snap(axis, x[i] + projection->step[i]) - x[i];
    memcpy(projection->direction, &projection->freedom[i * problem->variables],
           problem->variables * sizeof *projection->direction);
    projection->fixed[i] = true;
    impose(projection, step - projection->step[i], width(axis) * width(axis));
    projection->step[i] = step;
}

static void impose_constraint(dlm_projection *projection, const double *gradient, double gap) {
    const dlm_problem *problem = projection->run->problem;
    const size_t n = problem->variables;
    double full_freedom = 0;
    memset(projection->direction, 0, n * sizeof *projection->direction);
    for (size_t i = 0; i < n; i++) {
        if (projection->fixed[i] || gradient[i] == 0)
            continue;
        const double reach = gradient[i] * width(&problem->axes[i]);
        full_freedom += reach * reach;
        for (size_t k = 0; k < n; k++)
            projection->direction[k] += gradient[i] * projection->freedom[i * n + k];
    }
    impose(projection, gap, full_freedom);
}

static double rounding_error(const dlm_problem *problem, const double *gradient) {
    double error = 0;
    for (size_t i = 0; i < problem->variables; i++)
        error += fabs(gradient[i]) * spacing(&problem->axes[i]) / 2;
    return error;
}

/* Imposes the equalities, and each inequality or bound that the step so far would break.
 * Returns whether there was any. */
static bool impose_broken(dlm_projection *projection, const double *x, const double *values,
                          const double *jacobian, double margin) {
    const dlm_problem *problem = projection->run->problem;
    bool any = false;
    for (size_t j = 0; j < problem->constraints; j++) {
        if (projection->imposed[j])
            continue;
        const double *gradient = &jacobian[(1 + j) * problem->variables];
        double value = values[1 + j] + dot(gradient, projection->step, problem->variables);
        if (j >= problem->equalities) {
            if (value <= 0)
                continue;
            value += margin * rounding_error(problem, gradient);
        }
        impose_constraint(projection, gradient, -value);
        any = projection->imposed[j] = true;
    }
    for (size_t i = 0; i < problem->variables; i++) {
        const double moved = x[i] + projection->step[i];
        if (!projection->fixed[i] &&
            (moved < problem->axes[i].lower || moved > problem->axes[i].upper)) {
            fix_variable(projection, x, i);
            any = true;
        }
    }
    return any;
}

static void free_all_but(dlm_projection *projection, size_t held) {
    const dlm_problem *problem = projection->run->problem;
    const size_t n = problem->variables;
    memset(projection->freedom, 0, n * n * sizeof *projection->freedom);
    memset(projection->imposed, 0, problem->constraints * sizeof *projection->imposed);
    for (size_t i = 0; i < n; i++) {
        projection->freedom[i * n + i] = width(&problem->axes[i]);
        projection->step[i] = 0;
        projection->fixed[i] = i == held;
    }
}

bool dlm_project(dlm_projection *projection, double *x, const double *values,
                 const double *jacobian, size_t held, double margin) {
    const dlm_problem *problem = projection->run->problem;
    free_all_but(projection, held);
    while (impose_broken(projection, x, values, jacobian, margin))
        continue;
    for (size_t k = 0; k < problem->variables; k++) {
        const size_t i = projection->coarsest_first[k];
        if (problem->axes[i].count && !projection->fixed[i])
            fix_variable(projection, x, i);
    }
    bool changed = false;
    for (size_t i = 0; i < problem->variables; i++) {
        if (!isfinite(projection->step[i]))
            continue;
        const double moved = dlm_axis_snap(&problem->axes[i], x[i] + projection->step[i]);
        changed |= moved != x[i];
        x[i] = moved;
    }
    return changed;
}
