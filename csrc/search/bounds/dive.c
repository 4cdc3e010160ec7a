#include "search/bounds/dive.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"

#define MOST_CULPRITS 256
#define FAILURES_TO_RESTART 30
#define WORK_PER_DECISION 10

typedef struct {
    size_t trail_size, place; /* in the order */
    int32_t column;
    dlm_end end; /* the bound that it has moved */
    double value;
} decision;

typedef struct {
    dlm_narrower *p;
    dlm_plan plan;
    decision *decisions;
    size_t depth, capacity, place;
    int32_t culprits[MOST_CULPRITS]; /* the latest first */
    size_t culprit_count;
} diver;

static void blame(diver *d, int32_t column) {
    size_t place = 0;
    while (place < d->culprit_count && d->culprits[place] != column)
        place++;
    if (place == d->culprit_count && place < MOST_CULPRITS)
        d->culprit_count++;
    place -= place == MOST_CULPRITS;
    memmove(d->culprits + 1, d->culprits, place * sizeof *d->culprits);
    d->culprits[0] = column;
}

/* Gives -1 if enough are fixed. */
static int32_t next_column(diver *d) {
    if (d->p->free_count <= d->plan.left)
        return -1;
    for (size_t i = 0; i < d->culprit_count && !d->plan.by_bound; i++, d->p->work++)
        if (!dlm_is_fixed(d->p, d->culprits[i]))
            return d->culprits[i];
    for (; dlm_is_fixed(d->p, d->plan.order[d->place]); d->p->work++)
        d->place++;
    const double *lower = d->p->bounds[DLM_LOW];
    int32_t next = d->plan.order[d->place];
    for (size_t place = d->place; place < d->plan.by_bound; place++, d->p->work++)
        if (lower[d->plan.order[place]] < lower[next] && !dlm_is_fixed(d->p, d->plan.order[place]))
            next = d->plan.order[place];
    return next;
}

static double nearest_value(const diver *d, int32_t column) {
    const double lower = d->p->bounds[DLM_LOW][column], upper = d->p->bounds[DLM_HIGH][column];
    const double value = fmin(fmax(d->plan.targets[column], lower), upper);
    return isinf(value) ? fmin(fmax(0, lower), upper) : value;
}

/* A value between the bounds takes two decisions, one for each of them. */
static dlm_status decide(diver *d, int32_t column) {
    const double value = nearest_value(d, column);
    const dlm_end end = value < d->p->bounds[DLM_HIGH][column] ? DLM_HIGH : DLM_LOW;
    DLM_TRY(DLM_RESERVE(d->decisions, d->capacity, d->depth + 1));
    d->decisions[d->depth++] = (decision){d->p->trail_size, d->place, column, end, value};
    return dlm_narrow(d->p, column, end, value);
}

static decision retreat_to(diver *d, size_t depth) {
    const decision first = d->decisions[d->depth = depth];
    dlm_widen(d->p, first.trail_size);
    d->place = first.place;
    return first;
}

/* A batch doubles while it fixes only a small part of what is still to be fixed. */
static dlm_status fix_in_batches(diver *d, uint64_t last) {
    dlm_narrower *p = d->p;
    for (size_t batch = d->plan.first_batch; batch && !p->has_failed && p->work < last;) {
        const size_t before = p->free_count;
        int32_t column;
        for (size_t i = 0; i < batch && (column = next_column(d)) >= 0; i++) {
            const double value = nearest_value(d, column);
            DLM_TRY(dlm_narrow(p, column, DLM_LOW, value));
            DLM_TRY(dlm_narrow(p, column, DLM_HIGH, value));
        }
        DLM_TRY(dlm_propagate(p, last));
        if (p->free_count <= d->plan.left)
            break;
        const bool is_small = 4 * (before - p->free_count) < p->free_count - d->plan.left;
        batch = is_small ? 2 * batch : (batch + 1) / 2;
    }
    return DLM_OK;
}

static dlm_status search(diver *d, dlm_budget *budget) {
    dlm_narrower *p = d->p;
    const uint64_t last = budget->work > UINT64_MAX - p->work ? UINT64_MAX : p->work + budget->work;
    uint64_t booked = p->work, failures = 0, patience = FAILURES_TO_RESTART;
    DLM_TRY(dlm_propagate(p, last));
    DLM_TRY(fix_in_batches(d, last));
    for (int32_t column = -1;;) {
        DLM_TRY(dlm_propagate(p, last));
        p->work += WORK_PER_DECISION;
        if (!dlm_spend(budget, p->work - booked))
            return DLM_STOPPED;
        booked = p->work;
        if (p->has_failed && d->depth && !d->plan.by_bound && ++failures > patience) {
            blame(d, column);
            retreat_to(d, 0);
            patience += patience / 2 + FAILURES_TO_RESTART;
        } else if (p->has_failed && d->depth) {
            blame(d, column);
            const decision undone = retreat_to(d, d->depth - 1);
            const double beyond = undone.value + (undone.end == DLM_HIGH ? 1 : -1);
            DLM_TRY(dlm_narrow(p, column = undone.column, !undone.end, beyond));
        } else if (p->has_failed || (column = next_column(d)) < 0) {
            return DLM_OK;
        } else {
            DLM_TRY(decide(d, column));
        }
    }
}

dlm_status dlm_dive(dlm_narrower *p, dlm_plan plan, dlm_budget *budget) {
    diver d = {.p = p, .plan = plan};
    memset(p->is_counted, false, (size_t)p->matrix.columns.count);
    p->free_count = 0;
    for (size_t i = 0; i < plan.count; i++) {
        p->free_count += !p->is_counted[plan.order[i]] && !dlm_is_fixed(p, plan.order[i]);
        p->is_counted[plan.order[i]] = true;
    }
    const dlm_status status = search(&d, budget);
    free(d.decisions);
    return status;
}
