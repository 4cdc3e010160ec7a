#include "search/clauses/neighbourhood.h"

#include <math.h>
#include <stdlib.h>

#include "common/memory.h"

#define FORCED_DISTANCE 0.1f /* at most */
#define MOST_ALTERNATIVES 32 /* of one clause */
#define BREADTH 0.2f         /* the part of their distance that grows only as their root */
#define SEED_SAMPLES 2

dlm_status dlm_neighbourhood_init(dlm_neighbourhood *self, const dlm_index *index, uint64_t seed) {
    DLM_ASSERT(index->formula->weighted && dlm_index_is_current(index));
    const size_t variables = (size_t)index->variables + 1, clauses = (size_t)index->clauses + 1;
    dlm_state *state = &self->state;
    *state = (dlm_state){.index = index,
                         .formula = index->formula,
                         .random = dlm_random_seeded(seed, 0),
                         .breaks_only = true};
    DLM_TRY(dlm_state_reserve(state));
    DLM_TRY(DLM_RESIZE(self->free.items, variables));
    DLM_TRY(DLM_RESIZE(self->touched.items, clauses));
    DLM_TRY(DLM_RESIZE(self->clause, (size_t)index->longest + 1));
    self->numbers = calloc(variables, sizeof *self->numbers);
    self->true_free = calloc(clauses, sizeof *self->true_free);
    if (!self->numbers || !self->true_free)
        return DLM_NO_MEMORY;
    while (state->variable_count < index->variables)
        dlm_attach_variable(state, 0);
    while (state->clause_count < index->clauses)
        dlm_attach_clause(state, 0);
    dlm_reset_best(state);
    return DLM_OK;
}

void dlm_neighbourhood_release(dlm_neighbourhood *self) {
    dlm_state_release(&self->state);
    free(self->free.items);
    free(self->touched.items);
    free(self->numbers);
    free(self->true_free);
    free(self->heap);
    free(self->clause);
    *self = (dlm_neighbourhood){0};
}

void dlm_neighbourhood_adopt(dlm_neighbourhood *self, const dlm_value *values) {
    dlm_state *state = &self->state;
    for (dlm_var variable = 1; variable <= state->variable_count; variable++)
        if (state->values[variable] != values[variable])
            dlm_impose_flip(state, variable);
    state->work += state->variable_count;
    DLM_ASSERT(!state->false_hard.size);
}

static dlm_status enqueue(dlm_neighbourhood *self, dlm_var variable, float distance) {
    if (self->numbers[variable])
        return DLM_OK;
    DLM_TRY(DLM_RESERVE(self->heap, self->heap_capacity, self->heap_size + 1));
    size_t place = self->heap_size++;
    for (; place && self->heap[(place - 1) / 2].distance > distance; place = (place - 1) / 2)
        self->heap[place] = self->heap[(place - 1) / 2];
    self->heap[place] = (dlm_candidate){distance, variable};
    self->state.work += 10;
    return DLM_OK;
}

static dlm_candidate dequeue(dlm_neighbourhood *self) {
    dlm_candidate *heap = self->heap;
    const dlm_candidate nearest = heap[0], last = heap[--self->heap_size];
    size_t place = 0;
    for (size_t child = 1; child < self->heap_size; place = child, child = 2 * child + 1) {
        child += child + 1 < self->heap_size && heap[child + 1].distance < heap[child].distance;
        if (heap[child].distance >= last.distance)
            break;
        heap[place] = heap[child];
    }
    heap[place] = last;
    self->state.work += 20;
    return nearest;
}

static float random_unit(dlm_neighbourhood *self) {
    return (float)dlm_random_unit(&self->state.random);
}

/* The more ways there are to repair a clause, the further off most of them lie. */
static dlm_status enqueue_repairs(dlm_neighbourhood *self, uint32_t clause, float distance) {
    dlm_state *state = &self->state;
    const uint32_t size = dlm_clause_size(state->formula, clause);
    const uint32_t true_count = state->clauses[clause].true_count;
    const float others = size > true_count ? (float)(size - true_count - 1) : 0;
    const float spread = BREADTH * sqrtf(others) + (1 - BREADTH) * others;
    const float reach = FORCED_DISTANCE + spread;
    distance += true_count > 1 ? (float)(true_count - 1) : 0;
    const dlm_lit *literals = dlm_clause_begin(state->formula, clause);
    const bool sampled = size > MOST_ALTERNATIVES;
    const float part = sampled ? (float)MOST_ALTERNATIVES / (float)size : 1;
    for (uint32_t i = 0; i < (sampled ? MOST_ALTERNATIVES : size); i++) {
        const dlm_lit literal = literals[sampled ? dlm_random_below(&state->random, size) : i];
        DLM_TRY(enqueue(self, dlm_var_of(literal), distance + part * reach * random_unit(self)));
    }
    return DLM_OK;
}

