/* Probing propagates each value of a variable in turn. A value that ends in a conflict is a failed
 * literal, so the other holds. Otherwise the two outcomes are compared (lifting):
 * what both imply holds, and what they set in opposite ways is equivalent to the variable. */
#include "presolve/store.h"
#include "presolve/techniques/implications.h"
#include "presolve/techniques/techniques.h"

typedef struct {
    dlm_implications implications;
    dlm_words positive, negative; /* the literals that each value implies, itself first */
    bool *merged;                 /* by variable: found equivalent to another in this pass */
} prober;

/* Assumes `literal` for the length of a probe. Returns false on a conflict. */
static bool assume(dlm_simplifier *simplifier, dlm_words *trail, dlm_lit literal) {
    if (simplifier->holds[literal])
        return true;
    if (simplifier->holds[dlm_not(literal)])
        return false;
    simplifier->holds[literal] = true;
    dlm_push_word(simplifier, trail, literal);
    return true;
}

static bool follow_long_clause(dlm_simplifier *simplifier, dlm_words *trail, dlm_ref ref) {
    const dlm_stored_clause *clause = dlm_stored(simplifier, ref);
    dlm_lit only_open = 0;
    for (uint32_t i = 0; i < clause->size; i++) {
        const dlm_lit literal = clause->literals[i];
        if (simplifier->holds[dlm_not(literal)])
            continue;
        if (only_open || simplifier->holds[literal]) {
            dlm_work(simplifier, i);
            return true;
        }
        only_open = literal;
    }
    dlm_work(simplifier, clause->size);
    return only_open && assume(simplifier, trail, only_open);
}

static bool follow(dlm_simplifier *simplifier, dlm_words *trail, dlm_implication rest) {
    if (rest.second == DLM_LONG_CLAUSE)
        return follow_long_clause(simplifier, trail, rest.first);
    if (rest.second == DLM_BINARY_CLAUSE || simplifier->holds[dlm_not(rest.second)])
        return assume(simplifier, trail, rest.first);
    return !simplifier->holds[dlm_not(rest.first)] || assume(simplifier, trail, rest.second);
}

/* Lists what `literal` implies in `trail`. If it fails, fixes its negation and returns false. */
static bool propagate_probe(dlm_simplifier *simplifier, const dlm_implications *implications,
                            dlm_lit literal, dlm_words *trail) {
    DLM_ASSERT(!simplifier->holds[literal] && !simplifier->holds[dlm_not(literal)]);
    trail->size = 0;
    bool consistent = assume(simplifier, trail, literal);
    for (size_t next = 0; consistent && next < trail->size; next++) {
        const dlm_lit cause = trail->items[next];
        for (uint32_t i = implications->begin[cause];
             consistent && i < implications->end[cause] && dlm_work(simplifier, 1); i++)
            consistent = follow(simplifier, trail, implications->items[i]);
    }
    for (size_t i = 0; i < trail->size; i++)
        simplifier->holds[trail->items[i]] = false;
    dlm_work(simplifier, 2 * trail->size);
    if (!consistent) {
        dlm_store_derive(simplifier, (dlm_lit[]){dlm_not(literal)}, 1);
        dlm_count_change(simplifier, &simplifier->result->counts.failed);
    }
    return consistent;
}

/* `implied` follows from the negation of `probed`; the marked literals follow from `probed`. */
static void lift(dlm_simplifier *simplifier, bool *merged, dlm_lit probed, dlm_lit implied) {
    const bool common = simplifier->marked[implied];
    const bool opposite = simplifier->marked[dlm_not(implied)] && !merged[dlm_var_of(implied)];
    if (!common && !opposite)
        return;
    dlm_store_derive(simplifier, (dlm_lit[]){probed, implied}, 2);
    if (common) {
        dlm_store_derive(simplifier, &implied, 1);
    } else {
        dlm_store_derive(simplifier, (dlm_lit[]){dlm_not(probed), dlm_not(implied)}, 2);
        merged[dlm_var_of(implied)] = true;
    }
    dlm_count_change(simplifier, &simplifier->result->counts.lifted);
}

static void mark_all(dlm_simplifier *simplifier, const dlm_words *literals, bool mark) {
    for (size_t i = 0; i < literals->size; i++)
        simplifier->marked[literals->items[i]] = mark;
}

static void probe(dlm_simplifier *simplifier, prober *state, dlm_lit literal) {
    if (!propagate_probe(simplifier, &state->implications, literal, &state->positive) ||
        !propagate_probe(simplifier, &state->implications, dlm_not(literal), &state->negative))
        return;
    mark_all(simplifier, &state->positive, true);
    for (size_t i = 1; i < state->negative.size && dlm_work(simplifier, 1); i++)
        lift(simplifier, state->merged, literal, state->negative.items[i]);
    mark_all(simplifier, &state->positive, false);
}

void dlm_probe_literals(dlm_simplifier *simplifier) {
    prober state = {.implications = dlm_implications_of(simplifier, UINT32_MAX)};
    state.merged = dlm_cleared_array(simplifier, (size_t)simplifier->variables + 1, sizeof(bool));
    simplifier->last_change = simplifier->budget->spent; /* patience is for the probes */
    for (uint32_t step = 0; step < simplifier->variables && dlm_worth_going_on(simplifier);
         step++) {
        const dlm_var variable = dlm_scattered_variable(simplifier, step);
        if (!dlm_occurrences_of(simplifier, variable) || state.merged[variable])
            continue;
        probe(simplifier, &state, dlm_lit_of(variable, false));
        dlm_propagate_units(simplifier);
    }
    dlm_implications_release(&state.implications);
    free(state.positive.items);
    free(state.negative.items);
    free(state.merged);
}
