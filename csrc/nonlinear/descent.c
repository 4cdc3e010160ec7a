#include "nonlinear/descent.h"

#include <string.h>

/* Equation 6.31 gives the step at which a neighbour draws level; this puts it ahead. */
#define ESCAPE_MARGIN 1.1

typedef struct {
    dlm_run *run;
    const dlm_problem *problem;
    const dlm_descent_rules *rules;
    dlm_point *point;
    double *trial, *chosen; /* the values of a neighbour, and of the best one so far */
    double level;           /* the Lagrangian at the point */
    double escape;          /* the least step that makes a neighbour seen from here better */
    bool saw_relief;        /* a neighbour in this pass over the variables violated less */
    uint64_t moves, flat_moves;
    uint64_t *tabu_until;
} descent;

static void note_escape(descent *search, double level) {
    double relief = 0;
    for (size_t j = 0; j < search->problem->constraints; j++) {
        const double violation = dlm_violation(search->problem, search->point->values, j);
        relief += violation * (violation - dlm_violation(search->problem, search->trial, j));
    }
    search->saw_relief |= relief > 0 && level < INFINITY;
    if (relief > 0 && level > search->level)
        search->escape = fmin(search->escape, (level - search->level) / relief);
}

static void resurvey(descent *search) {
    search->level =
        dlm_lagrangian(search->problem, search->point->values, search->point->multipliers);
    search->escape = INFINITY;
}

/* The Lagrangian with variable `i` at `position`; infinite if there is no such point. */
static double level_at(descent *search, size_t i, int64_t position) {
    const dlm_axis *axis = &search->problem->axes[i];
    if (position < 0 || position >= axis->count)
        return INFINITY;
    double *x = search->point->x;
    const double kept = x[i];
    x[i] = dlm_axis_value(axis, position);
    const bool probed = dlm_probe(search->run, x, search->trial);
    x[i] = kept;
    if (!probed)
        return INFINITY;
    const double level = dlm_lagrangian(search->problem, search->trial, search->point->multipliers);
    note_escape(search, level);
    return level;
}

static void move(descent *search, size_t i, int64_t position, double level) {
    search->point->x[i] = dlm_axis_value(&search->problem->axes[i], position);
    memcpy(search->point->values, search->chosen,
           (1 + search->problem->constraints) * sizeof *search->chosen);
    search->flat_moves = level == search->level ? search->flat_moves + 1 : 0;
    search->tabu_until[i] = ++search->moves + search->rules->tabu_length;
    resurvey(search);
}

/* Tries other values of variable `i`, the nearest first, and goes on outwards while that gains.
 * Returns whether it moved. */
static bool visit(descent *search, size_t i) {
    const dlm_descent_rules *rules = search->rules;
    const dlm_axis *axis = &search->problem->axes[i];
    const int64_t here = dlm_axis_position(axis, search->point->x[i]);
    int64_t choice = here, side = dlm_random_below(&search->run->random, 2) ? 1 : -1;
    double lowest = INFINITY;
    for (int64_t away = 1; away < axis->count; away += away < rules->reach ? 1 : away) {
        const double lowest_before = lowest;
        for (int turn = 0; turn < 2; turn++, side = -side) {
            const double level = level_at(search, i, here + side * away);
            if (level < lowest) {
                lowest = level;
                choice = here + side * away;
                memcpy(search->chosen, search->trial,
                       (1 + search->problem->constraints) * sizeof *search->trial);
            }
        }
        if (search->run->ended ||
            (!rules->greedy && lowest < search->level && lowest == lowest_before))
            break;
    }
    const bool flat = choice != here && lowest == search->level &&
                      search->flat_moves < rules->flat_limit &&
                      search->moves >= search->tabu_until[i];
    if (!flat && lowest >= search->level)
        return false;
    move(search, i, choice, lowest);
    return true;
}

static void reduce_multipliers(descent *search) {
    for (size_t j = 0; j < search->problem->constraints; j++)
        search->point->multipliers[j] /= search->rules->reduction;
    resurvey(search);
}

static void raise_multipliers(descent *search, bool at_local_minimum) {
    const dlm_descent_rules *rules = search->rules;
    dlm_point *point = search->point;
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
    resurvey(search);
    search->flat_moves = 0;
    const double objective = point->values[0];
    if (objective != 0 && search->level - objective > rules->ratio_limit * fabs(objective))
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
    resurvey(search);
    for (uint64_t visits = 1; !run->ended && run->evaluations - start < probes; visits++) {
        if (unmoved == 0)
            search->saw_relief = false;
        unmoved = visit(search, (visits - 1) % n) ? 0 : unmoved + 1;
        if (unmoved < n) {
            if (period && visits % period == 0)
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
    DLM_TAKE(&arena, search.trial, 1 + run->problem->constraints);
    DLM_TAKE(&arena, search.chosen, 1 + run->problem->constraints);
    DLM_TAKE(&arena, search.tabu_until, run->problem->variables);
    if (!arena.failed)
        descend(&search, probes);
    return dlm_release(&arena);
}
