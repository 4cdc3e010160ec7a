/* Recomputes the state in the plainest way, for the checking build and the tests. */
#include "search/rows/state.h"

static int64_t activity_under(const dlm_linear_state *state, const dlm_row_state *row,
                              const dlm_value *values) {
    int64_t activity = 0;
    for (uint32_t slot = row->start; slot < row->end; slot++)
        if (dlm_is_true(values, state->slots[slot].literal))
            activity += state->slots[slot].coefficient;
    return activity;
}

static bool row_agrees(const dlm_linear_state *state, uint32_t number) {
    const dlm_row_state *row = &state->rows[number];
    const dlm_list *list = &state->violated[row->kind];
    bool agrees = row->activity == activity_under(state, row, state->values);
    for (uint32_t slot = row->start; slot < row->end; slot++) {
        const dlm_row_occurrence at = state->occurrences[state->slots[slot].occurrence];
        agrees &= at.row == number && at.slot == slot;
        agrees &= dlm_is_true(state->values, state->slots[slot].literal) == (slot < row->middle);
    }
    if (dlm_violation(row, row->activity))
        agrees &= row->position < list->size && list->items[row->position] == number;
    for (int side = 0; side < DLM_SIDES && row->kind != DLM_SOFT_ROW; side++)
        agrees &= row->factors[side] == row->scale * row->multipliers[side];
    return agrees;
}

static bool variable_agrees(const dlm_linear_state *state, dlm_var variable) {
    const dlm_linear_variable *record = &state->variables[variable];
    int64_t gains[DLM_ROW_KINDS] = {0};
    bool agrees = record->in_trail || state->values[variable] == state->best.values[variable];
    DLM_EACH_ROW_OF(at, state, variable) {
        const dlm_row_state *row = &state->rows[at->row];
        agrees &= dlm_var_of(state->slots[at->slot].literal) == variable;
        gains[row->kind] += dlm_row_gain(row, dlm_activity_change(state, *at));
    }
    return agrees && record->score == gains[DLM_HARD_ROW] && record->saving == gains[DLM_SOFT_ROW];
}

static bool formula_agrees(const dlm_formula *formula, const dlm_value *values, uint32_t violated,
                           uint64_t cost) {
    uint64_t true_cost;
    return dlm_formula_evaluate(formula, values, &true_cost) ? !violated && cost == true_cost
                                                             : violated > 0;
}

bool dlm_linear_is_consistent(const dlm_linear_state *state, const dlm_formula *formula) {
    uint32_t violated[DLM_ROW_KINDS] = {0}, improving = 0, trailing = 0;
    uint64_t cost = state->fixed_cost;
    bool agrees = true;
    for (uint32_t number = 0; number < state->row_count; number++) {
        const dlm_row_state *row = &state->rows[number];
        agrees &= row_agrees(state, number);
        if (dlm_violation(row, row->activity)) {
            violated[row->kind]++;
            cost += row->kind == DLM_SOFT_ROW ? row->weight : 0;
        }
    }
    for (int kind = 0; kind < DLM_ROW_KINDS; kind++)
        agrees &= violated[kind] == state->violated[kind].size;
    for (dlm_var variable = 1; variable <= state->variable_count; variable++) {
        agrees &= variable_agrees(state, variable);
        improving += state->variables[variable].in_improving;
        trailing += state->variables[variable].in_trail;
    }
    return agrees && cost == state->cost && improving == state->improving.size &&
           trailing == state->best.trail.size &&
           formula_agrees(formula, state->values, dlm_violated_count(state), cost) &&
           formula_agrees(formula, state->best.values, state->best.violated, state->best.cost);
}
