#include "sat/multipliers.h"
#include "sat/pick.h"
#include "sat/rules/tactics.h"

void dlm_descend(dlm_descent *descent, dlm_state *state) {
    const dlm_descent_settings *settings = &descent->settings;
    dlm_var variable = dlm_pick_best(state, DLM_SAMPLES);
    if (!variable && dlm_random_unit(&state->random) < settings->flat_chance)
        variable = dlm_pick_flat(state, 0);
    if (variable) {
        dlm_flip(state, variable);
        return;
    }
    dlm_raise_multipliers(state, &state->false_hard, settings->step);
    if (++descent->rises % settings->period == 0)
        dlm_lower_multipliers(state, settings->step);
}
