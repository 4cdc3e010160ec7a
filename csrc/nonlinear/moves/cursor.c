#include "nonlinear/moves/cursor.h"

#include <stdlib.h>
#include <string.h>

#include "nonlinear/formulas/operation.h"

/* An offer reads the whole point, so there is at most one for every (size of the point / this)
 * probes. The first feasible point never waits. */
#define ITEMS_PER_PROBE 128

dlm_cursor dlm_cursor_on(dlm_run *run, dlm_arena *arena, dlm_point point) {
    const dlm_problem *problem = run->problem;
    const size_t values = 1 + problem->constraints;
    dlm_cursor cursor = {.run = run, .point = point};
    DLM_TAKE(arena, cursor.trial, values);
    DLM_TAKE(arena, cursor.marked_values, values);
    DLM_TAKE(arena, cursor.every_value, values);
    DLM_TAKE(arena, cursor.united, values);
    DLM_TAKE(arena, cursor.overwritten, problem->tape ? 2 * problem->tape->length : 0);
    for (size_t k = 0; k < values && !arena->failed; k++)
        cursor.every_value[k] = (uint32_t)k;
    return cursor;
}

static size_t count_above_bar(const dlm_cursor *cursor, const double *values) {
    size_t count = 0;
    for (size_t j = 0; j < cursor->run->problem->constraints; j++)
        count += dlm_violation(cursor->run->problem, values, j) > cursor->bar;
    return count;
}

static void set_bar(dlm_cursor *cursor) {
    cursor->bar = fmax(cursor->run->tolerance, nextafter(cursor->run->best.violation, 0));
    cursor->above_bar = count_above_bar(cursor, cursor->point.values);
    cursor->trial_above_bar = count_above_bar(cursor, cursor->trial);
}

void dlm_cursor_place(dlm_cursor *cursor) {
    dlm_run *run = cursor->run;
    const dlm_problem *problem = run->problem;
    memcpy(cursor->trial, cursor->point.values, (1 + problem->constraints) * sizeof(double));
    if (problem->tape) {
        dlm_tape_load(problem->tape, cursor->point.x, run->scratch);
        set_bar(cursor);
    }
}

static void shift(dlm_cursor *cursor, dlm_move move) {
    cursor->way_back = move;
    for (size_t k = 0; k < move.count; k++) {
        cursor->way_back.values[k] = cursor->point.x[move.variables[k]];
        cursor->point.x[move.variables[k]] = move.values[k];
    }
    cursor->was_whole = !cursor->run->problem->tape || cursor->point.values[0] == INFINITY;
    cursor->touched = (dlm_indices){cursor->every_value, 1 + cursor->run->problem->constraints};
}

static void run_dependents(dlm_cursor *cursor, size_t i) {
    const dlm_tape *tape = cursor->run->problem->tape;
    const dlm_instruction *step = tape->dependents + tape->first_dependent[i];
    const dlm_instruction *end = tape->dependents + tape->first_dependent[i + 1];
    double *slots = cursor->run->scratch, *kept = cursor->overwritten + cursor->overwritten_count;
    cursor->overwritten_count += (size_t)(end - step);
    slots[i] = cursor->point.x[i];
    for (; step < end; step++) {
        *kept++ = slots[step->result];
        slots[step->result] = dlm_apply(step->operation, slots[step->a], slots[step->b]);
    }
}

#ifdef DLM_CHECKING
static void check(const dlm_cursor *cursor) {
    const dlm_problem *problem = cursor->run->problem;
    const double *slots = cursor->run->scratch;
    dlm_tape_check(problem->tape, cursor->point.x, slots);
    if (cursor->trial_above_bar != count_above_bar(cursor, cursor->trial))
        abort();
    for (size_t k = 0; k <= problem->constraints && cursor->trial[0] < INFINITY; k++)
        if (cursor->trial[k] != dlm_value_in_slots(problem, slots, k))
            abort();
}
#endif

