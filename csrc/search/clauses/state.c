#include "search/clauses/state.h"

#include <stdlib.h>

#include "common/memory.h"
#include "search/clauses/updates.h"

#define AHEAD 32 /* literals */

void dlm_state_release(dlm_state *state) {
    free(state->values);
    free(state->variables);
    free(state->clauses);
    free(state->false_hard.items);
    free(state->false_soft.items);
    free(state->improving.items);
    free(state->flat.items);
    free(state->adjustments);
    free(state->best.values);
    free(state->best.trail.items);
    *state = (dlm_state){0};
}

static dlm_status reserve_variables(dlm_state *state, size_t count) {
    if (count <= state->variable_capacity)
        return DLM_OK;
    count += state->variable_capacity / 2;
    DLM_TRY(DLM_RESIZE(state->values, count));
    DLM_TRY(DLM_RESIZE(state->variables, count));
    DLM_TRY(DLM_RESIZE(state->improving.items, count));
    DLM_TRY(DLM_RESIZE(state->flat.items, count));
    DLM_TRY(DLM_RESIZE(state->best.values, count));
    DLM_TRY(DLM_RESIZE(state->best.trail.items, count));
    state->variable_capacity = count;
    state->values[0] = state->best.values[0] = 0;
    state->variables[0] = (dlm_variable_state){0};
    return DLM_OK;
}

static dlm_status reserve_clauses(dlm_state *state, size_t count) {
    if (count <= state->clause_capacity)
        return DLM_OK;
    count += state->clause_capacity / 2;
    DLM_TRY(DLM_RESIZE(state->clauses, count));
    DLM_TRY(DLM_RESIZE(state->false_hard.items, count));
    DLM_TRY(DLM_RESIZE(state->false_soft.items, state->formula->weighted ? count : 0));
    DLM_TRY(DLM_RESIZE(state->adjustments, count));
    state->clause_capacity = count;
    return DLM_OK;
}

dlm_status dlm_state_reserve(dlm_state *state) {
    DLM_ASSERT(dlm_index_is_current(state->index));
    DLM_TRY(reserve_variables(state, (size_t)state->index->variables + 1));
    return reserve_clauses(state, state->index->clauses);
}

void dlm_attach_variable(dlm_state *state, dlm_value value) {
    DLM_ASSERT((size_t)state->variable_count + 1 < state->variable_capacity);
    DLM_ASSERT(value <= 1);
    const dlm_var variable = ++state->variable_count;
    state->values[variable] = state->best.values[variable] = value;
    state->variables[variable] = (dlm_variable_state){0};
}

static dlm_clause_state count_true_literals(const dlm_state *state, uint32_t clause) {
    dlm_clause_state record = {0};
    DLM_EACH_LITERAL(literal, state->formula, clause) {
        const dlm_var soon = dlm_var_of(dlm_literal_ahead(state->formula, literal_at, AHEAD));
        __builtin_prefetch(&state->values[soon]);
        __builtin_prefetch(&state->variables[soon], 1);
        const uint32_t holds = dlm_is_true(state->values, literal);
        record.true_count += holds;
        record.critical ^= holds * dlm_var_of(literal);
    }
    /* No flip visits a tautology. A count of two keeps it out of every score. */
    if (dlm_is_tautology(state->formula, clause))
        record.true_count = 2;
    return record;
}

void dlm_attach_clause(dlm_state *state, int32_t weight) {
    DLM_ASSERT(state->clause_count < state->clause_capacity);
    DLM_ASSERT(0 <= weight && weight <= DLM_WEIGHT_LIMIT);
    const uint32_t clause = state->clause_count++;
    dlm_clause_state record = count_true_literals(state, clause);
    record.weight = weight;
    state->clauses[clause] = record;
    if (record.true_count == 1)
        state->variables[record.critical].score -= weight;
    if (record.true_count)
        return;
    if (!state->breaks_only)
        score_false_clause(state, clause);
    if (dlm_clause_size(state->formula, clause))
        list_as_false(state, clause);
    else if (is_soft(state, clause))
        state->cost += state->formula->weights[clause];
    else
        state->refuted = true;
}

/* Combining dates a variable of the trail to the flip after the best, which may be yet to come. */
void dlm_reset_best(dlm_state *state) {
    for (uint32_t i = 0; i < state->best.trail.size; i++) {
        uint64_t *flipped_at = &state->variables[state->best.trail.items[i]].flipped_at;
        *flipped_at -= *flipped_at > state->flips;
    }
    keep_as_best(state);
}
