#include "sat/linear/tactic.h"

#include "sat/linear/moves.h"

#define LONGEST_TABU 3 /* in flips; each iteration draws a length up to this */
#define STEP_OVERHEAD 10

void dlm_linear_restart(dlm_linear_state *state, const dlm_linear_tactic *tactic,
                        const dlm_value *values) {
    for (uint32_t number = 0; number < state->hard_count; number++) {
        state->rows[number].multiplier = 1;
        state->rows[number].factor = state->rows[number].scale;
    }
    state->cost_factor = tactic->cost_multiplier * state->cost_scale;
    dlm_linear_assign(state, values);
}

static void halve_multipliers(dlm_linear_state *state) {
    state->cost_factor /= 2;
    for (uint32_t number = 0; number < state->hard_count; number++)
        if (state->rows[number].multiplier > 1)
            dlm_set_row_multiplier(state, number, state->rows[number].multiplier / 2);
    state->work += state->hard_count;
}

/* "Cost less than the best model" is one more constraint, and has its multiplier like any other. */
static void ascend(dlm_linear_state *state, const dlm_linear_tactic *tactic, uint64_t to_beat) {
    for (dlm_row_kind kind = DLM_LONG_ROW; kind <= DLM_HARD_ROW; kind++)
        for (uint32_t i = 0; i < state->violated[kind].size; i++) {
            const uint32_t number = state->violated[kind].items[i];
            if (state->rows[number].multiplier == DLM_MULTIPLIER_LIMIT)
                halve_multipliers(state);
            dlm_set_row_multiplier(state, number, state->rows[number].multiplier + 1);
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
    dlm_move move = dlm_descending_move(state, horizon);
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
