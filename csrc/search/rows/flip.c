/* Keeps the state up to date as the assignment and the multipliers change. */
#include "search/rows/state.h"

#define WORK_PER_ROW 12

static inline void add_gain(dlm_linear_state *state, const dlm_row_state *row, uint32_t slot,
                            int64_t change) {
    const dlm_var variable = dlm_var_of(state->slots[slot].literal);
    dlm_linear_variable *record = &state->variables[variable];
    *(row->kind == DLM_SOFT_ROW ? &record->saving : &record->score) += change;
    if (change > 0 && !record->in_improving && dlm_kept_gain(state, record) > 0) {
        record->in_improving = true;
        dlm_push(&state->improving, variable);
    }
}

/* Restates the gains of one side's terms, whose flips move the activity in this direction. */
static inline void rescore_side(dlm_linear_state *state, const dlm_row_state *before,
                                const dlm_row_state *after, uint32_t start, uint32_t end,
                                int64_t direction) {
    if (after->largest == 1) {
        const int64_t change = dlm_row_gain(after, direction) - dlm_row_gain(before, direction);
        if (!change)
            return;
        for (uint32_t slot = start; slot < end; slot++)
            add_gain(state, after, slot, change);
        state->work += 2 * (end - start);
        return;
    }
    for (uint32_t slot = start; slot < end; slot++) {
        const int64_t step = direction * state->slots[slot].coefficient;
        add_gain(state, after, slot, dlm_row_gain(after, step) - dlm_row_gain(before, step));
    }
    state->work += 4 * (end - start);
}

/* Whether the flip of some true term, or of some false one, could change the row's penalty. */
static inline bool true_terms_matter(const dlm_row_state *row) {
    return row->activity - row->largest < row->least || row->activity > row->most;
}

static inline bool false_terms_matter(const dlm_row_state *row) {
    return row->activity < row->least || row->most - row->activity < row->largest;
}

/* For the terms that are on the same side before and after. */
static inline void rescore(dlm_linear_state *state, const dlm_row_state *before,
                           const dlm_row_state *after) {
    if (after->kind == DLM_LONG_ROW)
        return;
    const bool grew = after->middle > before->middle;
    if (true_terms_matter(before) || true_terms_matter(after))
        rescore_side(state, before, after, after->start, (grew ? before : after)->middle, -1);
    if (false_terms_matter(before) || false_terms_matter(after))
        rescore_side(state, before, after, (grew ? after : before)->middle, after->end, 1);
}

static inline void list_as_violated(dlm_linear_state *state, uint32_t number) {
    dlm_row_state *row = &state->rows[number];
    row->position = state->violated[row->kind].size;
    dlm_push(&state->violated[row->kind], number);
    state->cost += row->kind == DLM_SOFT_ROW ? row->weight : 0;
}

static inline void unlist_as_violated(dlm_linear_state *state, const dlm_row_state *row) {
    dlm_list *list = &state->violated[row->kind];
    DLM_ASSERT(&state->rows[list->items[row->position]] == row);
    dlm_drop(list, row->position);
    state->rows[list->items[row->position]].position = row->position;
    state->cost -= row->kind == DLM_SOFT_ROW ? row->weight : 0;
}

static inline void swap_slots(dlm_linear_state *state, uint32_t one, uint32_t other) {
    const dlm_slot first = state->slots[one], second = state->slots[other];
    state->slots[one] = second;
    state->slots[other] = first;
    state->occurrences[second.occurrence].slot = one;
    state->occurrences[first.occurrence].slot = other;
}

static inline void change_value(dlm_linear_state *state, dlm_var variable) {
    state->values[variable] ^= 1;
    if (!state->variables[variable].in_trail) {
        state->variables[variable].in_trail = true;
        dlm_push(&state->best.trail, variable);
    }
}

/* A tie counts, so that the best assignment follows the search across a plateau. */
static inline void keep_if_best(dlm_linear_state *state) {
    const uint32_t violated = dlm_violated_count(state);
    if (violated > state->best.violated ||
        (violated == state->best.violated && state->cost > state->best.cost))
        return;
    while (state->best.trail.size) {
        const dlm_var variable = state->best.trail.items[--state->best.trail.size];
        state->best.values[variable] = state->values[variable];
        state->variables[variable].in_trail = false;
    }
    state->best.violated = violated;
    state->best.cost = state->cost;
}

void dlm_linear_flip(dlm_linear_state *state, dlm_var variable) {
    DLM_EACH_ROW_OF(at, state, variable) {
        dlm_row_state *row = &state->rows[at->row];
        const dlm_row_state before = *row;
        row->activity += dlm_activity_change(state, *at);
        swap_slots(state, at->slot, at->slot < row->middle ? --row->middle : row->middle++);
        rescore(state, &before, row);
        const bool was_violated = dlm_violation(row, before.activity);
        const bool is_violated = dlm_violation(row, row->activity);
        if (is_violated && !was_violated)
            list_as_violated(state, at->row);
        else if (was_violated && !is_violated)
            unlist_as_violated(state, row);
        state->work += WORK_PER_ROW;
    }
    dlm_linear_variable *record = &state->variables[variable];
    record->score = -record->score;
    record->saving = -record->saving;
    record->flipped_at = ++state->flips;
    if (!record->in_improving && dlm_kept_gain(state, record) > 0) {
        record->in_improving = true;
        dlm_push(&state->improving, variable);
    }
    change_value(state, variable);
    keep_if_best(state);
}

void dlm_set_row_multiplier(dlm_linear_state *state, uint32_t number, dlm_side_of_row side,
                            uint32_t multiplier) {
    DLM_ASSERT(number < state->hard_count && multiplier <= DLM_MULTIPLIER_LIMIT);
    dlm_row_state *row = &state->rows[number];
    const dlm_row_state before = *row;
    dlm_put_multiplier(row, side, multiplier);
    rescore(state, &before, row);
    state->work += WORK_PER_ROW;
}

static void assign_row(dlm_linear_state *state, uint32_t number) {
    dlm_row_state *row = &state->rows[number];
    row->activity = 0;
    row->middle = row->start;
    for (uint32_t slot = row->start; slot < row->end; slot++)
        if (dlm_is_true(state->values, state->slots[slot].literal)) {
            row->activity += state->slots[slot].coefficient;
            if (slot != row->middle++)
                swap_slots(state, slot, row->middle - 1);
        }
    if (dlm_violation(row, row->activity))
        list_as_violated(state, number);
    dlm_row_state weightless = *row;
    weightless.factors[DLM_LACK] = weightless.factors[DLM_EXCESS] = 0;
    rescore(state, &weightless, row);
    state->work += WORK_PER_ROW + 2 * (row->end - row->start);
}

void dlm_linear_assign(dlm_linear_state *state, const dlm_value *values) {
    for (dlm_var variable = 1; variable <= state->variable_count; variable++) {
        dlm_linear_variable *record = &state->variables[variable];
        record->score = record->saving = 0;
        record->in_improving = false;
        if (state->values[variable] != values[variable])
            change_value(state, variable);
    }
    state->improving.size = 0;
    state->cost = state->fixed_cost;
    for (int kind = 0; kind < DLM_ROW_KINDS; kind++)
        state->violated[kind].size = 0;
    for (uint32_t number = 0; number < state->row_count; number++)
        assign_row(state, number);
    state->work += state->variable_count;
    keep_if_best(state);
}
