#include "search/clauses/rules/adaptive/descent.h"

#include "search/clauses/multipliers.h"
#include "search/clauses/pick.h"

#define FIRST_PERIOD 8
#define SHORTEST_PERIOD 2
#define LONGEST_PERIOD 200
#define GAIN 1e-4

dlm_descent dlm_begin_descent(dlm_descent_settings settings) {
    return (dlm_descent){.settings = settings, .period = FIRST_PERIOD};
}

/* Additive decay (Thornton et al., 2004) has a sharp threshold that differs by formula. Decay too
 * often, and the search cycles over a few variables; too seldom, and it stays far from any
 * solution. It does best in between, where about a fifth of the descending flips go to an old
 * variable: one whose age, in flips, is over half the number of variables. So the period is
 * adapted toward that share. */
static void adapt_period(dlm_descent *descent, const dlm_state *state, dlm_var variable) {
    const uint64_t age = state->flips - state->variables[variable].flipped_at;
    const double is_old = age > state->variable_count / 2;
    const double period = descent->period * (1 + GAIN * (descent->settings.old_share - is_old));
    if (period >= SHORTEST_PERIOD && period <= LONGEST_PERIOD)
        descent->period = period;
}

static void decay(dlm_descent *descent, dlm_state *state) {
    const dlm_descent_settings *settings = &descent->settings;
    if (settings->mean_limit) {
        descent->sum += (double)state->false_hard.size * settings->step / DLM_UNIT;
        if (descent->sum > settings->mean_limit * state->clause_count) {
            descent->sum /= 2;
            /* Flat moves need ties, which whole steps keep. */
            dlm_scale_multipliers(state, 0.5, settings->flat_limit ? settings->step : 1);
        }
    } else if (++descent->ascents >= descent->period) {
        descent->ascents -= descent->period;
        dlm_lower_multipliers(state, settings->step);
    }
}

/* The outline is that of the thesis's version 3, but the descent is steepest. */
void dlm_descent_step(dlm_descent *descent, dlm_state *state) {
    DLM_ASSERT(descent->settings.step > 0);
    DLM_ASSERT(SHORTEST_PERIOD <= descent->period && descent->period <= LONGEST_PERIOD);
    const dlm_descent_settings *settings = &descent->settings;
    dlm_var variable = dlm_pick_best(state, DLM_SAMPLES);
    if (variable) {
        if (settings->old_share)
            adapt_period(descent, state, variable);
        dlm_flip(state, variable);
        descent->flat_moves = 0;
    } else if (descent->flat_moves < settings->flat_limit &&
               (variable = dlm_pick_flat(state, settings->flat_limit))) {
        dlm_flip(state, variable);
        descent->flat_moves++;
    } else {
        dlm_raise_multipliers(state, &state->false_hard, settings->step);
        decay(descent, state);
        descent->flat_moves = 0;
    }
}
