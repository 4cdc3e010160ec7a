#include "search/rows/propagation.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"

#define WORK_PER_OCCURRENCE 10
#define MOST_TERMS_COMPARED 200

dlm_status dlm_propagator_init(dlm_propagator *propagator, const dlm_formula *formula) {
    const size_t variables = (size_t)formula->variables + 1;
    const size_t rows = (size_t)formula->clauses + formula->rows.count + 1;
    DLM_TRY(DLM_RESIZE(propagator->values, variables));
    DLM_TRY(DLM_RESIZE(propagator->trail.items, variables));
    DLM_TRY(DLM_RESIZE(propagator->reaches, rows));
    return DLM_RESIZE(propagator->order, rows > variables ? rows : variables);
}

void dlm_propagator_release(dlm_propagator *propagator) {
    free(propagator->values);
    free(propagator->trail.items);
    free(propagator->reaches);
    free(propagator->order);
    *propagator = (dlm_propagator){0};
}

static bool is_free(const dlm_propagator *propagator, dlm_lit literal) {
    return propagator->values[dlm_var_of(literal)] == DLM_FREE;
}

static void make_true(dlm_propagator *propagator, dlm_lit literal) {
    DLM_ASSERT(is_free(propagator, literal));
    propagator->values[dlm_var_of(literal)] = !dlm_is_negated(literal);
    dlm_push(&propagator->trail, dlm_var_of(literal));
}

static void examine(dlm_propagator *propagator, dlm_linear_state *state, uint32_t number) {
    const dlm_row_state *row = &state->rows[number];
    dlm_reach *reach = &propagator->reaches[number];
    const int64_t may_lose = reach->high - row->least, may_add = row->most - reach->low;
    if (may_lose < 0 || may_add < 0) {
        propagator->conflict = true;
        return;
    }
    if (reach->largest <= may_lose && reach->largest <= may_add)
        return;
    reach->largest = 0;
    for (const dlm_slot *slot = state->slots + row->start; slot < state->slots + row->end; slot++) {
        if (!is_free(propagator, slot->literal))
            continue;
        if (slot->coefficient > may_lose)
            make_true(propagator, slot->literal);
        else if (slot->coefficient > may_add)
            make_true(propagator, dlm_not(slot->literal));
        else if (slot->coefficient > reach->largest)
            reach->largest = slot->coefficient;
    }
    state->work += row->end - row->start;
}

static void propagate(dlm_propagator *propagator, dlm_linear_state *state) {
    while (propagator->propagated < propagator->trail.size) {
        const dlm_var variable = propagator->trail.items[propagator->propagated++];
        DLM_EACH_ROW_OF(at, state, variable) {
            if (at->row >= state->hard_count)
                break;
            const dlm_slot *slot = &state->slots[at->slot];
            if (dlm_is_true(propagator->values, slot->literal))
                propagator->reaches[at->row].low += slot->coefficient;
            else
                propagator->reaches[at->row].high -= slot->coefficient;
            examine(propagator, state, at->row);
            state->work += WORK_PER_OCCURRENCE;
        }
    }
}

/* The fixed variables are in no row of the state. */
static void begin(dlm_propagator *propagator, dlm_linear_state *state, const dlm_value *fixed) {
    memcpy(propagator->values, fixed, (size_t)state->variable_count + 1);
    propagator->trail.size = propagator->propagated = 0;
    propagator->conflict = false;
    for (uint32_t number = 0; number < state->hard_count; number++) {
        const dlm_row_state *row = &state->rows[number];
        dlm_reach *reach = &propagator->reaches[number];
        *reach = (dlm_reach){.largest = row->largest};
        for (uint32_t slot = row->start; slot < row->end; slot++)
            reach->high += state->slots[slot].coefficient;
        if (row->most < 0)
            propagator->conflict = true;
        else
            examine(propagator, state, number);
    }
    state->work += state->slot_count;
}

bool dlm_propagate_fixed(dlm_propagator *propagator, dlm_linear_state *state, dlm_value *fixed) {
    begin(propagator, state, fixed);
    if (!propagator->conflict)
        propagate(propagator, state);
    memcpy(fixed, propagator->values, (size_t)state->variable_count + 1);
    return !propagator->conflict;
}

