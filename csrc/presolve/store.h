/* The clauses under simplification, with a list of them for every literal. */
#ifndef DLM_STORE_H
#define DLM_STORE_H

#include "presolve/simplifier.h"

/* Has two or more literals, all of different variables. */
typedef struct {
    uint32_t size;
    uint32_t open : 31; /* literals not yet propagated as false; `size` between propagations */
    uint32_t removed : 1;
    uint32_t signature; /* one bit per variable, modulo 32 */
    dlm_lit literals[];
} dlm_stored_clause;

static inline dlm_stored_clause *dlm_stored(const dlm_simplifier *simplifier, dlm_ref ref) {
    DLM_ASSERT(ref < simplifier->arena.size);
    return (dlm_stored_clause *)(simplifier->arena.items + ref);
}

/* Item `index` of a literal's list, which may be a removed clause. */
static inline dlm_ref dlm_listed(const dlm_simplifier *simplifier, dlm_lit literal,
                                 uint32_t index) {
    DLM_ASSERT(index < simplifier->lists[literal].size);
    return simplifier->pool.items[simplifier->lists[literal].start + index];
}

static inline void dlm_mark_clause(dlm_simplifier *simplifier, dlm_ref ref, bool mark) {
    const dlm_stored_clause *clause = dlm_stored(simplifier, ref);
    for (uint32_t i = 0; i < clause->size; i++)
        simplifier->marked[clause->literals[i]] = mark;
}

/* Copies the formula in. Its unit clauses are left to be propagated. */
void dlm_store_load(dlm_simplifier *simplifier, const dlm_formula *formula);
void dlm_store_release(dlm_simplifier *simplifier);

/* Adds a clause that follows from the others by unit propagation, and logs it in the proof. A unit
 * is left to be propagated. `literals` must lie outside the arena. */
void dlm_store_derive(dlm_simplifier *simplifier, const dlm_lit *literals, size_t size);

static inline void dlm_store_derive_draft(dlm_simplifier *simplifier) {
    dlm_store_derive(simplifier, simplifier->draft.items, simplifier->draft.size);
}

void dlm_store_remove(dlm_simplifier *simplifier, dlm_ref ref);

/* Removes every clause that holds `literal`. */
void dlm_store_remove_all(dlm_simplifier *simplifier, dlm_lit literal);

/* Drops the false literals of a clause that keeps at least two others. */
void dlm_store_shrink(dlm_simplifier *simplifier, dlm_ref ref);

/* Appends the live clauses that hold `literal` to `refs`. */
void dlm_store_gather(dlm_simplifier *simplifier, dlm_lit literal, dlm_words *refs);

#endif
