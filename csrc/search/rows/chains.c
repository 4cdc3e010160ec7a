#include "search/rows/chains.h"

#include <math.h>

#include "search/rows/moves.h"

#define SHORTEST_LIMIT 4
#define COST_MULTIPLIER 0.25 /* so that a link is chosen mostly for the rows that it mends */
#define MOST_HEAT 2.0        /* each cooling halves this up to three times */
#define LAST_HEAT 0.05
#define RISE_UP 1.005 /* steps in this ratio keep `small_rise` at the lowest tenth */
#define RISE_DOWN 1.046
#define WORK_PER_CHAIN 20

dlm_cooling dlm_begin_cooling(dlm_linear_state *state, uint64_t length) {
    const double heat = MOST_HEAT / (1 << dlm_random_below(&state->random, 4));
    return (dlm_cooling){.heat = heat, .began = state->work, .length = length};
}

static bool accepts(dlm_linear_state *state, dlm_cooling *cooling, double rise) {
    if (!cooling->small_rise)
        cooling->small_rise = rise;
    cooling->small_rise *= rise > cooling->small_rise ? RISE_UP : 1 / RISE_DOWN;
    const double left =
        fmax(0, 1 - (double)(state->work - cooling->began) / (double)cooling->length);
    const double temperature = cooling->small_rise * (LAST_HEAT + cooling->heat * left * left);
    return dlm_random_accepts(&state->random, rise, temperature);
}

/* A quarter of the chains begin by satisfying a soft clause, and the others with any term. */
static dlm_var first_link(dlm_linear_state *state) {
    const dlm_list *false_soft = &state->violated[DLM_SOFT_ROW];
    uint32_t start = 0, size = state->slot_count;
    if (!dlm_random_below(&state->random, 4)) {
        const uint32_t number =
            false_soft->items[dlm_random_below(&state->random, false_soft->size)];
        start = state->rows[number].start;
        size = state->rows[number].end - start;
    }
    return dlm_var_of(state->slots[start + dlm_random_below(&state->random, size)].literal);
}

/* Short limits are the likelier, since a chain that fails wastes work in proportion. */
static uint32_t random_limit(dlm_linear_state *state) {
    uint32_t limit = SHORTEST_LIMIT;
    while (limit < DLM_LONGEST_CHAIN && dlm_random_below(&state->random, 4))
        limit *= 2;
    return limit;
}

void dlm_try_chain(dlm_linear_state *state, dlm_cooling *cooling) {
    const dlm_horizon horizon = state->flips;
    state->cost_factor = COST_MULTIPLIER * state->cost_scale;
    const uint64_t cost = state->cost;
    const uint32_t limit = random_limit(state);
    dlm_var links[DLM_LONGEST_CHAIN];
    uint32_t size = 0;
    for (dlm_var next = first_link(state); next;) {
        dlm_linear_flip(state, links[size++] = next);
        next = size < limit && dlm_violated_count(state) ? dlm_mending_flip(state, horizon) : 0;
    }
    state->work += WORK_PER_CHAIN;
    state->iterations++;
    if (!dlm_violated_count(state) &&
        (state->cost <= cost || accepts(state, cooling, (double)(state->cost - cost))))
        return;
    while (size)
        dlm_linear_flip(state, links[--size]);
}