/* What making the literal true costs, as if each of its soft clauses had no other literal. */
static double price_of(dlm_linear_state *state, dlm_lit literal) {
    const dlm_row_occurrence *first = dlm_row_occurrences(state, dlm_var_of(literal));
    const dlm_row_occurrence *at = dlm_row_occurrences(state, dlm_var_of(literal) + 1);
    double price = 0;
    while (at != first && (--at)->row >= state->hard_count) {
        const double weight = state->rows[at->row].factors[DLM_LACK];
        price += state->slots[at->slot].literal == literal ? -weight : weight;
        state->work += WORK_PER_OCCURRENCE;
    }
    return price;
}

static void shuffle(dlm_linear_state *state, uint32_t *order, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t other = dlm_random_below(&state->random, i + 1);
        order[i] = other < i ? order[other] : i;
        order[other] = i;
    }
    state->work += count;
}

/* Looks at some free terms from `*cursor` on, around the row, which has at least one. */
static dlm_lit cheapest_free_term(const dlm_propagator *propagator, dlm_linear_state *state,
                                  const dlm_row_state *row, uint32_t *cursor) {
    dlm_lit cheapest = 0;
    double least = INFINITY;
    uint32_t compared = 0;
    for (uint32_t left = row->end - row->start; left && compared < MOST_TERMS_COMPARED; left--) {
        *cursor = *cursor + 1 < row->end ? *cursor + 1 : row->start;
        const dlm_slot *slot = &state->slots[*cursor];
        state->work++;
        if (!is_free(propagator, slot->literal))
            continue;
        const double price = price_of(state, slot->literal) / (double)slot->coefficient;
        if (price < least)
            least = price, cheapest = slot->literal;
        compared++;
    }
    return cheapest;
}

/* A row that needs most of its terms, such as "at most one", is left to propagation. */
static dlm_status fill_rows(dlm_propagator *propagator, dlm_linear_state *state,
                            dlm_budget *budget) {
    shuffle(state, propagator->order, state->hard_count);
    for (uint32_t i = 0; i < state->hard_count; i++) {
        const dlm_row_state *row = &state->rows[propagator->order[i]];
        const dlm_reach *reach = &propagator->reaches[propagator->order[i]];
        uint32_t cursor = row->start + dlm_random_below(&state->random, row->end - row->start);
        while (reach->low < row->least && row->least - reach->low <= reach->high - row->least) {
            make_true(propagator, cheapest_free_term(propagator, state, row, &cursor));
            propagate(propagator, state);
            if (!dlm_spend(budget, MOST_TERMS_COMPARED))
                return DLM_STOPPED;
        }
    }
    return DLM_OK;
}

static dlm_status choose_cheaper_values(dlm_propagator *propagator, dlm_linear_state *state,
                                        dlm_budget *budget) {
    shuffle(state, propagator->order, state->variable_count);
    for (uint32_t i = 0; i < state->variable_count; i++) {
        const dlm_lit literal = dlm_lit_of(propagator->order[i] + 1, false);
        if (!is_free(propagator, literal))
            continue;
        make_true(propagator, price_of(state, literal) < 0 ? literal : dlm_not(literal));
        propagate(propagator, state);
        if (!dlm_spend(budget, WORK_PER_OCCURRENCE))
            return DLM_STOPPED;
    }
    return DLM_OK;
}

dlm_status dlm_construct(dlm_propagator *propagator, dlm_linear_state *state,
                         const dlm_value *fixed, dlm_construction construction,
                         dlm_budget *budget) {
    if (construction == DLM_ALL_FALSE) {
        for (dlm_var variable = 0; variable <= state->variable_count; variable++)
            propagator->values[variable] = fixed[variable] == 1;
        return DLM_OK;
    }
    begin(propagator, state, fixed);
    propagate(propagator, state);
    if (construction == DLM_ROW_BY_ROW)
        DLM_TRY(fill_rows(propagator, state, budget));
    return choose_cheaper_values(propagator, state, budget);
}
