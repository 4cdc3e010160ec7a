/* DLM for MAX-SAT (Shang, 1997, fig. 6.11): version 2 on the weighted clauses, with a periodic
 * scaling of both the multipliers and the weights.
 *
 * The thesis has no hard clauses. Here they start as heavy as the heaviest soft one. */
#include <stdlib.h>

#include "common/memory.h"
#include "search/clauses/multipliers.h"
#include "search/clauses/rules/published.h"

#define HEAVIEST (DLM_WEIGHT_LIMIT / 4)

typedef struct {
    dlm_published published;
    uint64_t kappa;
    dlm_scaling scaling;
    double base_multiplier, base_weight; /* what a scaling leaves at least */
    uint64_t heaviest;                   /* of the formula's soft weights */
    double scale;                        /* from those to the state's */
    int32_t *sums;                       /* by clause, during a scaling */
} weighted_a2_rule;

static dlm_status prepare(void *self, dlm_state *state, dlm_setup *setup) {
    weighted_a2_rule *rule = self;
    const dlm_formula *formula = state->formula;
    DLM_TRY(dlm_published_prepare(&rule->published, state, setup, 1));
    rule->kappa = dlm_kappa_from(setup->options, state);
    rule->scaling = dlm_scaling_from(setup->options, 500, 2);
    rule->base_multiplier = dlm_given_or(setup->options->base_multiplier, 1) * setup->unit;
    rule->base_weight = dlm_given_or(setup->options->base_weight, 1) * setup->unit;
    rule->heaviest = 1;
    for (uint32_t clause = 0; clause < formula->clauses; clause++)
        if (formula->weights[clause] != DLM_HARD && formula->weights[clause] > rule->heaviest)
            rule->heaviest = formula->weights[clause];
    rule->scale = fmin(setup->unit, HEAVIEST / (double)rule->heaviest);
    return DLM_RESIZE(rule->sums, (size_t)formula->clauses + 1);
}

static int32_t first_weight(const void *self, const dlm_state *state, uint32_t clause) {
    const weighted_a2_rule *rule = self;
    const uint64_t weight = state->formula->weights[clause];
    return (int32_t)ceil((double)(weight == DLM_HARD ? rule->heaviest : weight) * rule->scale);
}

static void release(void *self) {
    weighted_a2_rule *rule = self;
    dlm_published_release(&rule->published);
    free(rule->sums);
}

static int32_t reduced(int32_t value, double ratio, double least) {
    DLM_ASSERT(value >= 0 && ratio >= 1);
    return (int32_t)fmin(fmax(least, value / ratio), HEAVIEST);
}

/* The state holds the sum of a weight and its multiplier. Clearing the multipliers parts them. */
static void scale_down(weighted_a2_rule *rule, dlm_state *state) {
    const double ratio = rule->scaling.ratio;
    for (uint32_t clause = 0; clause < state->clause_count; clause++)
        rule->sums[clause] = state->clauses[clause].weight;
    dlm_scale_multipliers(state, 0, 1);
    for (uint32_t clause = 0; clause < state->clause_count; clause++) {
        const int32_t weight = state->clauses[clause].weight;
        dlm_shift_weight(state, clause, reduced(weight, ratio, rule->base_weight) - weight);
        dlm_adjust_multiplier(state, clause,
                              reduced(rule->sums[clause] - weight, ratio, rule->base_multiplier));
    }
}

static void step(void *self, dlm_state *state) {
    weighted_a2_rule *rule = self;
    const dlm_var variable = dlm_climb(&rule->published, state, state->iterations < rule->kappa);
    if (variable) {
        dlm_flip(state, variable);
    } else {
        dlm_raise_multipliers(state, &state->false_hard, rule->published.step);
        dlm_raise_multipliers(state, &state->false_soft, rule->published.step);
    }
    if (dlm_scaling_is_due(&rule->scaling, state))
        scale_down(rule, state);
}

const dlm_rule dlm_rule_weighted_a2 = {.name = "a2",
                                       .weighted = true,
                                       .size = sizeof(weighted_a2_rule),
                                       .prepare = prepare,
                                       .base_weight = first_weight,
                                       .step = step,
                                       .release = release};
