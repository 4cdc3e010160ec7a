/* The small steps from which state.c and flip.c keep the state up to date. Not for rules. */
#ifndef DLM_UPDATES_H
#define DLM_UPDATES_H

#include "search/clauses/state.h"

/* Whether a score reaches zero is hard to guess, so the variable is always written to the list's
 * spare slot, and the slot is kept only if it does. */
static inline void add_to_score(dlm_state *state, dlm_var variable, int64_t change) {
    DLM_ASSERT(1 <= variable && variable <= state->variable_count);
    DLM_ASSERT(state->improving.size <= state->variable_count);
    dlm_variable_state *record = &state->variables[variable];
    const bool enters = ((record->score += change) >= 0) & !record->in_improving;
    state->improving.items[state->improving.size] = variable;
    state->improving.size += enters;
    record->in_improving |= enters;
}

static inline bool is_soft(const dlm_state *state, uint32_t clause) {
    return dlm_clause_weight(state->formula, clause) != DLM_HARD;
}

static inline void list_as_false(dlm_state *state, uint32_t clause) {
    DLM_ASSERT(state->clauses[clause].true_count == 0);
    DLM_ASSERT(state->false_hard.size + state->false_soft.size < state->clause_count);
    dlm_list *list = &state->false_hard;
    if (is_soft(state, clause)) {
        list = &state->false_soft;
        state->cost += state->formula->weights[clause];
    }
    state->clauses[clause].position = list->size;
    dlm_push(list, clause);
}

static inline void unlist_as_false(dlm_state *state, uint32_t clause) {
    dlm_list *list = &state->false_hard;
    if (is_soft(state, clause)) {
        list = &state->false_soft;
        DLM_ASSERT(state->cost >= state->formula->weights[clause]);
        state->cost -= state->formula->weights[clause];
    }
    const uint32_t position = state->clauses[clause].position;
    DLM_ASSERT(position < list->size && list->items[position] == clause);
    dlm_drop(list, position);
    state->clauses[list->items[position]].position = position;
}

/* Flipping any variable of a false clause would gain its weight. */
static inline void score_false_clause(dlm_state *state, uint32_t clause) {
    DLM_ASSERT(state->clauses[clause].true_count == 0);
    const int32_t weight = state->clauses[clause].weight;
    DLM_EACH_LITERAL(literal, state->formula, clause) {
        state->variables[dlm_var_of(literal)].false_count++;
        add_to_score(state, dlm_var_of(literal), weight);
    }
    state->work += 2 * dlm_clause_size(state->formula, clause);
}

static inline void keep_as_best(dlm_state *state) {
    DLM_ASSERT(state->best.trail.size <= state->variable_count);
    for (uint32_t i = 0; i < state->best.trail.size; i++) {
        const dlm_var variable = state->best.trail.items[i];
        state->best.values[variable] = state->values[variable];
    }
    state->best.trail.size = 0;
    state->best.at = state->flips;
    state->best.false_hard = state->false_hard.size;
    state->best.cost = state->cost;
}

#endif
