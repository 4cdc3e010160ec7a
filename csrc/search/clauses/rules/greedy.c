/* Greedy DLM (Wah and Chang, fig. 8): every iteration flips the variable that leaves the least
 * Lagrangian, even if that is uphill, and then raises the multipliers of all false clauses. */
#include "search/clauses/multipliers.h"
#include "search/clauses/pick.h"
#include "search/clauses/rules/published.h"

static dlm_status prepare(void *self, dlm_state *state, dlm_setup *setup) {
    return dlm_published_prepare(self, state, setup, 1);
}

/* As in the figure, the lowest number wins among equals. */
static bool beats(const dlm_state *state, dlm_var variable, dlm_var best) {
    const int64_t score = state->variables[variable].score, held = state->variables[best].score;
    return !best || score > held || (score == held && variable < best);
}

static dlm_var steepest_descent(dlm_state *state) {
    dlm_var best = 0;
    for (uint32_t position = state->improving.size; position--;)
        if (dlm_confirm_improving(state, position) &&
            beats(state, state->improving.items[position], best))
            best = state->improving.items[position];
    return best;
}

/* No score is positive here, so the first zero ends the scan. */
static dlm_var mildest_ascent(dlm_state *state) {
    DLM_ASSERT(!state->improving.size);
    dlm_var best = 0;
    for (dlm_var variable = 1; variable <= state->variable_count; variable++) {
        state->work++;
        if (state->variables[variable].pinned || !beats(state, variable, best))
            continue;
        best = variable;
        if (state->variables[best].score == 0)
            break;
    }
    return best;
}

static void step(void *self, dlm_state *state) {
    const dlm_published *rule = self;
    dlm_var variable = steepest_descent(state);
    if (variable || (variable = mildest_ascent(state)))
        dlm_flip(state, variable);
    dlm_raise_multipliers(state, &state->false_hard, rule->step);
}

const dlm_rule dlm_rule_greedy = {.name = "greedy",
                                  .size = sizeof(dlm_published),
                                  .prepare = prepare,
                                  .base_weight = dlm_published_weight,
                                  .step = step,
                                  .release = dlm_published_release};
