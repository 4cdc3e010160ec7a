#include "search/bounds/propagation.h"

#include <math.h>
#include <stdlib.h>

#include "common/memory.h"

#define ROUNDING 1e-12 /* of the terms' magnitudes; far more than a sum of them can lose */
#define LARGEST 1e15   /* a bound beyond this says nothing of use */
#define WORK_PER_ENTRY 2
#define FIRST_WORK_PER_ENTRY 200

/* Of a range. Around a circle of rows, smaller steps could go on almost for ever. */
#define LEAST_WHOLE_STEP 1e-4
#define LEAST_STEP 0.01

static inline void add_term(dlm_activity *activity, dlm_end end, double term, int sign) {
    if (isinf(term))
        activity->infinite[end] += sign;
    else
        activity->sums[end] += sign * term;
}

static inline void enqueue(dlm_narrower *p, int32_t row) {
    const size_t place = p->queue_start + p->queue_size++, count = (size_t)p->matrix.rows.count;
    p->activities[row].is_queued = true;
    p->queue[place < count ? place : place - count] = row;
}

/* Whether this extreme of the row's sum may narrow a bound, or shows that the row cannot hold. */
static inline bool is_tight(const dlm_activity *a, dlm_end end) {
    const double room = end == DLM_LOW ? a->limits[DLM_HIGH] - a->sums[DLM_LOW]
                                       : a->sums[DLM_HIGH] - a->limits[DLM_LOW];
    return a->open + a->infinite[end] < 2 && room < (a->open ? 0 : a->widest);
}

static void set_bound(dlm_narrower *p, int32_t column, dlm_end end, double value, bool narrows) {
    const dlm_lines *terms = &p->matrix.columns, *switches = &p->matrix.switches;
    const double old = p->bounds[end][column], other = p->bounds[!end][column];
    if (p->is_counted[column])
        p->free_count += (size_t)((value != other) - (old != other));
    p->bounds[end][column] = value;
    DLM_EACH_ENTRY(at, *terms, column) {
        dlm_activity *a = &p->activities[terms->indices[at]];
        const double entry = terms->values[at];
        const dlm_end side = entry > 0 ? end : !end;
        if (isinf(old) || isinf(value)) {
            add_term(a, side, entry * old, -1);
            add_term(a, side, entry * value, 1);
        } else {
            a->sums[side] += entry * (value - old);
        }
        if (!narrows)
            a->widest = fmax(a->widest, fabs(entry * (value - other)));
        else if (!a->is_queued && is_tight(a, side))
            enqueue(p, terms->indices[at]);
    }
    DLM_EACH_ENTRY(at, *switches, column) {
        dlm_activity *a = &p->activities[switches->indices[at]];
        const bool holds = (switches->values[at] > 0) == (end == DLM_LOW);
        a->open += holds == narrows ? -1 : 1;
        if (narrows && holds && !a->is_queued && (is_tight(a, DLM_LOW) || is_tight(a, DLM_HIGH)))
            enqueue(p, switches->indices[at]);
    }
    p->work += WORK_PER_ENTRY *
               (uint64_t)(2 + dlm_line_size(terms, column) + dlm_line_size(switches, column));
}

dlm_status dlm_narrow(dlm_narrower *p, int32_t column, dlm_end end, double value) {
    if (value == p->bounds[end][column])
        return DLM_OK;
    DLM_TRY(DLM_RESERVE(p->trail, p->trail_capacity, p->trail_size + 1));
    p->trail[p->trail_size++] = (dlm_old_bound){p->bounds[end][column], column, end};
    set_bound(p, column, end, value, true);
    return DLM_OK;
}

void dlm_limit_cost(dlm_narrower *p, double most) {
    dlm_activity *objective = &p->activities[dlm_cost_row(&p->matrix)];
    objective->limits[DLM_HIGH] = most;
    if (!objective->is_queued && isfinite(most))
        enqueue(p, dlm_cost_row(&p->matrix));
}

static double least_step_of(const dlm_narrower *p, int32_t column) {
    if (!p->matrix.is_whole[column])
        return LEAST_STEP;
    return p->bounds[DLM_HIGH][column] - p->bounds[DLM_LOW][column] > 1 ? LEAST_WHOLE_STEP : 0;
}

/* Takes a bound that a row implies, if it is a clear gain. */
static dlm_status imply(dlm_narrower *p, int32_t column, dlm_end end, double value) {
    const double old = p->bounds[end][column], other = p->bounds[!end][column];
    const double sign = end == DLM_LOW ? 1 : -1;
    const bool is_whole = p->matrix.is_whole[column];
    if (!(sign * (value - old) > 0 && fabs(value) < LARGEST))
        return DLM_OK;
    value = is_whole ? sign * ceil(sign * value) + 0.0 : value;
    if ((p->has_failed = sign * (value - other) > 0))
        return DLM_OK;
    const double step = fabs(value - old), range = isinf(other) ? fabs(old) + 1 : fabs(other - old);
    const double least = isinf(other) ? LEAST_STEP : least_step_of(p, column);
    return isinf(step) || step > least * range + 1e-6 ? dlm_narrow(p, column, end, value) : DLM_OK;
}

