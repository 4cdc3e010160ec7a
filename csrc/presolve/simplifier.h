/* The state that all simplification techniques share, and the accounting of their effort.
 *
 * Failure is sticky: a refutation, a failed allocation or the end of the budget halts the
 * simplifier, after which dlm_work is false and loops unwind. So techniques return nothing, and
 * each has one path on which it frees its memory. */
#ifndef DLM_SIMPLIFIER_H
#define DLM_SIMPLIFIER_H

#include <stdlib.h>

#include "common/memory.h"
#include "presolve/simplify.h"

/* The offset of a clause in the arena. It stays valid while the arena grows; pointers do not. */
typedef uint32_t dlm_ref;

/* The clauses that hold one literal. Removed clauses leave the list lazily. */
typedef struct {
    uint32_t start, size, capacity; /* a slice of the pool */
    uint32_t live;                  /* how many of them are not removed */
} dlm_clause_list;

typedef struct {
    dlm_simplification *result;
    dlm_budget *budget;
    dlm_status status;
    bool halted;
    bool with_proof;

    dlm_var variables;
    dlm_words arena;        /* the clauses, end to end */
    dlm_words clauses;      /* their references, oldest first */
    dlm_words pool;         /* the items of all lists */
    dlm_clause_list *lists; /* by literal */

    bool *holds;     /* by literal; a variable is open if neither of its literals holds */
    dlm_words units; /* literals that hold but are not yet propagated */

    /* By variable, if the formula is weighted or has rows: the literal that stands for it in the
     * soft clauses and the rows, or 0 if it is in none. */
    dlm_lit *frozen;

    /* What changed since each technique last looked. */
    dlm_words vanished; /* literals that may have no clause left */
    bool *touched;      /* by variable: one of its clauses came, went or shrank */
    uint32_t *renewed;  /* by variable: `subsumption_pass` when a clause last came or shrank */
    uint32_t subsumption_pass;

    bool *marked;    /* by literal; all false between uses */
    dlm_words draft; /* the clause being put together */

    /* Effort, on the scale of budget->spent. */
    uint64_t changes;
    uint64_t last_change;
    uint64_t patience;
    uint64_t effort_limit;
} dlm_simplifier;

/* Returns whether `status` is DLM_OK, and halts the simplifier if not. */
static inline bool dlm_succeeds(dlm_simplifier *simplifier, dlm_status status) {
    if (status != DLM_OK && simplifier->status == DLM_OK) {
        simplifier->status = status;
        simplifier->halted = true;
    }
    return status == DLM_OK;
}

/* Books work and returns whether to go on. */
static inline bool dlm_work(dlm_simplifier *simplifier, uint64_t units) {
    if (!dlm_spend(simplifier->budget, units))
        dlm_succeeds(simplifier, DLM_STOPPED);
    return !simplifier->halted;
}

/* Records that a rule applied, which renews the patience of the running technique. */
static inline void dlm_count_change(dlm_simplifier *simplifier, uint64_t *counter) {
    ++*counter;
    simplifier->changes++;
    simplifier->last_change = simplifier->budget->spent;
}

static inline bool dlm_out_of_patience(const dlm_simplifier *simplifier) {
    return simplifier->budget->spent - simplifier->last_change > simplifier->patience;
}

/* Whether the running technique should take up another candidate. */
static inline bool dlm_worth_going_on(dlm_simplifier *simplifier) {
    return dlm_work(simplifier, 1) && simplifier->budget->spent < simplifier->effort_limit &&
           !dlm_out_of_patience(simplifier);
}

/* Steps 0 to variables - 1 give each variable once, in scattered order, so that a technique that
 * gives up has seen a fair sample of the formula. The factor is a prime above every count. */
static inline dlm_var dlm_scattered_variable(const dlm_simplifier *simplifier, uint32_t step) {
    DLM_ASSERT(step < simplifier->variables);
    return 1 + (dlm_var)(step * UINT64_C(2654435761) % simplifier->variables);
}

static inline size_t dlm_literal_slots(const dlm_simplifier *simplifier) {
    return 2 * ((size_t)simplifier->variables + 1);
}

static inline uint32_t dlm_occurrences_of(const dlm_simplifier *simplifier, dlm_var variable) {
    DLM_ASSERT(1 <= variable && variable <= simplifier->variables);
    const dlm_lit literal = dlm_lit_of(variable, false);
    return simplifier->lists[literal].live + simplifier->lists[dlm_not(literal)].live;
}

static inline void dlm_push_word(dlm_simplifier *simplifier, dlm_words *words, uint32_t word) {
    if (dlm_succeeds(simplifier, DLM_RESERVE(words->items, words->capacity, words->size + 1)))
        words->items[words->size++] = word;
}

/* Lengthens an array whose offsets must fit a word. */
static inline bool dlm_extend(dlm_simplifier *simplifier, dlm_words *words, size_t extra) {
    if (extra > UINT32_MAX - words->size)
        return dlm_succeeds(simplifier, DLM_TOO_LARGE);
    if (!dlm_succeeds(simplifier, DLM_RESERVE(words->items, words->capacity, words->size + extra)))
        return false;
    words->size += extra;
    return true;
}

/* A cleared array, or NULL with the simplifier halted. */
static inline void *dlm_cleared_array(dlm_simplifier *simplifier, size_t count, size_t item_size) {
    void *array = calloc(count ? count : 1, item_size);
    dlm_succeeds(simplifier, array ? DLM_OK : DLM_NO_MEMORY);
    return array;
}

#endif
