/* An assignment of a covering problem, and the multipliers of its clauses.
 *
 * In such a formula the soft clauses are units, and no variable has both signs in the hard ones.
 * The literal that they have is the variable's *set*, and a solution *takes* the sets that are
 * true.
 *
 * This is a leaner flip state. It keeps what dropping a set would lose, but not what taking one
 * would gain. So a flip never visits the literals of a clause, however long that is. */
#ifndef DLM_COVER_STATE_H
#define DLM_COVER_STATE_H

#include "search/clauses/state.h"
#include "search/cover/heap.h"

typedef struct {
    uint32_t true_count;
    dlm_var critical; /* XOR of the taken sets: the one, if there is one */
    uint32_t weight;
    uint32_t position; /* in the list of false clauses */
} dlm_cover_clause;

typedef struct {
    const uint32_t *arena; /* the index's */
    dlm_cover_clause *clauses;
    dlm_cover_set *sets;
    uint64_t *costs;   /* by variable */
    dlm_value *values; /* the variables', as in the formula */
    dlm_list false_clauses;
    uint64_t cost, paid; /* the second is the cost with only the free sets taken */
    uint32_t time;

    /* The sets that may be dropped, by loss for their cost and then by age. The heap may also hold
     * others, until they reach its top. The sets that the last take has relieved get their new keys
     * only with the next: one of them is usually dropped at once, and then the heap is not touched.
     */
    dlm_heap heap;
    dlm_list relieved;
    dlm_var newest; /* the set taken last, which is held back */

    /* Has every variable that differs from the best assignment. */
    dlm_list trail;
} dlm_cover;

dlm_status dlm_check_cover(const dlm_formula *formula, bool *is_cover);

dlm_status dlm_prepare_cover(dlm_cover *cover, const dlm_index *index);
void dlm_release_cover(dlm_cover *cover);

/* Takes the sets of the state's best assignment if that is a solution, and else only those that
 * cost nothing. Gives every clause this weight. */
void dlm_reset_cover(dlm_cover *cover, dlm_state *state, uint32_t weight);

/* Each adds its work to the state's. */
void dlm_cover_take(dlm_cover *cover, dlm_state *state, dlm_var set);
void dlm_cover_drop(dlm_cover *cover, dlm_state *state, dlm_var set);

/* Multiplies by `factor` what each weight has above `base`. Gives the total weight. */
uint64_t dlm_smooth_cover(dlm_cover *cover, dlm_state *state, uint32_t base, double factor);

/* Lets the newest set be dropped like any other. */
void dlm_release_newest(dlm_cover *cover);

/* The set that loses least for its cost, or 0 if there is none to drop. */
dlm_var dlm_least_useful(dlm_cover *cover);

/* Recomputes everything from scratch and tells whether it agrees. */
bool dlm_cover_is_consistent(const dlm_cover *cover, const dlm_state *state);

static inline bool dlm_is_taken(const dlm_cover *cover, dlm_var set) {
    return cover->values[set] == cover->sets[set].sign;
}

static inline void dlm_add_to_trail(dlm_cover *cover, dlm_var set) {
    cover->trail.items[cover->trail.size] = set;
    cover->trail.size += !cover->sets[set].in_trail;
    cover->sets[set].in_trail = true;
}

#endif
