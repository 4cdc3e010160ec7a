#include "sat/rules/adaptive/descent.h"

#include "sat/multipliers.h"
#include "sat/pick.h"

#define FIRST_PERIOD 8
#define SHORTEST_PERIOD 2
#define LONGEST_PERIOD 200
#define GAIN 1e-4

dlm_descent dlm_begin_descent(const dlm_descent_settings *settings) {
    return (dlm_descent){.settings = settings, .period = FIRST_PERIOD};
}

/* Additive decay (Thornton et al., 2004) has a sharp threshold that differs by formula. Decay too
 * often, and the search freezes into a cycle over a few variables; too seldom, and it boils, far
 * from any solution. It does best on the edge between the two, where about a fifth of the
 * descending flips go to a variable that has rested for half as many flips as there are variables.
 * So the period is steered toward that share, and the search melts and cools by itself. */
static void regulate(dlm_descent *descent, const dlm_state *state, dlm_var variable) {
    const uint64_t rest = state->flips - state->variables[variable].flipped_at;
    const double mobile = rest > state->variable_count / 2;
    const double period = descent->period * (1 + GAIN * (descent->settings->mobility - mobile));
    if (period >= SHORTEST_PERIOD && period <= LONGEST_PERIOD)
        descent->period = period;
}

static void ascend(dlm_descent *descent, dlm_state *state) {
    const dlm_descent_settings *settings = descent->settings;
    for (uint32_t i = 0; i < state->false_hard.size; i++) {
        const uint32_t clause = state->false_hard.items[i];
        const int32_t multiplier = state->clauses[clause].weight - DLM_UNIT;
        const int32_t rise = settings->step + (int32_t)(settings->growth * multiplier);
        dlm_adjust_multiplier(state, clause, rise);
    }
    descent->rises++;
    descent->mass += (double)state->false_hard.size * settings->step / DLM_UNIT;
}

static void decay(dlm_descent *descent, dlm_state *state) {
    const dlm_descent_settings *settings = descent->settings;
    if (settings->mobility) {
        if (descent->rises >= descent->period) {
            descent->rises -= descent->period;
            dlm_lower_multipliers(state, settings->step);
        }
    } else if (settings->period ? descent->rises >= settings->period
                                : descent->mass > settings->mean * state->clause_count) {
        descent->rises = 0;
        descent->mass *= settings->factor;
        /* Flat moves need ties, which whole steps keep. */
        dlm_scale_multipliers(state, settings->factor, settings->flat_limit ? settings->step : 1);
    }
}

static void kick(dlm_state *state) {
    const dlm_var variable = dlm_pick_oldest_in(state, dlm_random_item(state, &state->false_hard));
    if (variable)
        dlm_flip_and_bar(state, variable);
}

void dlm_descend(dlm_descent *descent, dlm_state *state) {
    const dlm_descent_settings *settings = descent->settings;
    dlm_var variable = dlm_pick_best(state, DLM_SAMPLES);
    if (variable) {
        if (settings->mobility)
            regulate(descent, state, variable);
        dlm_flip(state, variable);
        descent->flat_moves = 0;
    } else if (descent->flat_moves < settings->flat_limit &&
               dlm_chance(state, settings->flat_chance) &&
               (variable = dlm_pick_flat(state, settings->tabu_length))) {
        dlm_flip(state, variable);
        descent->flat_moves++;
    } else {
        ascend(descent, state);
        decay(descent, state);
        if (dlm_chance(state, settings->kick_chance))
            kick(state);
        descent->flat_moves = 0;
    }
}
