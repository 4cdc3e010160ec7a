#include "sat/rules/adaptive/walk.h"

#include <math.h>

/* Balint and Schoening's values: a power law for three literals, else a base by clause size. */
void dlm_begin_walk(dlm_walk *walk, const dlm_formula *formula) {
    const double size = round((double)dlm_literal_count(formula) / formula->clauses);
    const double base = size <= 4 ? 2.85 : size == 5 ? 3.7 : size == 6 ? 5.1 : 5.4;
    for (int breaks = 0; breaks <= DLM_WALK_BREAKS; breaks++)
        walk->odds[breaks] = size <= 3 ? pow(0.9 + breaks, -2.06) : pow(base, -breaks);
}

static inline double odds_of(const dlm_walk *walk, const dlm_state *state, dlm_lit literal) {
    const dlm_variable_state *record = &state->variables[dlm_var_of(literal)];
    const uint64_t breaks = (uint64_t)-record->score / DLM_UNIT;
    return record->pinned ? 0 : walk->odds[breaks < DLM_WALK_BREAKS ? breaks : DLM_WALK_BREAKS];
}

void dlm_walk_on(const dlm_walk *walk, dlm_state *state) {
    const uint32_t clause = dlm_random_item(state, &state->false_hard);
    const dlm_lit *literals = dlm_clause_begin(state->formula, clause);
    const uint32_t size = dlm_clause_size(state->formula, clause);
    double total = 0, passed = 0;
    for (uint32_t i = 0; i < size; i++) {
        /* On a large formula, this hides one of the cache misses of whichever flip follows. */
        __builtin_prefetch(&state->index->lists[literals[i]]);
        total += odds_of(walk, state, literals[i]);
    }
    const double drawn = total * dlm_random_unit(&state->random);
    uint32_t chosen = 0;
    for (uint32_t i = 0; i + 1 < size; i++) {
        passed += odds_of(walk, state, literals[i]);
        chosen += passed <= drawn;
    }
    state->work += 2 * size;
    if (!state->variables[dlm_var_of(literals[chosen])].pinned)
        dlm_flip_breaks_only(state, dlm_var_of(literals[chosen]));
}
