#include "nonlinear/searches/repair.h"

#include <string.h>

#include "nonlinear/moves/cursor.h"

#define SAMPLED_ROWS 3
#define SAMPLED_VARIABLES 12 /* of each */
#define LEAST_TABU 3
#define TABU_SPREAD 10
#define SECANT_SHARE 1e-6 /* of a continuous variable's size, for its slope */
#define TOLERANCE_USED 1e-3
#define LEAST_OBJECTIVE 1e-3 /* so that a goal falls at 0 too */

/* A local solver may mend a row that has a continuous variable, but never one without. */
#define DISCRETE_ROW_FAULT 100

#define NOWHERE UINT32_MAX

/* A row is an index into the values, so row 0 is the objective. */
typedef struct {
    dlm_run *run;
    const dlm_problem *problem;
    const dlm_repair_rules *rules;
    dlm_cursor cursor;
    double goal, objective_multiplier;

    uint32_t *violated, *places; /* a set of rows, and where each row stands in it */
    uint32_t violated_count;
    uint32_t *faults; /* what each row adds to `fault` while it is violated */
    uint64_t fault;

    uint64_t steps;
    uint64_t *tabu_until; /* for each variable, downwards and upwards */
    double lowest_rise;   /* of the marked move */

    double *start, *best;
    size_t moved; /* discrete variables that differ from the start */
    uint64_t least_fault;
    bool has_best;
} repair;

static double excess(const repair *search, const double *values, size_t row) {
    if (row == 0)
        return values[0] > search->goal ? values[0] - search->goal : 0;
    const double violation = dlm_violation(search->problem, values, row - 1);
    return violation > TOLERANCE_USED * search->run->tolerance ? violation : 0;
}

static double *multiplier(repair *search, size_t row) {
    return row ? &search->cursor.point.multipliers[row - 1] : &search->objective_multiplier;
}

static void classify(repair *search, uint32_t row) {
    const bool is_violated = excess(search, search->cursor.point.values, row) > 0;
    if (is_violated && search->places[row] == NOWHERE) {
        search->violated[search->places[row] = search->violated_count++] = row;
        search->fault += search->faults[row];
    } else if (!is_violated && search->places[row] != NOWHERE) {
        const uint32_t last = search->violated[--search->violated_count];
        search->violated[search->places[last] = search->places[row]] = last;
        search->places[row] = NOWHERE;
        search->fault -= search->faults[row];
    }
}

/* A violation that only grows or shrinks counts by half of the share of it that changes. */
static double rise_of_probe(repair *search) {
    const dlm_cursor *cursor = &search->cursor;
    double rise = 0;
    for (size_t p = 0; p < cursor->touched.count; p++) {
        const size_t row = cursor->touched.items[p];
        const double before = excess(search, cursor->point.values, row);
        const double after = excess(search, cursor->trial, row);
        if (after == before)
            continue;
        const double change = (after - before) / (after > before ? after : before);
        rise += *multiplier(search, row) * (after > 0 && before > 0 ? change / 2 : change);
    }
    return rise;
}

/* Returns the row's value with variable `i` at `value`, or NaN if that point is rejected. */
static double probe(repair *search, size_t row, size_t i, double value, bool is_candidate) {
    dlm_cursor *cursor = &search->cursor;
    const double before = excess(search, cursor->point.values, row);
    const bool is_tabu = search->steps < search->tabu_until[2 * i + (value > cursor->point.x[i])];
    const bool is_defined =
        dlm_cursor_probe(cursor, dlm_single_move(i, value)) && cursor->trial[0] < INFINITY;
    if (is_defined && is_candidate && !is_tabu && excess(search, cursor->trial, row) < before) {
        const double rise = rise_of_probe(search);
        if (rise < search->lowest_rise) {
            search->lowest_rise = rise;
            dlm_cursor_mark(cursor);
        }
    }
    const double result = is_defined ? cursor->trial[row] : NAN;
    dlm_cursor_undo(cursor);
    return result;
}

/* Probes a close value for the slope, and then the value at which the secant meets the row's
 * limit. A discrete variable goes past the limit of an inequality. */
static void try_jump(repair *search, size_t row, size_t i) {
    const dlm_axis *axis = &search->problem->axes[i];
    const double x = search->cursor.point.x[i], value = search->cursor.point.values[row];
    const double nudge = SECANT_SHARE * (fabs(x) + fmin(1, axis->upper - axis->lower));
    const double lower = search->rules->lower[i], upper = search->rules->upper[i];
    const double nudged = dlm_clamp(x + nudge > upper ? x - nudge : x + nudge, lower, upper);
    const double close = axis->count ? dlm_axis_move(axis, x, 0) : nudged;
    if (close == x)
        return;
    const double slope = (probe(search, row, i, close, axis->count > 0) - value) / (close - x);
    const double root = x - (row ? value : value - search->goal) / slope;
    if (!isfinite(root) || axis->count == 2)
        return;
    double jump = axis->count ? dlm_axis_snap(axis, root) : dlm_clamp(root, lower, upper);
    const bool is_equality = row > 0 && row <= search->problem->equalities;
    const bool falls_short = (root - jump) / (root - x) > 1e-9;
    if (axis->count && (jump == x || (falls_short && !is_equality))) {
        const int64_t beyond = dlm_axis_position(axis, jump) + (root > x ? 1 : -1);
        jump = beyond >= 0 && beyond < axis->count ? dlm_axis_value(axis, beyond) : jump;
    }
    if (jump != x && jump != close)
        probe(search, row, i, jump, true);
}

