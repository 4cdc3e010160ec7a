/* DLM version 1 (Shang, 1997, fig. 6.3): hill-climbing, with an ascent at each local minimum. */
#include "search/clauses/multipliers.h"
#include "search/clauses/pick.h"
#include "search/clauses/rules/published.h"

typedef struct {
    dlm_published published;
    uint64_t theta;
} a1_rule;

static dlm_status prepare(void *self, dlm_state *state, dlm_setup *setup) {
    a1_rule *rule = self;
    rule->theta = (uint64_t)dlm_given_or(setup->options->theta, 10);
    return dlm_published_prepare(&rule->published, state, setup, 1);
}

/* The thesis leaves the order open. A fixed one can cycle, so this starts at a random clause. */
static dlm_var first_improving_in_false_clauses(dlm_state *state) {
    const dlm_list *clauses = &state->false_hard;
    uint32_t position = dlm_random_below(&state->random, clauses->size);
    for (uint32_t seen = 0; seen < clauses->size; seen++) {
        state->work += dlm_clause_size(state->formula, clauses->items[position]);
        DLM_EACH_LITERAL(literal, state->formula, clauses->items[position])
            if (dlm_improves(state, dlm_var_of(literal)))
                return dlm_var_of(literal);
        position = position + 1 < clauses->size ? position + 1 : 0;
    }
    return 0;
}

static void step(void *self, dlm_state *state) {
    a1_rule *rule = self;
    const dlm_var variable = state->false_hard.size <= rule->theta
                                 ? first_improving_in_false_clauses(state)
                                 : dlm_climb(&rule->published, state, true);
    if (variable)
        dlm_flip(state, variable);
    else
        dlm_raise_multipliers(state, &state->false_hard, rule->published.step);
}

const dlm_rule dlm_rule_a1 = {.name = "a1",
                              .size = sizeof(a1_rule),
                              .prepare = prepare,
                              .base_weight = dlm_published_weight,
                              .step = step,
                              .release = dlm_published_release};
