#include "search/clauses/pick.h"

/* The best variable so far. The comparison has no branch, since its outcome is hard to guess. */
typedef struct {
    dlm_var variable;
    int64_t score;
    uint64_t flipped_at;
} candidate;

#define NO_CANDIDATE ((candidate){.score = INT64_MIN})

static inline void compare(candidate *best, const dlm_state *state, dlm_var variable) {
    const dlm_variable_state *record = &state->variables[variable];
    const bool wins = record->score + (record->flipped_at < best->flipped_at) > best->score;
    const uint64_t mask = -(uint64_t)wins;
    best->variable ^= (best->variable ^ variable) & (uint32_t)mask;
    best->score ^= (best->score ^ record->score) & (int64_t)mask;
    best->flipped_at ^= (best->flipped_at ^ record->flipped_at) & mask;
}

dlm_var dlm_pick_first(dlm_state *state) {
    DLM_ASSERT(!state->breaks_only);
    while (state->improving.size)
        if (dlm_confirm_improving(state, 0))
            return state->improving.items[0];
    return 0;
}

/* As dlm_confirm_improving at every position, without a branch. */
static void purge_improving(dlm_state *state) {
    uint32_t *const improving = state->improving.items, *const flat = state->flat.items;
    uint32_t kept = 0, flats = state->flat.size;
    for (uint32_t position = 0, size = state->improving.size; position < size; position++) {
        const dlm_var variable = improving[position];
        dlm_variable_state *record = &state->variables[variable];
        const bool improves = (record->score > 0) & !record->pinned;
        const bool turns_flat = (record->score == 0) & (record->false_count > 0) & !record->in_flat;
        improving[kept] = flat[flats] = variable;
        kept += improves;
        flats += turns_flat;
        record->in_improving = improves;
        record->in_flat |= turns_flat;
    }
    state->work += 2 * state->improving.size;
    state->improving.size = kept;
    state->flat.size = flats;
    DLM_ASSERT(flats <= state->variable_count);
}

dlm_var dlm_pick_best(dlm_state *state, uint32_t samples) {
    DLM_ASSERT(samples > 0 && !state->breaks_only);
    const dlm_list *improving = &state->improving;
    candidate best = NO_CANDIDATE;
    for (uint32_t drawn = 0; improving->size > samples;) {
        const uint32_t position = dlm_random_below(&state->random, improving->size);
        if (!dlm_confirm_improving(state, position))
            continue;
        compare(&best, state, improving->items[position]);
        if (++drawn == samples)
            return best.variable;
    }
    purge_improving(state);
    for (uint32_t position = 0; position < improving->size; position++)
        compare(&best, state, improving->items[position]);
    return best.variable;
}

/* Draws without replacement: tabu variables are set aside at the front of the list. */
dlm_var dlm_pick_flat(dlm_state *state, uint64_t tabu_length) {
    DLM_ASSERT(!state->improving.size);
    dlm_list *flat = &state->flat;
    for (uint32_t tabu = 0; tabu < flat->size;) {
        const uint32_t position = tabu + dlm_random_below(&state->random, flat->size - tabu);
        const dlm_var variable = flat->items[position];
        dlm_variable_state *record = &state->variables[variable];
        state->work += 3;
        DLM_ASSERT(record->in_flat);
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

dlm_var dlm_pick_best_in(dlm_state *state, uint32_t clause) {
    DLM_ASSERT(clause < state->clause_count);
    candidate best = NO_CANDIDATE;
    DLM_EACH_LITERAL(literal, state->formula, clause)
        if (!state->variables[dlm_var_of(literal)].pinned)
            compare(&best, state, dlm_var_of(literal));
    state->work += dlm_clause_size(state->formula, clause);
    return best.variable;
}
