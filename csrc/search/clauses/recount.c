/* The slow, plain recount against which the incremental state is tested. */
#include <stdlib.h>

#include "search/clauses/state.h"

typedef struct {
    int64_t score;
    uint32_t false_count;
} tally;

static bool is_listed_false(const dlm_state *state, uint32_t clause) {
    const bool hard = dlm_clause_weight(state->formula, clause) == DLM_HARD;
    const dlm_list *list = hard ? &state->false_hard : &state->false_soft;
    const uint32_t position = state->clauses[clause].position;
    return position < list->size && list->items[position] == clause;
}

static bool clause_agrees(const dlm_state *state, uint32_t clause, tally *tallies) {
    const dlm_clause_state *record = &state->clauses[clause];
    uint32_t true_count = 0;
    dlm_var critical = 0;
    DLM_EACH_LITERAL(literal, state->formula, clause) {
        if (dlm_is_true(state->values, literal)) {
            true_count++;
            critical ^= dlm_var_of(literal);
        }
    }
    if (true_count == 1)
        tallies[critical].score -= record->weight;
    if (true_count == 0 && !state->breaks_only) {
        DLM_EACH_LITERAL(literal, state->formula, clause) {
            tallies[dlm_var_of(literal)].score += record->weight;
            tallies[dlm_var_of(literal)].false_count++;
        }
    }
    return record->true_count == true_count && record->critical == critical &&
           record->weight >= 0 && record->weight <= DLM_WEIGHT_LIMIT &&
           is_listed_false(state, clause) == (true_count == 0);
}

static bool clauses_agree(const dlm_state *state, tally *tallies) {
    uint32_t listed = 0, adjusted = 0;
    for (uint32_t clause = 0; clause < state->clause_count; clause++) {
        adjusted += state->clauses[clause].adjusted;
        if (dlm_is_tautology(state->formula, clause) || !dlm_clause_size(state->formula, clause))
            continue;
        if (!clause_agrees(state, clause, tallies))
            return false;
        listed += state->clauses[clause].true_count == 0;
    }
    return listed == state->false_hard.size + state->false_soft.size &&
           adjusted == state->adjustment_count;
}

static bool variables_agree(const dlm_state *state, const tally *tallies) {
    uint32_t flat = 0;
    for (dlm_var variable = 1; variable <= state->variable_count; variable++) {
        const dlm_variable_state *record = &state->variables[variable];
        const bool excused = record->pinned || record->in_improving;
        flat += record->in_flat;
        if (record->score != tallies[variable].score ||
            record->false_count != tallies[variable].false_count)
            return false;
        if (!excused && record->false_count && record->score >= 0 &&
            (record->score > 0 || !record->in_flat))
            return false;
    }
    for (uint32_t i = 0; i < state->improving.size; i++)
        if (!state->variables[state->improving.items[i]].in_improving)
            return false;
    return flat == state->flat.size;
}

static bool totals_agree(const dlm_state *state, const dlm_value *values, uint32_t false_hard,
                         uint64_t cost) {
    for (uint32_t clause = 0; clause < state->clause_count; clause++) {
        if (dlm_clause_holds(state->formula, clause, values))
            continue;
        if (dlm_clause_weight(state->formula, clause) == DLM_HARD)
            false_hard -= dlm_clause_size(state->formula, clause) > 0;
        else
            cost -= state->formula->weights[clause];
    }
    return false_hard == 0 && cost == 0;
}

bool dlm_state_is_consistent(const dlm_state *state) {
    tally *tallies = calloc((size_t)state->variable_count + 1, sizeof *tallies);
    const bool consistent =
        tallies && clauses_agree(state, tallies) && variables_agree(state, tallies) &&
        totals_agree(state, state->values, state->false_hard.size, state->cost) &&
        totals_agree(state, state->best.values, state->best.false_hard, state->best.cost);
    free(tallies);
    return consistent;
}
