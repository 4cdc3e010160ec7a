/* The search for cuts as a rule. Its turns lengthen by iterative deepening. It moves on a state of
 * its own, and only hands its gains to the best assignment of the flip state. */
#include "search/clauses/rules/rule.h"
#include "common/schedule.h"
#include "search/quadratic/population.h"

#define FIRST_TURN 2000000
#define FIRST_TURN_PER_LITERAL 60
#define TURNS_PER_LENGTH 2

typedef struct {
    dlm_population population;
    dlm_combiner combiner;
    uint64_t turns;
    bool is_cooling;
} cut_rule;

static dlm_status prepare(void *self, dlm_state *state, dlm_setup *setup) {
    cut_rule *rule = self;
    rule->turns = rule->is_cooling = 0;
    DLM_TRY(dlm_prepare_population(&rule->population, state->formula));
    rule->population.gives_slack = !dlm_leaves_out(setup->options, "slack");
    return dlm_reserve_combiner(&rule->combiner, state->formula);
}

static void step(void *self, dlm_state *state) {
    cut_rule *rule = self;
    const uint64_t first =
        FIRST_TURN + FIRST_TURN_PER_LITERAL * (uint64_t)dlm_literal_count(state->formula);
    if (!rule->is_cooling)
        dlm_begin_population(&rule->population, state,
                             dlm_deepened_length(first, TURNS_PER_LENGTH, rule->turns++));
    rule->is_cooling = dlm_population_step(&rule->population, &rule->combiner, state);
}

static dlm_status advise(void *self, dlm_state *state, dlm_advice advice) {
    if (advice.values)
        dlm_combine(&((cut_rule *)self)->combiner, state, advice.values);
    return DLM_OK;
}

/* It has no multipliers, and no one assignment but the best. */
static bool sample(const void *self, const dlm_state *state, dlm_sample *point) {
    const double cost = (double)state->best.cost;
    *point =
        (dlm_sample){.summary = {.lagrangian = cost, .objective = cost}, .cost = state->best.cost};
    for (uint32_t clause = 0; clause < state->clause_count; clause++)
        point->false_clauses += !dlm_clause_holds(state->formula, clause, state->best.values);
    return ((const cut_rule *)self)->turns;
}

static void release(void *self) {
    cut_rule *rule = self;
    dlm_release_population(&rule->population);
    dlm_release_combiner(&rule->combiner);
}

const dlm_rule dlm_rule_cut = {"cut", true,   sizeof(cut_rule), prepare, dlm_unit_weight,
                               step,  advise, sample,           release};
