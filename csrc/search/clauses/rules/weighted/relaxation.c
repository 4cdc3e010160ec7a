#include "search/clauses/rules/weighted/relaxation.h"

#include "search/clauses/multipliers.h"
#include "search/clauses/pick.h"

#define GROWTH 1.001
#define LARGEST_FACTOR 4096
#define LARGEST_LAG 1.02
#define DECAY 0.7

dlm_relaxation dlm_begin_relaxation(const dlm_relaxation_settings *settings,
                                    const dlm_soft_clauses *objective, dlm_state *state) {
    const double factor = settings->objective_step ? settings->objective_step : 1;
    if (settings->objective_step)
        dlm_weigh_objective(objective, state, factor);
    return (dlm_relaxation){.settings = settings, .factor = factor, .applied = factor};
}

/* A change of the objective's multiplier visits every soft clause. So it waits until the search has
 * done as much work as that takes, and meanwhile may run only a little ahead. */
static void raise_objective(dlm_relaxation *relaxation, const dlm_soft_clauses *objective,
                            dlm_state *state) {
    if (relaxation->factor < LARGEST_LAG * relaxation->applied)
        relaxation->factor = GROWTH * (relaxation->factor + relaxation->settings->objective_step);
    if (state->work - relaxation->applied_at < 4 * (uint64_t)objective->soft.size)
        return;
    if (relaxation->factor > LARGEST_FACTOR) {
        relaxation->factor /= 2;
        dlm_scale_multipliers(state, 0.5, 1);
    }
    dlm_weigh_objective(objective, state, relaxation->factor);
    relaxation->applied = relaxation->factor;
    relaxation->applied_at = state->work;
}

/* A long list of false clauses is only sampled, so a rise costs the same on any formula. */
static void raise_soft_clauses(const dlm_relaxation_settings *settings,
                               const dlm_soft_clauses *objective, dlm_state *state) {
    const dlm_list *soft = &state->false_soft;
    const bool sampled = soft->size > 4 * DLM_SAMPLES;
    for (uint32_t i = 0; i < (sampled ? 4 * DLM_SAMPLES : soft->size); i++) {
        const uint32_t clause = sampled ? dlm_random_item(state, soft) : soft->items[i];
        const int32_t step =
            dlm_soft_weight(objective, state->formula, clause, settings->soft_step);
        dlm_adjust_multiplier(state, clause, step + (int32_t)(settings->even_step * DLM_UNIT));
    }
}

static void ascend(dlm_relaxation *relaxation, const dlm_soft_clauses *objective, dlm_state *state,
                   uint64_t bound) {
    const dlm_relaxation_settings *settings = relaxation->settings;
    dlm_raise_multipliers(state, &state->false_hard, (int32_t)(settings->hard_step * DLM_UNIT));
    if (settings->objective_step && state->cost >= bound)
        raise_objective(relaxation, objective, state);
    else if (!settings->objective_step && !state->false_hard.size)
        raise_soft_clauses(settings, objective, state);
    if (settings->period && ++relaxation->ascents >= settings->period) {
        relaxation->ascents = 0;
        dlm_scale_multipliers(state, DECAY, 1);
    }
}

static dlm_var pick_repair(dlm_state *state, double noise) {
    const uint32_t clause =
        dlm_random_item(state, state->false_hard.size ? &state->false_hard : &state->false_soft);
    if (!dlm_chance(state, noise))
        return dlm_pick_best_in(state, clause);
    const uint32_t place =
        dlm_random_below(&state->random, dlm_clause_size(state->formula, clause));
    return dlm_var_of(dlm_clause_begin(state->formula, clause)[place]);
}

void dlm_relaxation_step(dlm_relaxation *relaxation, const dlm_soft_clauses *objective,
                         dlm_state *state, uint64_t bound) {
    dlm_var variable = dlm_pick_best(state, DLM_SAMPLES);
    if (!variable) {
        ascend(relaxation, objective, state, bound);
        variable = pick_repair(state, relaxation->settings->noise);
    }
    dlm_flip(state, variable);
}
