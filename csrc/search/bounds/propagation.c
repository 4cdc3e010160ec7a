#include "search/bounds/propagation.h"

#include <math.h>
#include <stdlib.h>

#include "common/memory.h"

#define ROUNDING 1e-12  /* of the terms' magnitudes; far more than a sum of them can lose */
#define LARGEST 1e15    /* a bound beyond this says nothing of use */
#define LEAST_STEP 0.05 /* of a range; smaller steps can go on for ever */
#define WORK_PER_ENTRY 2

#define EACH_ENTRY(at, lines, line)                                                                \
    for (int32_t at = (lines).starts[line]; at < (lines).starts[(line) + 1]; at++)

static void add_term(dlm_extreme *extreme, double term, int sign) {
    if (isinf(term))
        extreme->infinite += sign;
    else
        extreme->sum += sign * term;
}

static void count_column(dlm_activity *activity, double value, double lower, double upper,
                         int sign) {
    add_term(&activity->least, value * (value > 0 ? lower : upper), sign);
    add_term(&activity->most, value * (value > 0 ? upper : lower), sign);
}

/* Whether the row may narrow a bound, or has failed. */
static bool is_tight(const dlm_narrower *p, int32_t row) {
    const dlm_activity *a = &p->activities[row];
    const double above = p->most[row] - a->least.sum, below = a->most.sum - p->least[row];
    return (a->least.infinite < 2 && above < a->widest) ||
           (a->most.infinite < 2 && below < a->widest);
}

static void enqueue(dlm_narrower *p, int32_t row) {
    p->activities[row].is_queued = true;
    p->queue[(p->queue_start + p->queue_size++) % (size_t)p->rows.count] = row;
}

static void set_bounds(dlm_narrower *p, int32_t column, double lower, double upper, bool queues) {
    const double old_lower = p->lower[column], old_upper = p->upper[column];
    if (p->is_counted[column])
        p->free_count += (size_t)((lower < upper) - (old_lower < old_upper));
    p->lower[column] = lower;
    p->upper[column] = upper;
    EACH_ENTRY(at, p->columns, column) {
        const int32_t row = p->columns.indices[at];
        count_column(&p->activities[row], p->columns.values[at], old_lower, old_upper, -1);
        count_column(&p->activities[row], p->columns.values[at], lower, upper, 1);
        if (queues && !p->activities[row].is_queued && is_tight(p, row))
            enqueue(p, row);
        p->work += WORK_PER_ENTRY;
    }
}

static dlm_status narrow(dlm_narrower *p, int32_t column, double lower, double upper) {
    DLM_TRY(DLM_RESERVE(p->trail, p->trail_capacity, p->trail_size + 1));
    p->trail[p->trail_size++] = (dlm_old_bounds){p->lower[column], p->upper[column], column};
    set_bounds(p, column, lower, upper, true);
    return DLM_OK;
}

/* Takes bounds that a row implies, if they are a clear gain. */
static dlm_status imply(dlm_narrower *p, int32_t column, double lower, double upper) {
    const double old_lower = p->lower[column], old_upper = p->upper[column];
    lower = lower > old_lower && fabs(lower) < LARGEST ? lower : old_lower;
    upper = upper < old_upper && fabs(upper) < LARGEST ? upper : old_upper;
    if (p->is_whole[column]) {
        lower = ceil(lower);
        upper = floor(upper);
    }
    if (lower == old_lower && upper == old_upper)
        return DLM_OK;
    if ((p->has_failed = lower > upper))
        return DLM_OK;
    const double range = old_upper - old_lower;
    const double size = isinf(range) ? fmin(fabs(old_lower), fabs(old_upper)) + 1 : range;
    const double step =
        fmax(lower > old_lower ? lower - old_lower : 0, upper < old_upper ? old_upper - upper : 0);
    return isinf(step) || step > LEAST_STEP * size + 1e-6 ? narrow(p, column, lower, upper)
                                                          : DLM_OK;
}

/* The extreme of the other terms. */
static double without(dlm_extreme extreme, double term, double infinity) {
    if (extreme.infinite > (isinf(term) != 0))
        return infinity;
    return isinf(term) ? extreme.sum : extreme.sum - term;
}

static dlm_status visit(dlm_narrower *p, int32_t row) {
    dlm_activity own = {.widest = p->activities[row].widest};
    double magnitude = 0;
    EACH_ENTRY(at, p->rows, row) {
        const double value = p->rows.values[at];
        const double lower = p->lower[p->rows.indices[at]], upper = p->upper[p->rows.indices[at]];
        count_column(&own, value, lower, upper, 1);
        magnitude +=
            fabs(value) * ((isinf(lower) ? 0 : fabs(lower)) + (isinf(upper) ? 0 : fabs(upper)));
        p->work += 2 * WORK_PER_ENTRY;
    }
    p->activities[row] = own;
    p->activities[row].is_queued = true; /* so that its own changes do not bring it back */
    const double least = p->least[row] - ROUNDING * (magnitude + fabs(p->least[row]));
    const double most = p->most[row] + ROUNDING * (magnitude + fabs(p->most[row]));
    p->has_failed = (!own.least.infinite && own.least.sum > most) ||
                    (!own.most.infinite && own.most.sum < least);
    for (int32_t at = p->rows.starts[row]; at < p->rows.starts[row + 1] && !p->has_failed; at++) {
        const int32_t column = p->rows.indices[at];
        const double value = p->rows.values[at], lower = p->lower[column], upper = p->upper[column];
        if (lower == upper)
            continue;
        const double high =
            (most - without(own.least, value * (value > 0 ? lower : upper), -INFINITY)) / value;
        const double low =
            (least - without(own.most, value * (value > 0 ? upper : lower), INFINITY)) / value;
        DLM_TRY(imply(p, column, value > 0 ? low : high, value > 0 ? high : low));
    }
    p->activities[row].is_queued = false;
    return DLM_OK;
}

