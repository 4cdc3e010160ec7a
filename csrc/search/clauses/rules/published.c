#include "search/clauses/rules/published.h"

#include <stdlib.h>

#include "common/memory.h"
#include "search/clauses/pick.h"

#define FINEST_UNIT 1024
#define VARIABLE_BITS 28
#define LAP (UINT64_C(1) << VARIABLE_BITS)

/* Weights are integers, so c becomes the simplest fraction that equals it, or nearly does. */
static void choose_step(dlm_published *rule, double step) {
    DLM_ASSERT(step * FINEST_UNIT >= 1);
    rule->unit = 1;
    while (rule->unit < FINEST_UNIT && fabs(step * rule->unit - round(step * rule->unit)) > 1e-9)
        rule->unit++;
    rule->step = (int32_t)round(step * rule->unit);
}

dlm_status dlm_published_prepare(dlm_published *rule, const dlm_state *state, dlm_setup *setup,
                                 double default_step) {
    choose_step(rule, dlm_given_or(setup->options->step, default_step));
    rule->objective = (dlm_objective)dlm_given_or(setup->options->objective, DLM_UNIFORM);
    setup->unit = rule->unit;
    return DLM_RESIZE(rule->heap, state->variable_capacity);
}

int32_t dlm_published_weight(const void *self, const dlm_state *state, uint32_t clause) {
    const dlm_published *rule = self;
    const int64_t size = dlm_clause_size(state->formula, clause);
    const int64_t units = rule->objective == DLM_FAVOUR_LONG    ? size
                          : rule->objective == DLM_FAVOUR_SHORT ? state->index->longest + 1 - size
                                                                : 1;
    const int64_t weight = units * rule->unit;
    return weight < DLM_WEIGHT_LIMIT / 2 ? (int32_t)weight : DLM_WEIGHT_LIMIT / 2;
}

void dlm_published_release(void *self) {
    free(((dlm_published *)self)->heap);
}

/* Places are compared by their distance ahead of the sweep, which stays right when laps wrap. */
static bool comes_before(uint64_t place, uint64_t other) {
    return (int64_t)(place - other) < 0;
}

static void schedule(dlm_published *rule, dlm_var variable) {
    DLM_ASSERT(0 < variable && variable < LAP);
    uint64_t place = rule->place - rule->place % LAP + variable;
    if (!comes_before(rule->place, place))
        place += LAP;
    uint32_t hole = rule->heap_size++;
    for (; hole && comes_before(place, rule->heap[(hole - 1) / 2]); hole = (hole - 1) / 2)
        rule->heap[hole] = rule->heap[(hole - 1) / 2];
    rule->heap[hole] = place;
}

static uint64_t take_nearest(dlm_published *rule) {
    DLM_ASSERT(rule->heap_size > 0);
    uint64_t *heap = rule->heap;
    const uint64_t nearest = heap[0], last = heap[--rule->heap_size];
    uint32_t hole = 0;
    for (uint32_t child; (child = 2 * hole + 1) < rule->heap_size; hole = child) {
        child += child + 1 < rule->heap_size && comes_before(heap[child + 1], heap[child]);
        if (comes_before(last, heap[child]))
            break;
        heap[hole] = heap[child];
    }
    heap[hole] = last;
    return nearest;
}

/* A variable in the heap keeps its `in_improving` mark, so it is never in both places. */
static dlm_var sweep(dlm_published *rule, dlm_state *state) {
    while (state->improving.size)
        schedule(rule, state->improving.items[--state->improving.size]);
    while (rule->heap_size) {
        DLM_ASSERT(rule->heap_size <= state->variable_count);
        const uint64_t place = take_nearest(rule);
        const dlm_var variable = place % LAP;
        state->work += 10;
        dlm_demote(state, variable);
        if (dlm_improves(state, variable)) {
            rule->place = place;
            return variable;
        }
    }
    return 0;
}

dlm_var dlm_climb(dlm_published *rule, dlm_state *state, bool in_order) {
    if (in_order)
        return sweep(rule, state);
    while (rule->heap_size)
        dlm_push(&state->improving, rule->heap[--rule->heap_size] % LAP);
    return dlm_pick_first(state);
}

dlm_scaling dlm_scaling_from(const dlm_options *options, double interval, double ratio) {
    return (dlm_scaling){(uint64_t)dlm_given_or(options->scale_interval, interval),
                         dlm_given_or(options->scale_ratio, ratio)};
}
