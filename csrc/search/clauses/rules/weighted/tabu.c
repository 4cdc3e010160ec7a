#include "search/clauses/rules/weighted/tabu.h"

#define VARIABLES_PER_TENURE 15 /* at the longest */
#define LEAST_TENURE 3
#define FLIPS_PER_TENURE 100 /* on average, before another is drawn */

/* A variable whose age passes this many flips per variable is flipped whatever it costs. */
#define AGE_LIMIT 20

void dlm_tabu_step(uint32_t *tenure, dlm_state *state) {
    DLM_ASSERT(!state->false_hard.size && state->variable_count <= DLM_MOST_TABU_VARIABLES);
    const uint32_t variables = state->variable_count;
    if (!*tenure || dlm_random_below(&state->random, FLIPS_PER_TENURE) == 0)
        *tenure =
            LEAST_TENURE + dlm_random_below(&state->random, 1 + variables / VARIABLES_PER_TENURE);
    const uint64_t age_limit = AGE_LIMIT * (uint64_t)variables;
    dlm_var variable = 1 + dlm_random_below(&state->random, variables), best = variable;
    int64_t best_score = INT64_MIN;
    for (uint32_t left = variables; left--; variable = variable == variables ? 1 : variable + 1) {
        const dlm_variable_state *record = &state->variables[variable];
        const uint64_t age = state->flips - record->flipped_at;
        if (age > age_limit) {
            best = variable;
            break;
        }
        if (record->score > best_score && age >= *tenure) {
            best = variable;
            best_score = record->score;
        }
    }
    state->work += variables / 2;
    dlm_flip(state, best);
}
