/* DLM version 2 (Shang, 1997, fig. 6.4): after the first descent, it takes improving variables
 * from a list. It scales the multipliers only if asked to. */
#include "search/clauses/multipliers.h"
#include "search/clauses/rules/published.h"

typedef struct {
    dlm_published published;
    uint64_t kappa;
    dlm_scaling scaling;
} a2_rule;

static dlm_status prepare(void *self, dlm_state *state, dlm_setup *setup) {
    a2_rule *rule = self;
    rule->kappa = dlm_kappa_from(setup->options, state);
    rule->scaling = dlm_scaling_from(setup->options, 0, 2);
    return dlm_published_prepare(&rule->published, state, setup, 1);
}

static void step(void *self, dlm_state *state) {
    a2_rule *rule = self;
    const dlm_var variable = dlm_climb(&rule->published, state, state->iterations < rule->kappa);
    if (variable)
        dlm_flip(state, variable);
    else
        dlm_raise_multipliers(state, &state->false_hard, rule->published.step);
    if (dlm_scaling_is_due(&rule->scaling, state))
        dlm_scale_multipliers(state, 1 / rule->scaling.ratio, 1);
}

const dlm_rule dlm_rule_a2 = {.name = "a2",
                              .size = sizeof(a2_rule),
                              .prepare = prepare,
                              .base_weight = dlm_published_weight,
                              .step = step,
                              .release = dlm_published_release};
