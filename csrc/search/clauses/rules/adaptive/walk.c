#include "search/clauses/rules/adaptive/walk.h"

#include <math.h>

#define NOISE 0.17              /* the chance of a random choice */
#define FEWEST_TO_DRAW_AHEAD 64 /* false clauses; among so many, drawing ahead changes nothing */

/* Balint and Schoening's forms: a power law for three literals, else a base by clause size. */
void dlm_begin_walk(dlm_walk *walk, const dlm_formula *formula) {
    const double size = round((double)dlm_literal_count(formula) / formula->clauses);
    const double base = size <= 4 ? 2.85 : size == 5 ? 3.7 : size == 6 ? 5.1 : 5.4;
    for (int breaks = 0; breaks <= DLM_WALK_BREAKS; breaks++)
        walk->odds[breaks] = size <= 3 ? pow(0.9 + breaks, -2.1) : pow(base, -breaks);
}

static inline double odds_of(const dlm_walk *walk, const dlm_state *state, dlm_lit literal) {
    const dlm_variable_state *record = &state->variables[dlm_var_of(literal)];
    DLM_ASSERT(record->score <= 0);
    const uint64_t breaks = (uint64_t)-record->score / DLM_UNIT;
    return record->pinned ? 0 : walk->odds[breaks < DLM_WALK_BREAKS ? breaks : DLM_WALK_BREAKS];
}

/* On a large formula a step is a chain of cache misses: the clause, its literals, their variables,
 * their occurrences. So clauses are drawn a few steps ahead, and each step fetches one more link
 * for each of them. One that has been satisfied in the meantime is passed over. */
static uint32_t next_clause(dlm_walk *walk, dlm_state *state) {
    const dlm_formula *formula = state->formula;
    const dlm_index *index = state->index;
    uint32_t *upcoming = walk->upcoming;
    const uint32_t drawn = dlm_random_item(state, &state->false_hard), due = upcoming[0];
    if (state->false_hard.size < FEWEST_TO_DRAW_AHEAD)
        return drawn;
    for (int i = 1; i < DLM_WALK_LOOKAHEAD; i++)
        upcoming[i - 1] = upcoming[i];
    upcoming[DLM_WALK_LOOKAHEAD - 1] = drawn;
    __builtin_prefetch(&formula->starts[drawn]);
    __builtin_prefetch(&state->clauses[drawn]);
    __builtin_prefetch(dlm_clause_begin(formula, upcoming[2]));
    DLM_EACH_LITERAL(literal, formula, upcoming[1]) {
        __builtin_prefetch(&state->variables[dlm_var_of(literal)]);
        __builtin_prefetch(&index->lists[literal]);
    }
    DLM_EACH_LITERAL(literal, formula, upcoming[0]) {
        __builtin_prefetch(index->arena + index->lists[literal].start);
        __builtin_prefetch(index->arena + index->lists[dlm_not(literal)].start);
    }
    return state->clauses[due].true_count ? drawn : due;
}

void dlm_probsat_step(dlm_walk *walk, dlm_state *state) {
    const uint32_t clause = next_clause(walk, state);
    DLM_ASSERT(!state->clauses[clause].true_count);
    const dlm_lit *literals = dlm_clause_begin(state->formula, clause);
    const uint32_t size = dlm_clause_size(state->formula, clause);
    double total = 0, passed = 0;
    for (uint32_t i = 0; i < size; i++)
        total += odds_of(walk, state, literals[i]);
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

void dlm_walksat_step(dlm_walk *walk, dlm_state *state) {
    const uint32_t clause = next_clause(walk, state);
    const uint32_t size = dlm_clause_size(state->formula, clause);
    DLM_ASSERT(!state->clauses[clause].true_count);
    dlm_var chosen = 0;
    int64_t best = INT64_MIN;
    uint32_t ties = 0;
    DLM_EACH_LITERAL(literal, state->formula, clause) {
        const dlm_variable_state *record = &state->variables[dlm_var_of(literal)];
        if (record->pinned || record->score < best)
            continue;
        ties = record->score == best ? ties + 1 : 1;
        best = record->score;
        if (ties == 1 || !dlm_random_below(&state->random, ties))
            chosen = dlm_var_of(literal);
    }
    if (best < 0 && dlm_chance(state, NOISE))
        chosen = dlm_var_of(
            dlm_clause_begin(state->formula, clause)[dlm_random_below(&state->random, size)]);
    state->work += 2 * size;
    if (chosen && !state->variables[chosen].pinned)
        dlm_flip_breaks_only(state, chosen);
}
