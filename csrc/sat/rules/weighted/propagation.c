#include "sat/rules/weighted/propagation.h"

#define LONGEST_MOVE 30
#define CLAUSES_TRIED 8 /* the latest to have become false */
#define MOST_CHOICES 2
#define LEAST_SCORE (-2 * DLM_UNIT)

static dlm_var implied_by(dlm_state *state, uint32_t clause, uint64_t began) {
    const uint32_t size = dlm_clause_size(state->formula, clause);
    uint32_t choices = 0;
    dlm_var best = 0;
    int64_t best_score = LEAST_SCORE - 1;
    DLM_EACH_LITERAL(literal, state->formula, clause) {
        const dlm_variable_state *record = &state->variables[dlm_var_of(literal)];
        const bool unflipped = record->flipped_at <= began && !record->pinned;
        choices += unflipped;
        if (unflipped && record->score > best_score) {
            best = dlm_var_of(literal);
            best_score = record->score;
        }
    }
    state->work += size;
    return choices < size && choices <= MOST_CHOICES ? best : 0;
}

dlm_var dlm_pick_implied(dlm_state *state, uint64_t began) {
    DLM_ASSERT(began <= state->flips);
    const dlm_list *broken = &state->false_hard;
    dlm_var variable = 0;
    if (state->flips - began <= LONGEST_MOVE)
        for (uint32_t i = 1; !variable && i <= broken->size && i <= CLAUSES_TRIED; i++)
            variable = implied_by(state, broken->items[broken->size - i], began);
    return variable;
}
