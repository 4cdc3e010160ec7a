/* The search for covers as a rule. It moves on a state of its own, and only hands its gains to the
 * best assignment of the flip state. */
#include "search/clauses/rules/rule.h"
#include "search/cover/exchange.h"

typedef struct {
    dlm_exchange exchange;
    dlm_combiner combiner;
} cover_rule;

static dlm_status prepare(void *self, dlm_state *state, dlm_setup *setup) {
    cover_rule *rule = self;
    DLM_TRY(dlm_prepare_exchange(&rule->exchange, state->index));
    rule->exchange.keeps_regions = !dlm_leaves_out(setup->options, "regions");
    rule->exchange.has_missed = true;
    return dlm_reserve_combiner(&rule->combiner, state->formula);
}

static void step(void *self, dlm_state *state) {
    cover_rule *rule = self;
    dlm_exchange_step(&rule->exchange, &rule->combiner, state);
}

static dlm_status advise(void *self, dlm_state *state, dlm_advice advice) {
    cover_rule *rule = self;
    rule->exchange.has_missed = true;
    if (advice.values)
        dlm_combine(&rule->combiner, state, advice.values);
    return advice.reduced
               ? dlm_price_core(&rule->exchange.core, state, advice.reduced, advice.bound)
               : DLM_OK;
}

static bool sample(const void *self, const dlm_state *state, dlm_sample *point) {
    const cover_rule *rule = self;
    if (rule->exchange.phases)
        *point = dlm_sample_exchange(&rule->exchange, state);
    return rule->exchange.phases;
}

static void release(void *self) {
    cover_rule *rule = self;
    dlm_release_exchange(&rule->exchange);
    dlm_release_combiner(&rule->combiner);
}

const dlm_rule dlm_rule_cover = {
    "cover", true, sizeof(cover_rule), prepare, dlm_unit_weight, step, advise, sample, release};
