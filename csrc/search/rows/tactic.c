#include "search/rows/tactic.h"

#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "search/rows/moves.h"

#define LONGEST_TABU 3 /* in flips; each iteration draws a length up to this */
#define STEP_OVERHEAD 10

void dlm_linear_restart(dlm_linear_state *state, const dlm_linear_tactic *tactic,
                        const dlm_value *values) {
    for (uint32_t number = 0; number < state->hard_count; number++)
        for (dlm_side_of_row side = 0; side < DLM_SIDES; side++)
            dlm_put_multiplier(&state->rows[number], side, 1);
    state->cost_factor = tactic->cost_multiplier * state->cost_scale;
    dlm_linear_assign(state, values);
}

dlm_status dlm_leave_bookmark(dlm_bookmark *bookmark, const dlm_linear_state *state) {
    DLM_TRY(DLM_RESIZE(bookmark->values, (size_t)state->variable_count + 1));
    DLM_TRY(DLM_RESIZE(bookmark->multipliers, (size_t)state->hard_count + 1));
    memcpy(bookmark->values, state->values, (size_t)state->variable_count + 1);
    for (uint32_t number = 0; number < state->hard_count; number++)
        for (dlm_side_of_row side = 0; side < DLM_SIDES; side++)
            bookmark->multipliers[number][side] = state->rows[number].multipliers[side];
    bookmark->cost_factor = state->cost_factor;
    return DLM_OK;
}

void dlm_resume_at(dlm_linear_state *state, const dlm_bookmark *bookmark) {
    for (uint32_t number = 0; number < state->hard_count; number++)
        for (dlm_side_of_row side = 0; side < DLM_SIDES; side++)
            dlm_put_multiplier(&state->rows[number], side, bookmark->multipliers[number][side]);
    state->cost_factor = bookmark->cost_factor;
    dlm_linear_assign(state, bookmark->values);
}

void dlm_bookmark_release(dlm_bookmark *bookmark) {
    free(bookmark->values);
    free(bookmark->multipliers);
}

static void halve_multipliers(dlm_linear_state *state) {
    state->cost_factor /= 2;
    for (uint32_t number = 0; number < state->hard_count; number++)
        for (dlm_side_of_row side = 0; side < DLM_SIDES; side++) {
            const uint32_t multiplier = state->rows[number].multipliers[side];
            if (multiplier > 1)
                dlm_set_row_multiplier(state, number, side, multiplier / 2);
        }
    state->work += state->hard_count;
}

/* "Cost less than the best model" is one more constraint, and has its multiplier like any other. */
static void ascend(dlm_linear_state *state, const dlm_linear_tactic *tactic, uint64_t to_beat) {
    for (dlm_row_kind kind = DLM_LONG_ROW; kind <= DLM_HARD_ROW; kind++)
        for (uint32_t i = 0; i < state->violated[kind].size; i++) {
            const uint32_t number = state->violated[kind].items[i];
            const dlm_row_state *row = &state->rows[number];
            const dlm_side_of_row side = row->activity > row->most ? DLM_EXCESS : DLM_LACK;
            if (row->multipliers[side] == DLM_MULTIPLIER_LIMIT)
                halve_multipliers(state);
            dlm_set_row_multiplier(state, number, side, row->multipliers[side] + 1);
        }
    if (state->cost >= to_beat && dlm_violated_count(state) <= tactic->patience)
        state->cost_factor += state->cost_scale;
    if (tactic->period && ++state->ascents % tactic->period == 0)
        halve_multipliers(state);
}

void dlm_linear_step(dlm_linear_state *state, const dlm_linear_tactic *tactic, uint64_t to_beat,
                     uint64_t flips) {
    const uint64_t tabu = 1 + dlm_random_below(&state->random, LONGEST_TABU);
    const dlm_horizon horizon = state->flips > tabu ? state->flips - tabu : 0;
    dlm_move move = dlm_descending_move(state, tactic->undoes ? UINT64_MAX : horizon);
    if (!move.first) {
        ascend(state, tactic, to_beat);
        move = dlm_repairing_move(state, horizon, tactic->pairs && flips > 1);
    }
    dlm_linear_flip(state, move.first);
    if (move.second)
        dlm_linear_flip(state, move.second);
    state->iterations++;
    state->work += STEP_OVERHEAD;
}
