#include "search/clauses/rules/weighted/decimation.h"

#include <stdlib.h>

#include "common/memory.h"

#define SOFT_SAMPLES 4 /* of which the heaviest goes first */

dlm_status dlm_reserve_decimation(dlm_decimation *decimation, const dlm_formula *formula) {
    const size_t variables = (size_t)formula->variables + 1, clauses = (size_t)formula->clauses + 1;
    DLM_TRY(DLM_RESIZE(decimation->open, clauses));
    DLM_TRY(DLM_RESIZE(decimation->assigned, variables));
    DLM_TRY(DLM_RESIZE(decimation->unassigned.items, variables));
    DLM_TRY(DLM_RESIZE(decimation->hard_units.items, clauses));
    return DLM_RESIZE(decimation->soft_units.items, clauses);
}

void dlm_release_decimation(dlm_decimation *decimation) {
    free(decimation->open);
    free(decimation->assigned);
    free(decimation->unassigned.items);
    free(decimation->hard_units.items);
    free(decimation->soft_units.items);
}

static void set_open(dlm_decimation *decimation, const dlm_formula *formula, uint32_t clause,
                     uint32_t open) {
    DLM_ASSERT(open <= dlm_clause_size(formula, clause));
    decimation->open[clause] = open;
    if (open == 1)
        dlm_push(formula->weights[clause] == DLM_HARD ? &decimation->hard_units
                                                      : &decimation->soft_units,
                 clause);
}

void dlm_begin_decimation(dlm_decimation *decimation, dlm_state *state) {
    decimation->unassigned.size = decimation->hard_units.size = decimation->soft_units.size = 0;
    for (dlm_var variable = 1; variable <= state->variable_count; variable++) {
        decimation->assigned[variable] = false;
        dlm_push(&decimation->unassigned, variable);
    }
    for (uint32_t clause = 0; clause < state->clause_count; clause++)
        set_open(decimation, state->formula, clause, dlm_clause_size(state->formula, clause));
    state->work += state->variable_count + state->clause_count;
}

static uint32_t take(dlm_list *list, uint32_t position) {
    const uint32_t item = list->items[position];
    dlm_drop(list, position);
    return item;
}

static uint32_t take_unit(dlm_decimation *decimation, dlm_state *state) {
    dlm_list *hard = &decimation->hard_units, *soft = &decimation->soft_units;
    if (hard->size)
        return take(hard, dlm_random_below(&state->random, hard->size));
    const uint64_t *weights = state->formula->weights;
    uint32_t heaviest = dlm_random_below(&state->random, soft->size);
    for (int drawn = 1; drawn < SOFT_SAMPLES; drawn++) {
        const uint32_t position = dlm_random_below(&state->random, soft->size);
        if (weights[soft->items[position]] > weights[soft->items[heaviest]])
            heaviest = position;
    }
    return take(soft, heaviest);
}

/* Gives 0 once every variable is assigned. */
static dlm_lit next_literal(dlm_decimation *decimation, dlm_state *state) {
    while (decimation->hard_units.size || decimation->soft_units.size) {
        const uint32_t clause = take_unit(decimation, state);
        state->work += 10;
        if (decimation->open[clause])
            DLM_EACH_LITERAL(literal, state->formula, clause)
                if (!decimation->assigned[dlm_var_of(literal)])
                    return literal;
    }
    for (dlm_list *left = &decimation->unassigned; left->size;) {
        const dlm_var variable = take(left, dlm_random_below(&state->random, left->size));
        if (!decimation->assigned[variable])
            return dlm_lit_of(variable, dlm_random_next(&state->random) & 1);
    }
    return 0;
}

bool dlm_decimate(dlm_decimation *decimation, dlm_state *state) {
    const dlm_lit literal = next_literal(decimation, state);
    if (!literal)
        return false;
    const dlm_index *index = state->index;
    DLM_ASSERT(!decimation->assigned[dlm_var_of(literal)]);
    decimation->assigned[dlm_var_of(literal)] = true;
    DLM_EACH_OCCURRENCE(clause, index, literal)
        decimation->open[clause] = 0;
    DLM_EACH_OCCURRENCE(clause, index, dlm_not(literal))
        if (decimation->open[clause])
            set_open(decimation, state->formula, clause, decimation->open[clause] - 1);
    state->work += index->lists[literal].size + index->lists[dlm_not(literal)].size;
    if (!dlm_is_true(state->values, literal))
        dlm_flip(state, dlm_var_of(literal));
    return true;
}