static void touch(dlm_neighbourhood *self, uint32_t clause) {
    if (!self->true_free[clause]) {
        self->true_free[clause] = 1;
        dlm_push(&self->touched, clause);
    }
}

/* Whether no fixed variable satisfies a clause that has been touched. */
static bool is_open(const dlm_neighbourhood *self, uint32_t clause) {
    return self->true_free[clause] > self->state.clauses[clause].true_count;
}

static dlm_status set_free(dlm_neighbourhood *self, dlm_candidate chosen) {
    dlm_state *state = &self->state;
    const dlm_lit literal = dlm_lit_of(chosen.variable, !state->values[chosen.variable]);
    dlm_push(&self->free, chosen.variable);
    self->numbers[chosen.variable] = self->free.size;
    DLM_EACH_OCCURRENCE(clause, state->index, literal) {
        touch(self, clause);
        self->true_free[clause]++;
        if (is_open(self, clause))
            DLM_TRY(enqueue_repairs(self, clause, chosen.distance));
    }
    DLM_EACH_OCCURRENCE(clause, state->index, dlm_not(literal))
        if (!state->clauses[clause].true_count)
            touch(self, clause);
    const dlm_span *lists = state->index->lists;
    state->work += 3 * ((uint64_t)lists[literal].size + lists[dlm_not(literal)].size);
    return DLM_OK;
}

/* A false soft clause, more likely a costly one or one with a large multiplier. */
static uint32_t pick_seed(dlm_neighbourhood *self) {
    uint32_t seed = 0;
    float most = -1;
    for (int drawn = 0; drawn < SEED_SAMPLES; drawn++) {
        const uint32_t clause = dlm_random_item(&self->state, &self->state.false_soft);
        const float merit = (float)self->state.formula->weights[clause];
        if (merit > most) {
            seed = clause;
            most = merit;
        }
    }
    return seed;
}

static dlm_status grow(dlm_neighbourhood *self, uint32_t size) {
    DLM_TRY(enqueue_repairs(self, pick_seed(self), 0));
    while (self->heap_size && self->free.size < size) {
        const dlm_candidate nearest = dequeue(self);
        if (!self->numbers[nearest.variable])
            DLM_TRY(set_free(self, nearest));
    }
    return DLM_OK;
}

static dlm_status add_restricted(dlm_neighbourhood *self, uint32_t clause, uint64_t weight,
                                 dlm_formula *part) {
    size_t size = 0;
    DLM_EACH_LITERAL(literal, self->state.formula, clause)
        if (self->numbers[dlm_var_of(literal)])
            self->clause[size++] =
                dlm_lit_of(self->numbers[dlm_var_of(literal)], dlm_is_negated(literal));
    self->state.work += 10 + 2 * dlm_clause_size(self->state.formula, clause);
    return dlm_formula_add(part, self->clause, size, weight);
}

static dlm_status extract(dlm_neighbourhood *self, dlm_formula *part, uint64_t *cost) {
    const dlm_state *state = &self->state;
    part->variables = self->free.size;
    *cost = 0;
    for (uint32_t i = 0; i < self->touched.size; i++) {
        const uint32_t clause = self->touched.items[i];
        const uint64_t weight = state->formula->weights[clause];
        *cost += state->clauses[clause].true_count ? 0 : weight;
        if (is_open(self, clause))
            DLM_TRY(add_restricted(self, clause, weight, part));
    }
    return DLM_OK;
}

dlm_status dlm_neighbourhood_choose(dlm_neighbourhood *self, uint32_t size, dlm_formula *part,
                                    uint64_t *cost) {
    DLM_ASSERT(self->state.false_soft.size && !self->state.false_hard.size && !part->clauses);
    self->free.size = 0;
    dlm_status status = grow(self, size);
    if (status == DLM_OK)
        status = extract(self, part, cost);
    while (self->touched.size)
        self->true_free[self->touched.items[--self->touched.size]] = 0;
    for (uint32_t i = 0; i < self->free.size; i++)
        self->numbers[self->free.items[i]] = 0;
    self->heap_size = 0;
    return status;
}

void dlm_neighbourhood_move(dlm_neighbourhood *self, const dlm_value *values) {
    dlm_state *state = &self->state;
    for (uint32_t i = 0; i < self->free.size; i++)
        if (state->values[self->free.items[i]] != values[i + 1])
            dlm_impose_flip(state, self->free.items[i]);
    DLM_ASSERT(!state->false_hard.size);
}
