#include "sat/rules/weighted/exchange.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "sat/multipliers.h"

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
    const size_t literals = 2 * ((size_t)formula->variables + 1);
    DLM_TRY(DLM_RESIZE(exchange->price, literals));
    DLM_TRY(DLM_RESIZE(exchange->sales, (size_t)formula->clauses + 1));
    memset(exchange->price, 0, literals * sizeof *exchange->price);
    for (uint32_t i = 0; i < objective->soft.size; i++) {
        const uint32_t clause = objective->soft.items[i];
        const dlm_lit literal = *dlm_clause_begin(formula, clause);
        const double weight = (double)formula->weights[clause] * objective->scale;
        exchange->price[dlm_not(literal)] += weight;
        exchange->price[literal] -= weight;
    }
    for (uint32_t clause = 0; clause < formula->clauses; clause++) {
        if (!dlm_clause_size(formula, clause))
            continue;
        const dlm_lit literal = *dlm_clause_begin(formula, clause);
        const double saving = -exchange->price[literal];
        exchange->sales[clause] =
            (dlm_sale){dlm_var_of(literal), saving > 0 ? (float)(1 / saving) : 0};
    }
    /* A scan may take several times as long as a flip. */
    exchange->samples = LEAST_SAMPLES + SAMPLES_PER_OCCURRENCE *
                                            (uint64_t)dlm_literal_count(formula) /
                                            (formula->variables + 1);
    return DLM_OK;
}

void dlm_release_exchange(dlm_exchange *exchange) {
    free(exchange->price);
    free(exchange->sales);
}

void dlm_begin_exchange(const dlm_soft_clauses *objective, dlm_state *state) {
    dlm_weigh_objective(objective, state, 0);
}

/* The longest unflipped wins among equals. */
static inline bool beats(const candidate *best, const dlm_variable_state *record, double merit) {
    return merit >= best->merit && (merit > best->merit || record->flipped_at < best->flipped_at);
}

/* The paid variable that does least for its price, among a stretch of them if they are many. */
static dlm_var pick_to_sell(const dlm_exchange *exchange, dlm_state *state) {
    const dlm_list *paid = &state->false_soft;
    const uint32_t count = paid->size < exchange->samples ? paid->size : exchange->samples;
    uint32_t position = dlm_random_below(&state->random, paid->size);
    candidate best = {exchange->sales[paid->items[position]].variable, -INFINITY, 0};
    for (uint32_t left = count; left--; position = (position ? position : paid->size) - 1) {
        const dlm_sale sale = exchange->sales[paid->items[position]];
        const dlm_variable_state *record = &state->variables[sale.variable];
        const double merit = (double)record->score * sale.per_saving;
        if (beats(&best, record, merit) && sale.per_saving > 0 &&
            sale.variable != exchange->last_bought)
            best = (candidate){sale.variable, merit, record->flipped_at};
    }
    state->work += count / 2;
    return best.variable;
}

/* The variable of a false hard clause that does most for its price, other than the last
 * one flipped if there is a choice. One that is free is judged as if at the mean price. */
static dlm_var pick_to_buy(const dlm_exchange *exchange, dlm_state *state) {
    const uint32_t clause = dlm_random_item(state, &state->false_hard);
    const uint32_t size = dlm_clause_size(state->formula, clause);
    candidate best = {dlm_var_of(*dlm_clause_begin(state->formula, clause)), -INFINITY, 0};
    DLM_EACH_LITERAL(literal, state->formula, clause) {
        const double price = exchange->price[literal];
        const dlm_variable_state *record = &state->variables[dlm_var_of(literal)];
        const double merit = (double)record->score / (price > 0 ? price : DLM_UNIT);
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

void dlm_exchange_on(dlm_exchange *exchange, dlm_state *state, uint64_t bound, bool eager) {
    if (state->false_soft.size && (state->cost >= bound || !state->false_hard.size)) {
        dlm_flip(state, pick_to_sell(exchange, state));
        return;
    }
    if (eager)
        ascend(state);
    exchange->last_bought = pick_to_buy(exchange, state);
    dlm_flip(state, exchange->last_bought);
    if (!eager)
        ascend(state);
}
