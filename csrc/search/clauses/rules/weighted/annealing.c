#include "search/clauses/rules/weighted/annealing.h"

#include <math.h>

#include "search/clauses/multipliers.h"

#define HOT_RATE 0.05
#define COOL_RATE 0.015
#define LAST_RATE 0.001
#define QUENCH 0.05
#define ADAPTATION 1.01
#define TRIALS_PER_ADAPTATION 2048
#define FROZEN 12 /* a move uphill by this many temperatures is never made */

#define HARD_STEP ((int32_t)(DLM_UNIT * 0.125))
#define SWEEPS_PER_DECAY 16
#define DECAY 0.95

dlm_annealing dlm_begin_annealing(const dlm_state *state, uint64_t length, bool cool) {
    DLM_ASSERT(length > 0);
    return (dlm_annealing){.temperature = DLM_UNIT / (cool ? 8 : 3),
                           .first_rate = cool ? COOL_RATE : HOT_RATE,
                           .began = state->work,
                           .length = length};
}

/* The rate falls as a cube, which stays long at low values much as a geometric schedule does. The
 * last part of the turn is a quench. */
static void adapt_temperature(dlm_annealing *annealing, const dlm_state *state) {
    const double left =
        1 - (1 + QUENCH) * (double)(state->work - annealing->began) / (double)annealing->length;
    const double rate = left > 0 ? LAST_RATE + annealing->first_rate * left * left * left : 0;
    if (annealing->uphill_moves < rate * annealing->trials)
        annealing->temperature = fmin(annealing->temperature * ADAPTATION, DLM_WEIGHT_LIMIT);
    else
        annealing->temperature = fmax(annealing->temperature / ADAPTATION, 1.0 / FROZEN);
    annealing->trials = annealing->uphill_moves = 0;
}

static void end_sweep(dlm_annealing *annealing, dlm_state *state) {
    annealing->last = 0;
    dlm_raise_multipliers(state, &state->false_hard, HARD_STEP);
    if (++annealing->sweeps % SWEEPS_PER_DECAY == 0)
        dlm_scale_multipliers(state, DECAY, 1);
}

static bool accepts(const dlm_annealing *annealing, dlm_state *state, int64_t increase) {
    DLM_ASSERT(increase > 0 && annealing->temperature > 0);
    if ((double)increase >= FROZEN * annealing->temperature)
        return false;
    state->work += 2;
    return dlm_random_accepts(&state->random, (double)increase, annealing->temperature);
}

/* Tries variables until one is flipped. Not every flat move is made, or sweeps could cycle. */
void dlm_annealing_step(dlm_annealing *annealing, dlm_state *state) {
    DLM_ASSERT(annealing->last <= state->variable_count);
    while (annealing->trials < TRIALS_PER_ADAPTATION) {
        if (annealing->last == state->variable_count)
            end_sweep(annealing, state);
        const dlm_var variable = ++annealing->last;
        const int64_t score = state->variables[variable].score;
        annealing->trials++;
        state->work++;
        if (score > 0 ||
            (score == 0 ? dlm_chance(state, 0.9) : accepts(annealing, state, -score))) {
            annealing->uphill_moves += score < 0;
            dlm_flip(state, variable);
            return;
        }
    }
    adapt_temperature(annealing, state);
}
