/* DLM version 3 (Shang, 1997, fig. 6.5). Three additions to version 2 keep the multipliers small,
 * and so the Lagrangian smooth: flat moves cross a plateau without an ascent, a tabu list keeps
 * them from going back and forth, and all multipliers are scaled down now and then.
 *
 * The printed figure lacks the line that introduces the flat move. The tabu list binds only such
 * moves; binding improving ones too leaves the thesis's own instances unsolved. */
#include "sat/flips/multipliers.h"
#include "sat/flips/pick.h"
#include "sat/rules/published.h"

typedef struct {
    dlm_published published;
    uint64_t kappa, tabu_length, flat_limit;
    dlm_scaling scaling;
    uint64_t flat_moves; /* in a row */
} a3_rule;

static dlm_status prepare(void *self, dlm_state *state, dlm_setup *setup) {
    a3_rule *rule = self;
    rule->kappa = dlm_kappa_from(setup->options, state);
    rule->tabu_length = (uint64_t)dlm_given_or(setup->options->tabu_length, 50);
    rule->flat_limit = (uint64_t)dlm_given_or(setup->options->flat_limit, 50);
    rule->scaling = dlm_scaling_from(setup->options, 10000, 1.5);
    return dlm_published_prepare(&rule->published, state, setup, 0.5);
}

static void step(void *self, dlm_state *state) {
    a3_rule *rule = self;
    dlm_var variable = dlm_climb(&rule->published, state, state->iterations < rule->kappa);
    if (variable) {
        dlm_flip(state, variable);
        rule->flat_moves = 0;
    } else if (rule->flat_moves < rule->flat_limit &&
               (variable = dlm_pick_flat(state, rule->tabu_length))) {
        dlm_flip(state, variable);
        rule->flat_moves++;
    } else {
        dlm_raise_multipliers(state, &state->false_hard, rule->published.step);
        rule->flat_moves = 0;
    }
    if (dlm_scaling_is_due(&rule->scaling, state))
        dlm_scale_multipliers(state, 1 / rule->scaling.ratio, 1);
}

const dlm_rule dlm_rule_a3 = {.name = "a3",
                              .size = sizeof(a3_rule),
                              .prepare = prepare,
                              .base_weight = dlm_published_weight,
                              .step = step,
                              .release = dlm_published_release};