static void try_violated_row(repair *search) {
    dlm_random *random = &search->run->random;
    const size_t row = search->violated[dlm_random_below(random, search->violated_count)];
    const dlm_indices held = dlm_held_by(search->problem, row);
    const size_t first = dlm_random_below(random, (uint32_t)held.count);
    for (size_t k = 0; k < held.count && k < SAMPLED_VARIABLES; k++) {
        const size_t place = held.count > SAMPLED_VARIABLES
                                 ? dlm_random_below(random, (uint32_t)held.count)
                                 : (first + k) % held.count;
        try_jump(search, row, held.items[place]);
    }
}

static void make_marked_move(repair *search) {
    dlm_cursor *cursor = &search->cursor;
    const size_t i = cursor->marked.variables[0];
    const double from = cursor->point.x[i], to = cursor->marked.values[0];
    search->tabu_until[2 * i + (to < from)] =
        search->steps + LEAST_TABU + dlm_random_below(&search->run->random, TABU_SPREAD);
    if (search->problem->axes[i].count)
        search->moved += (size_t)((to != search->start[i]) - (from != search->start[i]));
    dlm_cursor_recall(cursor);
    dlm_cursor_keep(cursor);
    for (size_t p = 0; p < cursor->touched.count; p++)
        classify(search, cursor->touched.items[p]);
    if (search->moved && (search->fault < search->least_fault || search->fault == 0)) {
        search->least_fault = search->fault;
        search->has_best = true;
        memcpy(search->best, cursor->point.x, search->problem->variables * sizeof *search->best);
    }
}

/* Feasibility comes first: the objective's multiplier rises only when nothing else is violated. */
static void raise_multipliers(repair *search) {
    for (uint32_t p = 0; p < search->violated_count; p++)
        if (search->violated[p] > 0 || search->violated_count == 1)
            ++*multiplier(search, search->violated[p]);
}

/* The best move is made even if it goes uphill. Moves that only pass a violation on from row to
 * row can cycle, so they raise the multipliers as a local minimum does. */
static void step(repair *search) {
    const uint32_t before = search->violated_count;
    search->steps++;
    search->lowest_rise = INFINITY;
    for (uint32_t k = 0; k < SAMPLED_ROWS && k < before; k++)
        try_violated_row(search);
    if (search->lowest_rise >= 0)
        raise_multipliers(search);
    if (search->lowest_rise < INFINITY)
        make_marked_move(search);
    if (search->lowest_rise < 0 && search->violated_count >= before)
        raise_multipliers(search);
}

static void survey_rows(repair *search) {
    const dlm_problem *problem = search->problem;
    for (uint32_t row = 0; row <= problem->constraints; row++) {
        const dlm_indices held = dlm_held_by(problem, row);
        size_t discrete = 0;
        while (discrete < held.count && problem->axes[held.items[discrete]].count)
            discrete++;
        search->faults[row] = row > 0 && discrete == held.count ? DISCRETE_ROW_FAULT : 1;
        search->places[row] = NOWHERE;
        *multiplier(search, row) = fmax(1, *multiplier(search, row));
        classify(search, row);
    }
}

/* Returns early if it is feasible and has no goal. */
static void search_for(repair *search, uint64_t probes) {
    dlm_run *run = search->run;
    const double *values = search->cursor.point.values;
    const uint64_t start = run->evaluations, last_step = search->steps + probes;
    while (!run->ended && run->evaluations - start < probes && search->steps < last_step) {
        if (search->violated_count == 0) {
            if (search->goal == INFINITY)
                return;
            search->goal = values[0] - search->rules->gain * (fabs(values[0]) + LEAST_OBJECTIVE);
            classify(search, 0);
        }
        step(search);
    }
}

static void search_from_point(repair *search, uint64_t probes) {
    dlm_point *point = &search->cursor.point;
    const size_t n = search->problem->variables, held = search->rules->held;
    memcpy(search->start, point->x, n * sizeof *point->x);
    if (held < n) {
        search->tabu_until[2 * held] = search->tabu_until[2 * held + 1] = UINT64_MAX;
        search->moved = 1;
    }
    dlm_cursor_place(&search->cursor);
    survey_rows(search);

    /* The least faulty places of the first half lie close to the start, which is known. */
    search_for(search, probes / 2);
    if (search->least_fault > 0)
        search->least_fault = UINT64_MAX;
    search_for(search, probes / 2);
    if (search->has_best)
        memcpy(point->x, search->best, n * sizeof *point->x);
    dlm_probe(search->run, point->x, point->values);
}

dlm_status dlm_repair_rows(dlm_run *run, const dlm_repair_rules *rules, dlm_point *point,
                           uint64_t probes) {
    const dlm_problem *problem = run->problem;
    const size_t n = problem->variables, rows = 1 + problem->constraints;
    if (!problem->tape || !(rules->gain > 1e-15))
        return DLM_INVALID;
    dlm_arena arena = {0};
    repair search = {.run = run, .problem = problem, .rules = rules, .goal = rules->goal};
    search.least_fault = UINT64_MAX;
    search.cursor = dlm_cursor_on(run, &arena, *point);
    DLM_TAKE(&arena, search.violated, rows);
    DLM_TAKE(&arena, search.places, rows);
    DLM_TAKE(&arena, search.faults, rows);
    DLM_TAKE(&arena, search.tabu_until, 2 * n);
    DLM_TAKE(&arena, search.start, n);
    DLM_TAKE(&arena, search.best, n);
    if (!arena.failed && dlm_probe(run, point->x, point->values) && point->values[0] < INFINITY)
        search_from_point(&search, probes);
    return dlm_release(&arena);
}
