/* For each literal, the clauses that hold it. Searches only read it, so threads share one. */
#ifndef DLM_INDEX_H
#define DLM_INDEX_H

#include "common/budget.h"
#include "model/formula.h"

typedef struct {
    uint32_t start, size;
} dlm_span;

/* Starts as all zeros but for `formula`. Tautologies, which no flip can falsify, are left out. */
typedef struct {
    const dlm_formula *formula;
    uint32_t variables, clauses; /* how much of the formula is covered */
    uint32_t longest;            /* the size of the longest clause covered */
    bool mostly_long;            /* four literals or more, on average */

    dlm_span *lists; /* by literal, into the arena */
    uint32_t *arena;
    size_t lists_capacity, arena_size, arena_capacity;
} dlm_index;

void dlm_index_release(dlm_index *index);

/* Covers what the formula has gained, in amortised constant time per literal. After a failure
 * it may be called again, and no search may run until it has succeeded. */
dlm_status dlm_index_update(dlm_index *index, dlm_budget *budget);

static inline bool dlm_index_is_current(const dlm_index *index) {
    return index->arena && index->clauses == index->formula->clauses &&
           index->variables == index->formula->variables;
}

/* Declares `clause` and runs the statement that follows for each one that holds the literal. */
#define DLM_EACH_OCCURRENCE(clause, index, literal)                                                \
    for (uint32_t clause, *clause##_at = (index)->arena + (index)->lists[literal].start,           \
                          *clause##_end = clause##_at + (index)->lists[literal].size;              \
         clause##_at != clause##_end && (clause = *clause##_at, true); clause##_at++)

#endif