static void evaluate_changes(dlm_cursor *cursor) {
    const dlm_problem *problem = cursor->run->problem;
    const dlm_move *move = &cursor->way_back;
    cursor->overwritten_count = 0;
    for (size_t k = 0; k < move->count; k++)
        run_dependents(cursor, move->variables[k]);
    dlm_indices touched = dlm_holders(problem, move->variables[0]);
    if (move->count == 2) {
        const dlm_indices others = dlm_holders(problem, move->variables[1]);
        touched = (dlm_indices){cursor->united, dlm_unite(touched, others, cursor->united)};
    }
    bool finite = true;
    size_t above = cursor->above_bar;
    for (size_t p = 0; p < touched.count; p++) {
        const size_t k = touched.items[p];
        cursor->trial[k] = dlm_value_in_slots(problem, cursor->run->scratch, k);
        finite &= isfinite(cursor->trial[k]) != 0;
        if (k > 0) {
            above += dlm_violation(problem, cursor->trial, k - 1) > cursor->bar;
            above -= dlm_violation(problem, cursor->point.values, k - 1) > cursor->bar;
        }
    }
    if (!finite)
        cursor->trial[0] = INFINITY;
    cursor->touched = touched;
    cursor->trial_above_bar = above;
#ifdef DLM_CHECKING
    check(cursor);
#endif
}

static void offer_if_promising(dlm_cursor *cursor) {
    dlm_run *run = cursor->run;
    const double objective = cursor->trial[0];
    if (cursor->trial_above_bar > 0 || !dlm_is_wanted(run, objective))
        return;
    if (run->evaluations < cursor->next_offer && run->best.merit < INFINITY)
        return;
    const size_t size = run->problem->variables + run->problem->constraints;
    cursor->next_offer = run->evaluations + size / ITEMS_PER_PROBE;
    dlm_offer(run, cursor->point.x, cursor->trial);
    if (cursor->bar > run->tolerance)
        set_bar(cursor);
}

bool dlm_cursor_probe(dlm_cursor *cursor, dlm_move move) {
    dlm_run *run = cursor->run;
    shift(cursor, move);
    if (cursor->was_whole)
        return dlm_probe(run, cursor->point.x, cursor->trial);
    evaluate_changes(cursor);
    if (!dlm_may_evaluate(run))
        return false;
    offer_if_promising(cursor);
    return dlm_count_evaluation(run, 1 + cursor->overwritten_count + cursor->touched.count);
}

double dlm_cursor_rise(const dlm_cursor *cursor) {
    const dlm_problem *problem = cursor->run->problem;
    const dlm_point *point = &cursor->point;
    if (cursor->was_whole)
        return dlm_lagrangian(problem, cursor->trial, point->multipliers) -
               dlm_lagrangian(problem, point->values, point->multipliers);
    double rise = cursor->trial[0] - point->values[0];
    if (rise == INFINITY)
        return rise;
    for (size_t p = 0; p < cursor->touched.count; p++) {
        const size_t k = cursor->touched.items[p];
        if (k > 0)
            rise += point->multipliers[k - 1] * (dlm_violation(problem, cursor->trial, k - 1) -
                                                 dlm_violation(problem, point->values, k - 1));
    }
    return rise;
}

static void copy_touched(const dlm_cursor *cursor, double *to, const double *from) {
    to[0] = from[0]; /* any value that is not finite shows in the objective */
    for (size_t p = 0; p < cursor->touched.count; p++)
        to[cursor->touched.items[p]] = from[cursor->touched.items[p]];
}

void dlm_cursor_keep(dlm_cursor *cursor) {
    copy_touched(cursor, cursor->point.values, cursor->trial);
    cursor->above_bar = cursor->trial_above_bar;
    if (cursor->was_whole)
        dlm_cursor_place(cursor);
}

void dlm_cursor_undo(dlm_cursor *cursor) {
    const dlm_tape *tape = cursor->run->problem->tape;
    double *slots = cursor->run->scratch;
    copy_touched(cursor, cursor->trial, cursor->point.values);
    for (size_t k = cursor->way_back.count; k-- > 0;) {
        const size_t i = cursor->way_back.variables[k];
        cursor->point.x[i] = cursor->way_back.values[k];
        if (cursor->was_whole)
            continue;
        slots[i] = cursor->point.x[i];
        for (size_t p = tape->first_dependent[i + 1]; p-- > tape->first_dependent[i];)
            slots[tape->dependents[p].result] = cursor->overwritten[--cursor->overwritten_count];
    }
}

void dlm_cursor_mark(dlm_cursor *cursor) {
    cursor->marked = cursor->way_back;
    for (size_t k = 0; k < cursor->marked.count; k++)
        cursor->marked.values[k] = cursor->point.x[cursor->marked.variables[k]];
    if (cursor->was_whole)
        copy_touched(cursor, cursor->marked_values, cursor->trial);
}

void dlm_cursor_recall(dlm_cursor *cursor) {
    shift(cursor, cursor->marked);
    if (cursor->was_whole)
        copy_touched(cursor, cursor->trial, cursor->marked_values);
    else
        evaluate_changes(cursor);
}
