/* Ways to choose a variable. Each returns 0 if none qualifies, and never a pinned one. */
#ifndef DLM_PICK_H
#define DLM_PICK_H

#include "search/clauses/state.h"

/* The first improving variable in the list. */
dlm_var dlm_pick_first(dlm_state *state);

/* The improving variable with the highest score, the longest unflipped among equals. A list of
 * more than `samples` is only sampled, so the cost does not grow with the formula. */
dlm_var dlm_pick_best(dlm_state *state, uint32_t samples);

/* A random variable of a false clause whose flip leaves the Lagrangian as it is, and which is not
 * among the last `tabu_length` flips. Only for use when no variable improves. */
dlm_var dlm_pick_flat(dlm_state *state, uint64_t tabu_length);

/* The clause's variable with the highest score, the longest unflipped among equals. */
dlm_var dlm_pick_best_in(dlm_state *state, uint32_t clause);

static inline bool dlm_improves(const dlm_state *state, dlm_var variable) {
    return state->variables[variable].score > 0 && !state->variables[variable].pinned;
}

/* Due when a variable that was taken out of `improving` turns out not to improve. */
static inline void dlm_demote(dlm_state *state, dlm_var variable) {
    DLM_ASSERT(state->variables[variable].in_improving);
    dlm_variable_state *record = &state->variables[variable];
    record->in_improving = false;
    if (record->score == 0 && record->false_count && !record->in_flat) {
        record->in_flat = true;
        dlm_push(&state->flat, variable);
    }
}

/* Whether the variable at this position of `improving` belongs there. If not, it is dropped. */
static inline bool dlm_confirm_improving(dlm_state *state, uint32_t position) {
    DLM_ASSERT(position < state->improving.size);
    const dlm_var variable = state->improving.items[position];
    state->work += 2;
    if (dlm_improves(state, variable))
        return true;
    dlm_drop(&state->improving, position);
    dlm_demote(state, variable);
    return false;
}

#endif
