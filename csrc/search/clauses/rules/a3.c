/* DLM version 3 (Shang, 1997, fig. 6.5). Three additions to version 2 keep the multipliers small,
 * and so the Lagrangian smooth: flat moves cross a plateau without an ascent, a tabu list keeps
 * them from going back and forth, and all multipliers are scaled down now and then.
 *
 * The printed figure lacks the line that introduces the flat move. Here it is the next variable in
 * the predefined order whose flip leaves the Lagrangian as it is, whether or not it is in a false
 * clause. The tabu list binds only such moves. Other readings leave the thesis's instances
 * unsolved. */
#include <stdlib.h>

#include "common/memory.h"
#include "search/clauses/multipliers.h"
#include "search/clauses/rules/published.h"

typedef struct {
    dlm_published published;
    uint64_t kappa, tabu_length, flat_limit;
    dlm_scaling scaling;
    uint64_t flat_moves; /* in a row */
    uint64_t *free_at;   /* by variable: the first iteration in which it is not tabu */

    /* A bit for each variable whose score may be zero. A score gets there only by way of the
     * state's list of improving variables, of which the first `noted` have their bits. */
    uint64_t *maybe_flat;
    size_t words;
    uint32_t noted;
    dlm_var last_flat;
} a3_rule;

static dlm_status prepare(void *self, dlm_state *state, dlm_setup *setup) {
    a3_rule *rule = self;
    const size_t variables = (size_t)state->index->variables + 1;
    rule->kappa = dlm_kappa_from(setup->options, state);
    rule->tabu_length = (uint64_t)dlm_given_or(setup->options->tabu_length, 50);
    rule->flat_limit = (uint64_t)dlm_given_or(setup->options->flat_limit, 50);
    rule->scaling = dlm_scaling_from(setup->options, 10000, 1.5);
    rule->words = variables / 64 + 1;
    DLM_TRY(DLM_RESIZE(rule->free_at, variables));
    DLM_TRY(DLM_RESIZE(rule->maybe_flat, rule->words));
    memset(rule->free_at, 0, variables * sizeof *rule->free_at);
    memset(rule->maybe_flat, 0xff, rule->words * sizeof *rule->maybe_flat);
    return dlm_published_prepare(&rule->published, state, setup, 0.5);
}

static void release(void *self) {
    a3_rule *rule = self;
    free(rule->free_at);
    free(rule->maybe_flat);
    dlm_published_release(&rule->published);
}

static dlm_var climb(a3_rule *rule, dlm_state *state) {
    for (uint32_t i = rule->noted; i < state->improving.size; i++)
        rule->maybe_flat[state->improving.items[i] / 64] |= UINT64_C(1)
                                                            << state->improving.items[i] % 64;
    const dlm_var variable = dlm_climb(&rule->published, state, state->iterations < rule->kappa);
    rule->noted = state->improving.size;
    return variable;
}

/* Goes once round the variables, from the one after the last flat move. */
static dlm_var next_flat(a3_rule *rule, dlm_state *state) {
    size_t word = rule->last_flat / 64;
    uint64_t wanted = ~UINT64_C(1) << rule->last_flat % 64;
    for (size_t left = rule->words + 1; left--; word = word + 1 < rule->words ? word + 1 : 0) {
        for (uint64_t bits = rule->maybe_flat[word] & wanted; bits; bits &= bits - 1) {
            const dlm_var variable = (dlm_var)(64 * word) + (dlm_var)__builtin_ctzll(bits);
            state->work += 2;
            if (!variable || variable > state->variable_count || state->variables[variable].score ||
                state->variables[variable].pinned)
                rule->maybe_flat[word] ^= bits & -bits;
            else if (rule->free_at[variable] <= state->iterations)
                return rule->last_flat = variable;
        }
        state->work += left % 2;
        wanted = UINT64_MAX;
    }
    return 0;
}

static void step(void *self, dlm_state *state) {
    a3_rule *rule = self;
    dlm_var variable = climb(rule, state);
    const bool is_flat =
        !variable && rule->flat_moves < rule->flat_limit && (variable = next_flat(rule, state));
    rule->flat_moves = is_flat ? rule->flat_moves + 1 : 0;
    if (variable) {
        dlm_flip(state, variable);
        rule->free_at[variable] = state->iterations + 1 + rule->tabu_length;
    } else {
        dlm_raise_multipliers(state, &state->false_hard, rule->published.step);
    }
    if (dlm_scaling_is_due(&rule->scaling, state))
        dlm_scale_multipliers(state, 1 / rule->scaling.ratio, 1);
}

const dlm_rule dlm_rule_a3 = {.name = "a3",
                              .size = sizeof(a3_rule),
                              .prepare = prepare,
                              .base_weight = dlm_published_weight,
                              .step = step,
                              .release = release};
