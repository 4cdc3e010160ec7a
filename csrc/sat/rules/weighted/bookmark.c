#include "sat/rules/weighted/bookmark.h"

#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "sat/multipliers.h"

dlm_status dlm_reserve_bookmark(dlm_bookmark *bookmark, const dlm_formula *formula) {
    DLM_TRY(DLM_RESIZE(bookmark->values, (size_t)formula->variables + 1));
    return DLM_RESIZE(bookmark->weights, (size_t)formula->clauses + 1);
}

void dlm_release_bookmark(dlm_bookmark *bookmark) {
    free(bookmark->values);
    free(bookmark->weights);
}

void dlm_save_bookmark(dlm_bookmark *bookmark, dlm_state *state) {
    memcpy(bookmark->values, state->values, (size_t)state->variable_count + 1);
    for (uint32_t clause = 0; clause < state->clause_count; clause++)
        bookmark->weights[clause] = state->clauses[clause].weight;
    state->work += state->clause_count;
}

void dlm_restore_multipliers(const dlm_bookmark *bookmark, dlm_state *state) {
    for (uint32_t clause = 0; clause < state->clause_count; clause++) {
        const int32_t multiplier = bookmark->weights[clause] - state->clauses[clause].weight;
        if (multiplier)
            dlm_adjust_multiplier(state, clause, multiplier);
    }
    state->work += state->clause_count;
}

bool dlm_flip_toward(dlm_state *state, const dlm_value *values, dlm_var *last) {
    while (*last < state->variable_count) {
        const dlm_var variable = ++*last;
        if (state->values[variable] != values[variable]) {
            dlm_flip(state, variable);
            return true;
        }
    }
    return false;
}
