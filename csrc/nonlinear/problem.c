#include "nonlinear/problem.h"

#include <stdlib.h>

dlm_status dlm_link_tape(dlm_problem *problem, const dlm_tape *tape) {
    if (!tape->supports)
        return DLM_OK;
    problem->tape = tape;
    size_t *first = problem->first_holder = calloc(problem->variables + 2, sizeof *first);
    if (!first)
        return DLM_NO_MEMORY;
    for (size_t k = 0; k <= problem->constraints; k++) {
        const dlm_indices held = dlm_held_by(problem, k);
        for (size_t p = 0; p < held.count; p++)
            first[held.items[p] + 2]++;
    }
    for (size_t i = 0; i < problem->variables; i++)
        first[i + 2] += first[i + 1];
    problem->holders = calloc(1 + first[problem->variables + 1], sizeof *problem->holders);
    if (!problem->holders)
        return DLM_NO_MEMORY;
    for (size_t k = 0; k <= problem->constraints; k++) {
        const dlm_indices held = dlm_held_by(problem, k);
        for (size_t p = 0; p < held.count; p++)
            problem->holders[first[held.items[p] + 1]++] = (uint32_t)k;
    }
    return DLM_OK;
}

void dlm_unlink_tape(dlm_problem *problem) {
    free(problem->holders);
    free(problem->first_holder);
}

double dlm_largest_violation(const dlm_problem *problem, const double *values) {
    double largest = 0;
    for (size_t j = 0; j < problem->constraints; j++) {
        const double violation = dlm_violation(problem, values, j);
        largest = violation > largest ? violation : largest;
    }
    return largest;
}

double dlm_lagrangian(const dlm_problem *problem, const double *values, const double *multipliers) {
    double sum = values[0];
    for (size_t j = 0; j < problem->constraints; j++)
        sum += multipliers[j] * dlm_violation(problem, values, j);
    return sum;
}

double dlm_axis_value(const dlm_axis *axis, int64_t position) {
    if (axis->listed)
        return axis->listed[position];
    return dlm_clamp(axis->lower + (double)position * axis->step, axis->lower, axis->upper);
}

static int64_t nearest_listed(const dlm_axis *axis, double x) {
    int64_t below = 0, above = axis->count - 1;
    while (above - below > 1) {
        const int64_t middle = below + (above - below) / 2;
        *(axis->listed[middle] <= x ? &below : &above) = middle;
    }
    return x - axis->listed[below] <= axis->listed[above] - x ? below : above;
}

int64_t dlm_axis_position(const dlm_axis *axis, double x) {
    if (axis->listed)
        return nearest_listed(axis, x);
    const double steps = (x - axis->lower) / axis->step;
    return steps > 0 ? llrint(dlm_clamp(steps, 0, (double)(axis->count - 1))) : 0;
}

double dlm_axis_snap(const dlm_axis *axis, double x) {
    if (axis->count)
        return dlm_axis_value(axis, dlm_axis_position(axis, x));
    return dlm_clamp(x, axis->lower, axis->upper);
}

static double reflected(const dlm_axis *axis, double x) {
    const double width = axis->upper - axis->lower;
    if ((x >= axis->lower && x <= axis->upper) || width == 0)
        return x;
    const double folded = fmod(fabs(x - axis->lower), 2 * width);
    return axis->lower + (folded > width ? 2 * width - folded : folded);
}

double dlm_axis_move(const dlm_axis *axis, double x, double distance) {
    const double moved = dlm_axis_snap(axis, reflected(axis, x + distance));
    if (moved != x || axis->count < 2)
        return moved;
    const int64_t position = dlm_axis_position(axis, x);
    const bool upwards = position == 0 || (distance > 0 && position < axis->count - 1);
    return dlm_axis_value(axis, upwards ? position + 1 : position - 1);
}

double dlm_axis_draw(const dlm_axis *axis, dlm_random *random) {
    const double share = dlm_random_unit(random);
    if (axis->count)
        return dlm_axis_value(axis, (int64_t)(share * (double)axis->count) % axis->count);
    return dlm_axis_snap(axis, axis->lower + share * (axis->upper - axis->lower));
}

void dlm_draw_point(const dlm_problem *problem, dlm_random *random, double *x) {
    for (size_t i = 0; i < problem->variables; i++)
        x[i] = dlm_axis_draw(&problem->axes[i], random);
}

bool dlm_on_grid(const dlm_problem *problem, const double *x) {
    for (size_t i = 0; i < problem->variables; i++)
        if (problem->axes[i].count && dlm_axis_snap(&problem->axes[i], x[i]) != x[i])
            return false;
    return true;
}
