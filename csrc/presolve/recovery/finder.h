/* What the parts of the recovery share.
 *
 *   finder.c      lists occurrences, and moves what was found into the result
 *   sequential.c  sequential counters
 *   totalizer.c   totalizers
 *   pairwise.c    groups of literals that exclude each other in pairs
 *
 * A counter's clauses are implications. The clauses that hold an auxiliary literal define it, and
 * those that hold its negation use it. */
#ifndef DLM_FINDER_H
#define DLM_FINDER_H

#include "common/memory.h"
#include "presolve/recovery/recovery.h"

typedef struct {
    dlm_lit *items;
    size_t size, capacity;
} dlm_literals;

typedef struct {
    const dlm_formula *formula;
    dlm_recovery *recovery;
    dlm_formula *recovered;
    dlm_budget *budget;
    uint64_t work; /* since the budget was last told */

    uint32_t *starts, *clauses;       /* each literal's occurrences */
    bool *replaced;                   /* by clause */
    int32_t *marks;                   /* by literal; all zero between uses */
    dlm_literals inputs, auxiliaries; /* of the encoding that is being read */
    dlm_term *terms;
    size_t terms_capacity;
} dlm_finder;

dlm_status dlm_find_sequential_counter(dlm_finder *finder, dlm_lit first);
dlm_status dlm_find_totalizer(dlm_finder *finder, dlm_lit first);
dlm_status dlm_find_exactly_one(dlm_finder *finder, uint32_t clause);
dlm_status dlm_find_at_most_one(dlm_finder *finder, dlm_lit first);

/* Adds the row that between `least` and `most` of the inputs are true. */
dlm_status dlm_add_recovered_row(dlm_finder *finder, size_t least, size_t most);

/* Replaces all clauses of the auxiliaries, which are in the order of their definitions, by the row
 * that at most `most` inputs are true. Does nothing if one of them is soft or replaced already. */
dlm_status dlm_replace_counter(dlm_finder *finder, size_t most);

/* If the clause is `known`, the optional `also_known` and one more literal, gives that. Else 0. */
dlm_lit dlm_remaining_literal(dlm_finder *finder, uint32_t clause, dlm_lit known,
                              dlm_lit also_known);

static inline uint32_t dlm_count_with(const dlm_finder *finder, dlm_lit literal) {
    return finder->starts[literal + 1] - finder->starts[literal];
}

static inline uint32_t dlm_clause_with(const dlm_finder *finder, dlm_lit literal, uint32_t index) {
    DLM_ASSERT(index < dlm_count_with(finder, literal));
    return finder->clauses[finder->starts[literal] + index];
}

/* The remaining literal of the first clause with `known` that has one. */
static inline dlm_lit dlm_implied_by(dlm_finder *finder, dlm_lit known, dlm_lit also_known) {
    dlm_lit found = 0;
    for (uint32_t i = 0; !found && i < dlm_count_with(finder, known); i++)
        found = dlm_remaining_literal(finder, dlm_clause_with(finder, known, i), known, also_known);
    return found;
}

static inline dlm_status dlm_append(dlm_literals *list, dlm_lit literal) {
    DLM_TRY(DLM_RESERVE(list->items, list->capacity, list->size + 1));
    list->items[list->size++] = literal;
    return DLM_OK;
}

#endif