/* A row that is left in the queue when the work ends is dropped, which only weakens the bounds. */
static dlm_status propagate(dlm_narrower *p, uint64_t end) {
    for (; p->queue_size; p->queue_size--) {
        const int32_t row = p->queue[p->queue_start];
        p->activities[row].is_queued = false;
        if (!p->has_failed && p->work < end)
            DLM_TRY(visit(p, row));
        p->queue_start = (p->queue_start + 1) % (size_t)p->rows.count;
    }
    return DLM_OK;
}

static void undo(dlm_narrower *p, size_t trail_size) {
    while (p->trail_size > trail_size) {
        const dlm_old_bounds change = p->trail[--p->trail_size];
        set_bounds(p, change.column, change.lower, change.upper, false);
    }
}

dlm_status dlm_narrower_init(dlm_narrower *p) {
    p->activities = calloc((size_t)p->rows.count + 1, sizeof *p->activities);
    p->is_counted = calloc((size_t)p->columns.count + 1, 1);
    if (!p->activities || !p->is_counted)
        return DLM_NO_MEMORY;
    DLM_TRY(DLM_RESIZE(p->queue, (size_t)p->rows.count + 1));
    for (int32_t column = 0; column < p->columns.count; column++)
        p->has_failed |= p->lower[column] > p->upper[column];
    for (int32_t row = 0; row < p->rows.count; row++) {
        p->activities[row].widest = INFINITY;
        enqueue(p, row);
    }
    DLM_TRY(propagate(p, 200 * (uint64_t)p->rows.starts[p->rows.count] + 1));
    p->trail_size = 0;
    for (int32_t row = 0; row < p->rows.count; row++) {
        p->activities[row].widest = 0;
        EACH_ENTRY(at, p->rows, row) {
            const double range = p->upper[p->rows.indices[at]] - p->lower[p->rows.indices[at]];
            p->activities[row].widest =
                fmax(p->activities[row].widest, fabs(p->rows.values[at]) * range);
        }
    }
    return DLM_OK;
}

void dlm_narrower_release(dlm_narrower *p) {
    free(p->activities);
    free(p->queue);
    free(p->trail);
    free(p->is_counted);
}

typedef struct {
    size_t trail_size, place; /* in the order */
    double value;
} decision;

/* After a failure, the last decision is taken back and its value is ruled out. */
static dlm_status search(dlm_narrower *p, const int32_t *order, const double *targets, size_t count,
                         size_t left, decision *decisions, uint64_t end) {
    size_t depth = 0, place = 0;
    while (p->work < end && (depth || !p->has_failed)) {
        if (p->has_failed) {
            const decision last = decisions[--depth];
            const int32_t column = order[place = last.place];
            undo(p, last.trail_size);
            p->has_failed = false;
            const bool goes_up =
                last.value == p->lower[column] || (last.value < p->upper[column] && p->work % 3);
            DLM_TRY(goes_up ? narrow(p, column, last.value + 1, p->upper[column])
                            : narrow(p, column, p->lower[column], last.value - 1));
        } else {
            while (place < count && p->lower[order[place]] == p->upper[order[place]])
                place++;
            if (place == count || p->free_count <= left)
                return DLM_OK;
            const int32_t column = order[place];
            const double value = fmin(fmax(targets[place], p->lower[column]), p->upper[column]);
            decisions[depth++] = (decision){p->trail_size, place, value};
            DLM_TRY(narrow(p, column, value, value));
        }
        p->work += 2 * WORK_PER_ENTRY;
        DLM_TRY(propagate(p, end));
    }
    return DLM_STOPPED;
}

dlm_status dlm_narrower_dive(dlm_narrower *p, const int32_t *order, const double *targets,
                             size_t count, size_t left, uint64_t work) {
    const bool is_refuted = p->has_failed && !p->trail_size;
    decision *decisions = NULL;
    DLM_TRY(DLM_RESIZE(decisions, count + 1));
    undo(p, 0);
    p->has_failed = is_refuted;
    p->free_count = 0;
    for (int32_t column = 0; column < p->columns.count; column++)
        p->is_counted[column] = false;
    for (size_t i = 0; i < count; i++) {
        p->free_count += !p->is_counted[order[i]] && p->lower[order[i]] < p->upper[order[i]];
        p->is_counted[order[i]] = true;
    }
    const dlm_status status = search(p, order, targets, count, left, decisions, p->work + work);
    free(decisions);
    return status;
}
