/* A clause makes its supersets, duplicates among them, redundant. If it would be a subset but for
 * the sign of one literal, the larger clause can lose that literal (self-subsuming resolution).
 * Either way the larger clause holds every variable of the smaller, so only the lists of the rarest
 * one are searched, and signatures reject most of those. */
#include "presolve/store.h"
#include "presolve/techniques/techniques.h"

static void strengthen(dlm_simplifier *simplifier, dlm_ref ref, dlm_lit needless) {
    const dlm_stored_clause *clause = dlm_stored(simplifier, ref);
    simplifier->draft.size = 0;
    for (uint32_t i = 0; i < clause->size; i++)
        if (clause->literals[i] != needless)
            dlm_push_word(simplifier, &simplifier->draft, clause->literals[i]);
    dlm_store_derive_draft(simplifier);
    dlm_store_remove(simplifier, ref);
    dlm_count_change(simplifier, &simplifier->result->counts.strengthened);
}

/* Removes or strengthens a clause by the marked clause of `size` literals, if that is possible. */
static void compare_with_marked(dlm_simplifier *simplifier, dlm_ref ref, uint32_t size) {
    const dlm_stored_clause *clause = dlm_stored(simplifier, ref);
    uint32_t shared = 0;
    dlm_lit opposed = 0;
    for (uint32_t i = 0; i < clause->size; i++) {
        shared += simplifier->marked[clause->literals[i]];
        if (simplifier->marked[dlm_not(clause->literals[i])])
            opposed = clause->literals[i];
    }
    dlm_work(simplifier, clause->size);
    DLM_ASSERT(shared <= size && size <= clause->size);
    if (shared == size) {
        dlm_store_remove(simplifier, ref);
        dlm_count_change(simplifier, &simplifier->result->counts.subsumed);
    } else if (shared == size - 1 && opposed) {
        strengthen(simplifier, ref, opposed);
    }
}

static void search_list(dlm_simplifier *simplifier, dlm_lit literal, dlm_ref marked) {
    const uint32_t size = dlm_stored(simplifier, marked)->size;
    const uint32_t signature = dlm_stored(simplifier, marked)->signature;
    const uint32_t listed = simplifier->lists[literal].size;
    for (uint32_t i = 0; i < listed && dlm_work(simplifier, 1); i++) {
        const dlm_ref ref = dlm_listed(simplifier, literal, i);
        const dlm_stored_clause *other = dlm_stored(simplifier, ref);
        if (!(signature & ~other->signature) && !other->removed && other->size >= size &&
            ref != marked)
            compare_with_marked(simplifier, ref, size);
    }
}

/* The rarest variable of a clause, or 0 if the clause need not be tried: it can act on, or as, a
 * clause that is new since pass `since` only if all its variables were renewed with that clause. */
static dlm_var variable_to_search(dlm_simplifier *simplifier, const dlm_stored_clause *clause,
                                  uint32_t since) {
    dlm_var rarest = dlm_var_of(clause->literals[0]);
    for (uint32_t i = 0; i < clause->size; i++) {
        const dlm_var variable = dlm_var_of(clause->literals[i]);
        if (!dlm_work(simplifier, 1) || simplifier->renewed[variable] < since)
            return 0;
        if (dlm_occurrences_of(simplifier, variable) < dlm_occurrences_of(simplifier, rarest))
            rarest = variable;
    }
    return rarest;
}

static void subsume_with(dlm_simplifier *simplifier, dlm_ref ref, uint32_t since) {
    const dlm_var variable = variable_to_search(simplifier, dlm_stored(simplifier, ref), since);
    if (!variable)
        return;
    dlm_mark_clause(simplifier, ref, true);
    search_list(simplifier, dlm_lit_of(variable, false), ref);
    search_list(simplifier, dlm_lit_of(variable, true), ref);
    dlm_mark_clause(simplifier, ref, false);
    dlm_propagate_units(simplifier);
}

/* Tries the clauses that start with `variable`, so that a pass tries each clause once. */
static void subsume_from(dlm_simplifier *simplifier, dlm_var variable, uint32_t since,
                         dlm_words *refs) {
    refs->size = 0;
    dlm_store_gather(simplifier, dlm_lit_of(variable, false), refs);
    dlm_store_gather(simplifier, dlm_lit_of(variable, true), refs);
    for (size_t i = 0; i < refs->size && dlm_worth_going_on(simplifier); i++) {
        const dlm_stored_clause *clause = dlm_stored(simplifier, refs->items[i]);
        if (!clause->removed && dlm_var_of(clause->literals[0]) == variable)
            subsume_with(simplifier, refs->items[i], since);
    }
}

void dlm_subsume_clauses(dlm_simplifier *simplifier) {
    const uint32_t since = simplifier->subsumption_pass++;
    dlm_words refs = {0};
    for (uint32_t step = 0; step < simplifier->variables && dlm_worth_going_on(simplifier);
         step++) {
        const dlm_var variable = dlm_scattered_variable(simplifier, step);
        if (simplifier->renewed[variable] >= since && dlm_occurrences_of(simplifier, variable))
            subsume_from(simplifier, variable, since, &refs);
    }
    free(refs.items);
}
