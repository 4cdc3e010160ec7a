/* The flip state: an assignment, the multipliers, and all that follows from them.
 *
 * The Lagrangian is the sum of the weights of the false clauses, where a weight is the clause's
 * term in the objective plus its multiplier (Shang, 1997, eq. 6.12). A variable's score is how
 * much the Lagrangian falls if it is flipped. Weights are integers, so equal scores are exactly
 * equal, and at most DLM_WEIGHT_LIMIT, so no sum of them overflows.
 *
 * Every search rule moves on this one state. A flip visits only its variable's occurrences. */
#ifndef DLM_STATE_H
#define DLM_STATE_H

#include "common/random.h"
#include "model/index.h"

#define DLM_WEIGHT_LIMIT (INT32_C(1) << 30)

typedef struct {
    uint32_t true_count;
    dlm_var critical; /* XOR of the variables of the true literals: the one, if there is one */
    int32_t weight;
    uint32_t position : 31; /* in its list of false clauses */
    uint32_t adjusted : 1;  /* has an entry in `adjustments` */
} dlm_clause_state;

typedef struct {
    int64_t score;
    uint64_t flipped_at;  /* the number of the last flip; 0 for never */
    uint32_t false_count; /* false clauses that hold it */
    bool in_improving, in_flat;
    bool pinned; /* by an assumption; never picked */
} dlm_variable_state;

/* Has room for every variable and one more, or for every clause, so pushing cannot fail. */
typedef struct {
    uint32_t *items;
    uint32_t size;
} dlm_list;

/* A clause whose multiplier, its weight less `base`, may be other than zero. */
typedef struct {
    uint32_t clause;
    int32_t base;
} dlm_adjustment;

/* Starts as all zeros but for `index`, `formula` and `random`. */
typedef struct {
    const dlm_index *index;
    const dlm_formula *formula;
    uint32_t variable_count, clause_count; /* how much of the formula is attached */
    size_t variable_capacity, clause_capacity;

    dlm_value *values;
    dlm_variable_state *variables;
    dlm_clause_state *clauses;

    dlm_list false_hard, false_soft; /* empty clauses, which nothing repairs, are in neither */
    uint64_t cost;                   /* the formula's own weights of the false soft clauses */
    bool breaks_only;                /* see dlm_set_breaks_only */
    bool refuted;                    /* a hard clause is empty */

    /* A variable enters `improving` when its score rises to zero or more. It leaves, for `flat` or
     * altogether, only when a pick finds that it does not belong (see pick.h), so a falling score
     * costs nothing. Hence `improving` holds every variable with a positive score, and once it is
     * empty, `flat` holds every variable of a false clause with score zero. */
    dlm_list improving, flat;

    dlm_adjustment *adjustments;
    uint32_t adjustment_count;

    /* The assignment with the fewest false hard clauses, and of those the least cost. It differs
     * from `values` only in the variables of the trail, so keeping it takes no copy. */
    struct {
        dlm_value *values;
        dlm_list trail;
        uint64_t at; /* flips made by then */
        uint32_t false_hard;
        uint64_t cost;
    } best;

    dlm_random random;
    uint64_t flips, iterations, work;
} dlm_state;

/* Building and extending */

void dlm_state_release(dlm_state *state);

/* Makes room for all that the index covers. */
dlm_status dlm_state_reserve(dlm_state *state);

void dlm_attach_variable(dlm_state *state, dlm_value value);

/* Attaches the next clause. All its variables are attached. */
void dlm_attach_clause(dlm_state *state, int32_t weight);

/* Takes the current assignment as the best, as is due once the problem has changed. */
void dlm_reset_best(dlm_state *state);

/* Moving */

void dlm_flip(dlm_state *state, dlm_var variable);

/* A cheaper way to move, for rules that ask only what a flip would break. While it is on, scores
 * leave out the false clauses, the lists of variables are not kept, and dlm_flip_breaks_only is the
 * only change allowed. Switching visits just the false clauses. */
void dlm_set_breaks_only(dlm_state *state, bool on);
void dlm_flip_breaks_only(dlm_state *state, dlm_var variable);

/* A flip that no rule chose. It is allowed in either mode. */
void dlm_impose_flip(dlm_state *state, dlm_var variable);

void dlm_unpin(dlm_state *state, dlm_var variable);

/* Changes a weight and the scores that depend on it. See multipliers.h for the usual ways. */
void dlm_shift_weight(dlm_state *state, uint32_t clause, int32_t change);

/* Recomputes everything from scratch and tells whether it agrees. */
bool dlm_state_is_consistent(const dlm_state *state);

static inline void dlm_push(dlm_list *list, uint32_t item) {
    list->items[list->size++] = item;
}

static inline void dlm_drop(dlm_list *list, uint32_t position) {
    DLM_ASSERT(position < list->size);
    list->items[position] = list->items[--list->size];
}

#define DLM_NO_COST UINT64_MAX /* above every cost */

/* That of the best assignment, if it satisfies the hard clauses. */
static inline uint64_t dlm_best_model_cost(const dlm_state *state) {
    return state->best.false_hard ? DLM_NO_COST : state->best.cost;
}

static inline uint32_t dlm_random_item(dlm_state *state, const dlm_list *list) {
    return list->items[dlm_random_below(&state->random, list->size)];
}

#endif
