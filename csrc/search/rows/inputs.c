#include "search/rows/inputs.h"

#include <math.h>

/* A model is about as likely far below the best cost as just below it. So after each model the
 * ceiling is this part of the way up to its cost, and it rises to that over so many moves. */
#define FIRST_HEIGHT 0.4
#define MOVES_TO_RISE 3000

#define TEMPERATURE (0.6 * DLM_PENALTY_UNIT)
#define WORK_PER_MOVE 10

static double ceiling_of(const dlm_input_search *search, const dlm_linear_state *state) {
    const double height =
        FIRST_HEIGHT + (1 - FIRST_HEIGHT) * fmin(1, search->moves / MOVES_TO_RISE);
    return (double)state->fixed_cost + height * (double)(state->best.cost - state->fixed_cost);
}

void dlm_begin_with_inputs(dlm_input_search *search, dlm_linear_state *state) {
    state->work += dlm_circuit_assign(&search->circuit, state, state->best.values);
    search->cost = (double)state->best.cost;
    search->violation = INFINITY;
    search->moves = 0;
}

/* What a flip adds to the cost, as if each soft clause had no other literal. */
static double price_of(const dlm_circuit *circuit, const dlm_linear_state *state,
                       dlm_var variable) {
    const dlm_row_occurrence *first = dlm_row_occurrences(state, variable);
    const dlm_row_occurrence *at = dlm_row_occurrences(state, variable + 1);
    double price = 0;
    while (at != first && (--at)->row >= state->hard_count) {
        const double weight = (double)state->rows[at->row].weight;
        price += dlm_is_true(circuit->values, state->slots[at->slot].literal) ? weight : -weight;
    }
    return price;
}

static bool is_flipped(const dlm_circuit *circuit, dlm_var variable) {
    for (uint32_t i = 0; i < circuit->flipped.size; i++)
        if (circuit->flipped.items[i] == variable)
            return true;
    return false;
}

/* Flips inputs that save something, from a random place on, until the cost is below the ceiling. */
static void make_room(dlm_circuit *circuit, dlm_linear_state *state, double cost, double ceiling) {
    const dlm_list inputs = circuit->inputs;
    uint32_t place = dlm_random_below(&state->random, inputs.size);
    for (uint32_t left = inputs.size; left && cost >= ceiling; left--) {
        const dlm_var variable = inputs.items[place = place + 1 < inputs.size ? place + 1 : 0];
        const double price = price_of(circuit, state, variable);
        state->work += 2;
        if (price < 0 && !is_flipped(circuit, variable)) {
            state->work += dlm_circuit_flip(circuit, variable);
            cost += price;
        }
    }
}

/* If the variable is in an equality, another input there that can make up for its flip; or 0. */
static dlm_var partner_of(const dlm_circuit *circuit, dlm_linear_state *state, dlm_var variable) {
    DLM_EACH_ROW_OF(at, state, variable) {
        const dlm_row_state *row = &state->rows[at->row];
        if (row->least != row->most)
            continue;
        const bool is_true = dlm_is_true(circuit->values, state->slots[at->slot].literal);
        const uint32_t size = row->end - row->start, from = dlm_random_below(&state->random, size);
        for (uint32_t i = 0; i < size; i++, state->work++) {
            const dlm_lit other = state->slots[row->start + (from + i) % size].literal;
            if (dlm_is_true(circuit->values, other) != is_true)
                return dlm_var_of(other);
        }
    }
    return 0;
}

/* A cost that is not below the best counts as a violation too. */
static double violation_of(const dlm_circuit *circuit, const dlm_linear_state *state,
                           double *cost) {
    double violation = 0;
    uint64_t exact = state->fixed_cost;
    for (uint32_t place = circuit->gate_count; place < circuit->node_count; place++) {
        const dlm_row_state *row = &state->rows[circuit->nodes[place].row];
        const int64_t distance = dlm_violation(row, circuit->sums[place]);
        if (distance && row->kind == DLM_SOFT_ROW)
            exact += row->weight;
        else if (distance)
            violation += (double)distance * row->scale;
    }
    *cost = (double)exact;
    if (exact >= state->best.cost)
        violation += DLM_PENALTY_UNIT +
                     (double)((exact - state->best.cost) >> state->cost_shift) * state->cost_scale;
    return violation;
}

void dlm_try_inputs(dlm_input_search *search, dlm_linear_state *state) {
    dlm_circuit *circuit = &search->circuit;
    const dlm_var first =
        circuit->inputs.items[dlm_random_below(&state->random, circuit->inputs.size)];
    double cost = price_of(circuit, state, first);
    state->work += WORK_PER_MOVE;
    state->iterations++;
    search->moves++;
    const double ceiling = ceiling_of(search, state);
    /* Many cheap flips change the gates more than a few dear ones, so those are the likelier. */
    const double chance = dlm_random_unit(&state->random);
    if (fabs(cost) > (ceiling - (double)state->fixed_cost) * chance * chance)
        return;
    const dlm_var second = partner_of(circuit, state, first);
    state->flips++;
    state->work += dlm_circuit_flip(circuit, first);
    if (second) {
        cost += price_of(circuit, state, second);
        state->work += dlm_circuit_flip(circuit, second);
    }
    make_room(circuit, state, search->cost + cost, ceiling);
    state->work += dlm_circuit_settle(circuit, state);
    const double violation = violation_of(circuit, state, &cost);
    const double rise = violation - search->violation;
    if (rise > 0 && !dlm_random_accepts(&state->random, rise, TEMPERATURE)) {
        dlm_circuit_go_back(circuit);
        return;
    }
    dlm_circuit_save(circuit);
    search->cost = cost;
    search->violation = violation;
    if (violation)
        return;
    dlm_linear_assign(state, circuit->values);
    dlm_begin_with_inputs(search, state);
}
