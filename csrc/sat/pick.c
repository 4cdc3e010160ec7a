#include "sat/pick.h"

static inline dlm_var better(const dlm_state *state, dlm_var best, dlm_var rival) {
    const dlm_variable_state *held = &state->variables[best], *other = &state->variables[rival];
    const bool wins = !best | (other->score > held->score) |
                      ((other->score == held->score) & (other->flipped_at < held->flipped_at));
    return wins ? rival : best;
}

dlm_var dlm_pick_first(dlm_state *state) {
    while (state->improving.size)
        if (dlm_confirm_improving(state, 0))
            return state->improving.items[0];
    return 0;
}

dlm_var dlm_pick_best(dlm_state *state, uint32_t samples) {
    const dlm_list *improving = &state->improving;
    dlm_var best = 0;
    for (uint32_t drawn = 0; improving->size > samples;) {
        const uint32_t position = dlm_random_below(&state->random, improving->size);
        if (!dlm_confirm_improving(state, position))
            continue;
        best = better(state, best, improving->items[position]);
        if (++drawn == samples)
            return best;
    }
    for (uint32_t position = improving->size; position--;)
        if (dlm_confirm_improving(state, position))
            best = better(state, best, improving->items[position]);
    return best;
}

/* Draws without replacement: tabu variables are set aside at the front of the list. */
dlm_var dlm_pick_flat(dlm_state *state, uint64_t tabu_length) {
    dlm_list *flat = &state->flat;
    for (uint32_t tabu = 0; tabu < flat->size;) {
        const uint32_t position = tabu + dlm_random_below(&state->random, flat->size - tabu);
        const dlm_var variable = flat->items[position];
        dlm_variable_state *record = &state->variables[variable];
        state->work += 3;
        if (record->score || !record->false_count || record->pinned) {
            record->in_flat = false;
            dlm_drop(flat, position);
        } else if (record->flipped_at && state->flips - record->flipped_at < tabu_length) {
            flat->items[position] = flat->items[tabu];
            flat->items[tabu++] = variable;
        } else {
            return variable;
        }
    }
    return 0;
}

dlm_var dlm_pick_oldest_in(dlm_state *state, uint32_t clause) {
    dlm_var oldest = 0;
    uint64_t flipped_at = UINT64_MAX;
    DLM_EACH_LITERAL(literal, state->formula, clause) {
        const dlm_variable_state *record = &state->variables[dlm_var_of(literal)];
        if (record->flipped_at < flipped_at && !record->pinned) {
            oldest = dlm_var_of(literal);
            flipped_at = record->flipped_at;
        }
    }
    state->work += dlm_clause_size(state->formula, clause);
    return oldest;
}

dlm_var dlm_pick_best_in(dlm_state *state, uint32_t clause) {
    dlm_var best = 0;
    DLM_EACH_LITERAL(literal, state->formula, clause)
        if (!state->variables[dlm_var_of(literal)].pinned)
            best = better(state, best, dlm_var_of(literal));
    state->work += dlm_clause_size(state->formula, clause);
    return best;
}
