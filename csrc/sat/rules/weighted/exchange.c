#include "sat/rules/weighted/exchange.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "sat/flips/multipliers.h"

#define MOST_TO_RAISE 1000
#define LEAST_SAMPLES 1000
#define SAMPLES_PER_OCCURRENCE 8

typedef struct {
    dlm_var variable;
    double merit;
    uint64_t flipped_at;
} candidate;

dlm_status dlm_prepare_exchange(dlm_exchange *exchange, const dlm_soft_clauses *objective,
                                const dlm_formula *formula) {
    DLM_ASSERT(objective->all_units);
    const size_t literals = 2 * ((size_t)formula->variables + 1);
    DLM_TRY(DLM_RESIZE(exchange->cost, literals));
    DLM_TRY(DLM_RESIZE(exchange->removals, (size_t)formula->clauses + 1));
    memset(exchange->cost, 0, literals * sizeof *exchange->cost);
    for (uint32_t i = 0; i < objective->soft.size; i++) {
        const uint32_t clause = objective->soft.items[i];
        const dlm_lit literal = *dlm_clause_begin(formula, clause);
        const double weight = (double)formula->weights[clause] * objective->scale;
        exchange->cost[dlm_not(literal)] += weight;
        exchange->cost[literal] -= weight;
    }
    for (uint32_t clause = 0; clause < formula->clauses; clause++) {
        if (!dlm_clause_size(formula, clause))
            continue;
        const dlm_lit literal = *dlm_clause_begin(formula, clause);
        const double saving = -exchange->cost[literal];
        exchange->removals[clause] =
            (dlm_removal){dlm_var_of(literal), saving > 0 ? (float)(1 / saving) : 0};
    }
    /* A scan may take several times as long as a flip. */
    exchange->samples = LEAST_SAMPLES + SAMPLES_PER_OCCURRENCE *
                                            (uint64_t)dlm_literal_count(formula) /
                                            (formula->variables + 1);
    return DLM_OK;
}

void dlm_release_exchange(dlm_exchange *exchange) {
    free(exchange->cost);
    free(exchange->removals);
}

void dlm_begin_exchange(const dlm_soft_clauses *objective, dlm_state *state) {
    dlm_weigh_objective(objective, state, 0);
}

/* The longest unflipped wins among equals. */
static inline bool beats(const candidate *best, const dlm_variable_state *record, double merit) {
    return merit >= best->merit && (merit > best->merit || record->flipped_at < best->flipped_at);
}

/* The solution's variable that does least for its cost, among a sample if they are many. */
static dlm_var pick_to_remove(const dlm_exchange *exchange, dlm_state *state) {
    const dlm_list *false_soft = &state->false_soft;
    const uint32_t count =
        false_soft->size < exchange->samples ? false_soft->size : exchange->samples;
    uint32_t position = dlm_random_below(&state->random, false_soft->size);
    candidate best = {exchange->removals[false_soft->items[position]].variable, -INFINITY, 0};
    for (uint32_t left = count; left--; position = (position ? position : false_soft->size) - 1) {
        const dlm_removal removal = exchange->removals[false_soft->items[position]];
        const dlm_variable_state *record = &state->variables[removal.variable];
        const double merit = (double)record->score * removal.per_saving;
        if (beats(&best, record, merit) && removal.per_saving > 0 &&
            removal.variable != exchange->last_added)
            best = (candidate){removal.variable, merit, record->flipped_at};
    }
    state->work += count / 2;
    return best.variable;
}

/* The variable of a false hard clause that does most for its cost, other than the last
 * one flipped if there is a choice. One that is free is judged as if it had the mean cost. */
static dlm_var pick_to_add(const dlm_exchange *exchange, dlm_state *state) {
    const uint32_t clause = dlm_random_item(state, &state->false_hard);
    const uint32_t size = dlm_clause_size(state->formula, clause);
    candidate best = {dlm_var_of(*dlm_clause_begin(state->formula, clause)), -INFINITY, 0};
    DLM_EACH_LITERAL(literal, state->formula, clause) {
        const double cost = exchange->cost[literal];
        const dlm_variable_state *record = &state->variables[dlm_var_of(literal)];
        const double merit = (double)record->score / (cost > 0 ? cost : DLM_UNIT);
        if (beats(&best, record, merit) && record->flipped_at != state->flips)
            best = (candidate){dlm_var_of(literal), merit, record->flipped_at};
    }
    state->work += 2 * size;
    return best.variable;
}

/* Far from a solution the multipliers have nothing to tell, and raising them would take all the
 * time. */
static void ascend(dlm_state *state) {
    if (state->false_hard.size <= MOST_TO_RAISE)
        dlm_raise_multipliers(state, &state->false_hard, DLM_UNIT);
}

void dlm_exchange_step(dlm_exchange *exchange, dlm_state *state, uint64_t bound) {
    if (state->false_soft.size && (state->cost >= bound || !state->false_hard.size)) {
        dlm_flip(state, pick_to_remove(exchange, state));
        return;
    }
    exchange->last_added = pick_to_add(exchange, state);
    dlm_flip(state, exchange->last_added);
    ascend(state);
}
