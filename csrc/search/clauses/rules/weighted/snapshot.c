#include "search/clauses/rules/weighted/snapshot.h"

#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "search/clauses/multipliers.h"

dlm_status dlm_reserve_snapshot(dlm_snapshot *snapshot, const dlm_formula *formula) {
    DLM_TRY(DLM_RESIZE(snapshot->values, (size_t)formula->variables + 1));
    return DLM_RESIZE(snapshot->weights, (size_t)formula->clauses + 1);
}

void dlm_release_snapshot(dlm_snapshot *snapshot) {
    free(snapshot->values);
    free(snapshot->weights);
}

void dlm_save_snapshot(dlm_snapshot *snapshot, dlm_state *state) {
    DLM_ASSERT(snapshot->values && snapshot->weights);
    memcpy(snapshot->values, state->values, (size_t)state->variable_count + 1);
    for (uint32_t clause = 0; clause < state->clause_count; clause++)
        snapshot->weights[clause] = state->clauses[clause].weight;
    state->work += state->clause_count;
}

void dlm_restore_multipliers(const dlm_snapshot *snapshot, dlm_state *state) {
    DLM_ASSERT(!state->adjustment_count);
    for (uint32_t clause = 0; clause < state->clause_count; clause++) {
        const int32_t multiplier = snapshot->weights[clause] - state->clauses[clause].weight;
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