/* Adds up the row's extremes anew, and gives its limits with room for rounding. */
static void add_up(dlm_narrower *p, int32_t row, double limits[2]) {
    dlm_activity *a = &p->activities[row];
    double magnitude = a->sums[0] = a->sums[1] = a->infinite[0] = a->infinite[1] = 0;
    DLM_EACH_ENTRY(at, p->matrix.rows, row) {
        const double entry = p->matrix.rows.values[at];
        for (dlm_end end = DLM_LOW; end <= DLM_HIGH; end++) {
            const double term =
                entry * p->bounds[entry > 0 ? end : !end][p->matrix.rows.indices[at]];
            add_term(a, end, term, 1);
            magnitude += isinf(term) ? 0 : fabs(term);
        }
    }
    limits[DLM_LOW] = a->limits[DLM_LOW] - ROUNDING * (magnitude + fabs(a->limits[DLM_LOW]));
    limits[DLM_HIGH] = a->limits[DLM_HIGH] + ROUNDING * (magnitude + fabs(a->limits[DLM_HIGH]));
    p->work += 2 * WORK_PER_ENTRY * (uint64_t)(2 + dlm_line_size(&p->matrix.rows, row));
}

static dlm_status excuse(dlm_narrower *p, int32_t row) {
    const dlm_lines *conditions = &p->matrix.conditions;
    DLM_EACH_ENTRY(at, *conditions, row) {
        const bool wants_one = conditions->values[at] > 0;
        if (!dlm_is_fixed(p, conditions->indices[at]))
            return dlm_narrow(p, conditions->indices[at], wants_one ? DLM_HIGH : DLM_LOW,
                              !wants_one);
    }
    return DLM_OK;
}

static dlm_status visit(dlm_narrower *p, int32_t row) {
    double limits[2], widest = 0;
    add_up(p, row, limits);
    const dlm_activity a = p->activities[row];
    const double rooms[2] = {limits[DLM_HIGH] - a.sums[DLM_LOW],
                             limits[DLM_LOW] - a.sums[DLM_HIGH]};
    const bool cannot_hold = (!a.infinite[DLM_LOW] && rooms[DLM_LOW] < 0) ||
                             (!a.infinite[DLM_HIGH] && rooms[DLM_HIGH] > 0);
    if (a.open)
        return a.open == 1 && cannot_hold ? excuse(p, row) : DLM_OK;
    p->has_failed = cannot_hold;
    DLM_EACH_ENTRY(at, p->matrix.rows, row) {
        const int32_t column = p->matrix.rows.indices[at];
        const double entry = p->matrix.rows.values[at];
        const double old[2] = {p->bounds[DLM_LOW][column], p->bounds[DLM_HIGH][column]};
        const double width = fabs(entry) * (old[DLM_HIGH] - old[DLM_LOW]);
        for (dlm_end side = DLM_LOW; side <= DLM_HIGH && !p->has_failed; side++) {
            const dlm_end used = entry > 0 ? side : !side; /* by this extreme of the sum */
            const bool is_infinite = isinf(old[used]);
            if (a.infinite[side] == is_infinite && (is_infinite || fabs(rooms[side]) < width))
                DLM_TRY(
                    imply(p, column, !used, rooms[side] / entry + (is_infinite ? 0 : old[used])));
        }
        const double range = p->bounds[DLM_HIGH][column] - p->bounds[DLM_LOW][column];
        widest = fmax(widest, fabs(entry) * range * (1 - least_step_of(p, column)));
    }
    p->activities[row].widest = widest;
    return DLM_OK;
}

dlm_status dlm_propagate(dlm_narrower *p, uint64_t last) {
    while (p->queue_size) {
        const int32_t row = p->queue[p->queue_start];
        p->queue_start = p->queue_start + 1 < (size_t)p->matrix.rows.count ? p->queue_start + 1 : 0;
        p->queue_size--;
        p->activities[row].is_queued = false;
        if (!p->has_failed && p->work < last)
            DLM_TRY(visit(p, row));
    }
    return DLM_OK;
}

void dlm_widen(dlm_narrower *p, size_t trail_size) {
    while (p->trail_size > trail_size) {
        const dlm_old_bound change = p->trail[--p->trail_size];
        set_bound(p, change.column, change.end, change.value, false);
    }
    p->has_failed = false;
}

dlm_status dlm_narrower_init(dlm_narrower *p) {
    const dlm_matrix *matrix = &p->matrix;
    p->activities = calloc((size_t)matrix->rows.count, sizeof *p->activities);
    p->is_counted = calloc((size_t)matrix->columns.count + 1, 1);
    if (!p->activities || !p->is_counted)
        return DLM_NO_MEMORY;
    DLM_TRY(DLM_RESIZE(p->queue, (size_t)matrix->rows.count));
    for (int32_t column = 0; column < matrix->columns.count; column++)
        p->has_failed |= p->bounds[DLM_LOW][column] > p->bounds[DLM_HIGH][column];
    for (int32_t row = 0; row < matrix->rows.count; row++) {
        dlm_activity *a = &p->activities[row];
        *a = (dlm_activity){.limits = {matrix->limits[DLM_LOW][row], matrix->limits[DLM_HIGH][row]},
                            .widest = INFINITY};
        DLM_EACH_ENTRY(at, matrix->conditions, row) {
            const int32_t column = matrix->conditions.indices[at];
            const bool holds =
                (matrix->conditions.values[at] > 0) == (p->bounds[DLM_LOW][column] > 0);
            a->open += !dlm_is_fixed(p, column) ? 1 : holds ? 0 : 2;
        }
        add_up(p, row, (double[2]){0});
        enqueue(p, row);
    }
    const uint64_t size =
        (uint64_t)matrix->rows.starts[matrix->rows.count] + (uint64_t)matrix->rows.count;
    DLM_TRY(dlm_propagate(p, p->work + FIRST_WORK_PER_ENTRY * size));
    p->trail_size = 0;
    return DLM_OK;
}

void dlm_narrower_release(dlm_narrower *p) {
    free(p->activities);
    free(p->queue);
    free(p->trail);
    free(p->is_counted);
}
