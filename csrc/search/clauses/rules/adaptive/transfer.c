#include "search/clauses/rules/adaptive/transfer.h"

#include "search/clauses/multipliers.h"
#include "search/clauses/pick.h"

#define NO_CLAUSE UINT32_MAX
#define RANDOM_SOURCE_CHANCE 0.03 /* moves weight between distant parts of the formula */
#define RANDOM_SOURCE_TRIES 50
#define NEIGHBOURS_PER_LITERAL 128 /* bounds the cost where a literal is in most clauses */
#define SHARE_OF_BASE 0.175
#define SHARE_OF_WEIGHT 0.075

/* The heaviest true clause that shares a literal with this one and has its base weight or more. */
static uint32_t heaviest_neighbour(dlm_state *state, uint32_t clause) {
    uint32_t source = NO_CLAUSE;
    int32_t most = DLM_UNIT - 1;
    DLM_EACH_LITERAL(literal, state->formula, clause) {
        dlm_span list = state->index->lists[literal];
        if (list.size > NEIGHBOURS_PER_LITERAL) {
            list.start += dlm_random_below(&state->random, list.size - NEIGHBOURS_PER_LITERAL + 1);
            list.size = NEIGHBOURS_PER_LITERAL;
        }
        const uint32_t *neighbours = state->index->arena + list.start;
        for (uint32_t i = 0; i < list.size; i++) {
            const dlm_clause_state *record = &state->clauses[neighbours[i]];
            const int32_t weight = record->true_count ? record->weight : 0;
            source = weight > most ? neighbours[i] : source;
            most = weight > most ? weight : most;
        }
        state->work += 2 + list.size / 2;
    }
    return source;
}

/* Any true clause that has its base weight or more. */
static uint32_t random_source(dlm_state *state) {
    for (int tries = 0; tries < RANDOM_SOURCE_TRIES; tries++) {
        const uint32_t clause = dlm_random_below(&state->random, state->clause_count);
        state->work += 3;
        if (state->clauses[clause].true_count && state->clauses[clause].weight >= DLM_UNIT)
            return clause;
    }
    return NO_CLAUSE;
}

static void transfer_to(dlm_state *state, uint32_t clause) {
    DLM_ASSERT(!state->clauses[clause].true_count);
    uint32_t source =
        dlm_chance(state, RANDOM_SOURCE_CHANCE) ? NO_CLAUSE : heaviest_neighbour(state, clause);
    if (source == NO_CLAUSE && (source = random_source(state)) == NO_CLAUSE)
        return;
    const int32_t weight = state->clauses[source].weight;
    DLM_ASSERT(weight >= DLM_UNIT && state->clauses[source].true_count);
    const int32_t amount = weight == DLM_UNIT
                               ? DLM_UNIT
                               : (int32_t)(SHARE_OF_BASE * DLM_UNIT + SHARE_OF_WEIGHT * weight);
    dlm_adjust_multiplier(state, source, -amount);
    dlm_adjust_multiplier(state, clause, amount);
}

void dlm_transfer_step(dlm_state *state) {
    const dlm_var variable = dlm_pick_best(state, DLM_SAMPLES);
    if (variable) {
        dlm_flip(state, variable);
        return;
    }
    for (uint32_t i = 0; i < state->false_hard.size; i++)
        transfer_to(state, state->false_hard.items[i]);
}
