#include "nonlinear/searches/descent.h"

#include "nonlinear/moves/cursor.h"

/* Equation 6.31 gives the step at which a neighbour draws level; this puts it ahead. */
#define ESCAPE_MARGIN 1.1

/* A periodic update reads every constraint, so it waits for a probe per this many of them. */
#define CONSTRAINTS_PER_PROBE 4

typedef struct {
    dlm_run *run;
    const dlm_problem *problem;
    const dlm_descent_rules *rules;
    dlm_point *point;
    dlm_cursor cursor;
    double escape;   /* the least step that makes a neighbour seen from here better */
    bool saw_relief; /* a neighbour in this pass over the variables violated less */
    uint64_t next_update;
    uint64_t moves, flat_moves;
    uint64_t *tabu_until;
} descent;

static void note_escape(descent *search, double rise) {
    const dlm_cursor *cursor = &search->cursor;
    double relief = 0;
    for (size_t p = 0; p < cursor->touched.count; p++) {
        const size_t k = cursor->touched.items[p];
        if (k == 0)
            continue;
        const double violation = dlm_violation(search->problem, search->point->values, k - 1);
        relief += violation * (violation - dlm_violation(search->problem, cursor->trial, k - 1));
    }
    search->saw_relief |= relief > 0 && rise < INFINITY;
    if (relief > 0 && rise > 0)
        search->escape = fmin(search->escape, rise / relief);
}

/* Probes variable `i` at `position`, if there is one, and marks it if the Lagrangian rises by less
 * than `lowest`. Returns the lower of the two. */
static double try_position(descent *search, size_t i, int64_t position, double lowest) {
    const dlm_axis *axis = &search->problem->axes[i];
    if (position < 0 || position >= axis->count)
        return lowest;
    if (dlm_cursor_probe(&search->cursor, dlm_single_move(i, dlm_axis_value(axis, position)))) {
        const double rise = dlm_cursor_rise(&search->cursor);
        note_escape(search, rise);
        if (rise < lowest) {
            lowest = rise;
            dlm_cursor_mark(&search->cursor);
        }
    }
    dlm_cursor_undo(&search->cursor);
    return lowest;
}

static void move(descent *search, size_t i, double rise) {
    dlm_cursor_recall(&search->cursor);
    dlm_cursor_keep(&search->cursor);
    search->flat_moves = rise == 0 ? search->flat_moves + 1 : 0;
    search->tabu_until[i] = ++search->moves + search->rules->tabu_length;
    search->escape = INFINITY;
}

/* Tries other values of variable `i`, the nearest first, and goes on outwards while that gains.
 * Returns whether it moved. */
static bool visit(descent *search, size_t i) {
    const dlm_descent_rules *rules = search->rules;
    const dlm_axis *axis = &search->problem->axes[i];
    const int64_t here = dlm_axis_position(axis, search->point->x[i]);
    int64_t side = dlm_random_below(&search->run->random, 2) ? 1 : -1;
    double lowest = INFINITY;
    for (int64_t away = 1; away < axis->count; away += away < rules->reach ? 1 : away) {
        const double lowest_before = lowest;
        for (int turn = 0; turn < 2; turn++, side = -side)
            lowest = try_position(search, i, here + side * away, lowest);
        if (search->run->ended || (!rules->greedy && lowest < 0 && lowest == lowest_before))
            break;
    }
    const bool flat = lowest == 0 && search->flat_moves < rules->flat_limit &&
                      search->moves >= search->tabu_until[i];
    if (!flat && lowest >= 0)
        return false;
    move(search, i, lowest);
    return true;
}

static void reduce_multipliers(descent *search) {
    for (size_t j = 0; j < search->problem->constraints; j++)
        search->point->multipliers[j] /= search->rules->reduction;
    search->escape = INFINITY;
}

static void raise_multipliers(descent *search, bool at_local_minimum) {
    const dlm_descent_rules *rules = search->rules;
    dlm_point *point = search->point;
    search->next_update =
        search->run->evaluations + search->problem->constraints / CONSTRAINTS_PER_PROBE;
    const double largest = dlm_largest_violation(search->problem, point->values);
    if (largest == 0)
        return;
    double step = rules->step;
    if (step == 0)
        step = at_local_minimum && search->escape < INFINITY ? ESCAPE_MARGIN * search->escape : 0;
    if (step == 0)
        step = rules->speed / largest;
    for (size_t j = 0; j < search->problem->constraints; j++)
        point->multipliers[j] =
            fmin(point->multipliers[j] + step * dlm_violation(search->problem, point->values, j),
                 DLM_LARGEST_MULTIPLIER);
    search->escape = INFINITY;
    search->flat_moves = 0;
    const double objective = point->values[0];
    const double level = dlm_lagrangian(search->problem, point->values, point->multipliers);
    if (objective != 0 && level - objective > rules->ratio_limit * fabs(objective))
        reduce_multipliers(search);
}

/* A saddle point is only a local optimum. The search goes on from close by, with less weight
 * on the constraints so that it can cross infeasible ground. */
static void kick(descent *search) {
    dlm_run *run = search->run;
    double *x = search->point->x;
    for (uint64_t k = 0; k < search->rules->kick; k++) {
        const size_t i = dlm_any_variable(run);
        const dlm_axis *axis = &search->problem->axes[i];
        const double share = pow((double)axis->count, -dlm_random_unit(&run->random));
        x[i] =
            dlm_axis_move(axis, x[i], (axis->upper - axis->lower) * share * dlm_signed_unit(run));
    }
    dlm_probe(run, x, search->point->values);
    dlm_cursor_place(&search->cursor);
    search->flat_moves = 0;
    reduce_multipliers(search);
}

/* No multiplier can move the search from a feasible point, nor from one where no neighbour
 * violates less. */
static bool is_trapped(const descent *search) {
    const double violation = dlm_largest_violation(search->problem, search->point->values);
    return violation <= search->run->tolerance || !search->saw_relief;
}

static void descend(descent *search, uint64_t probes) {
    dlm_run *run = search->run;
    const size_t n = search->problem->variables;
    const uint64_t start = run->evaluations, period = search->rules->period;
    uint64_t unmoved = 0;
    dlm_probe(run, search->point->x, search->point->values);
    dlm_cursor_place(&search->cursor);
    search->escape = INFINITY;
    for (uint64_t visits = 1; !run->ended && run->evaluations - start < probes; visits++) {
        if (unmoved == 0)
            search->saw_relief = false;
        unmoved = visit(search, (visits - 1) % n) ? 0 : unmoved + 1;
        if (unmoved < n) {
            if (period && visits % period == 0 && run->evaluations >= search->next_update)
                raise_multipliers(search, false);
            continue;
        }
        unmoved = 0;
        if (!is_trapped(search))
            raise_multipliers(search, true);
        else if (search->rules->kick)
            kick(search);
        else
            return;
    }
}

dlm_status dlm_descend(dlm_run *run, const dlm_descent_rules *rules, dlm_point *point,
                       uint64_t probes) {
    dlm_arena arena = {0};
    descent search = {.run = run, .problem = run->problem, .rules = rules, .point = point};
    search.cursor = dlm_cursor_on(run, &arena, *point);
    DLM_TAKE(&arena, search.tabu_until, run->problem->variables);
    if (!arena.failed)
        descend(&search, probes);
    return dlm_release(&arena);
}
