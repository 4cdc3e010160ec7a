/* Takes from another assignment the regions in which it beats the best one.
 *
 * The variables on which two assignments differ fall into regions. Two are in one region if they
 * share a clause that no common literal satisfies. Each region can be taken from either assignment
 * without changing what the others cost (partition crossover; Tinos, Whitley and Chicano, 2015). So
 * a gain in one place is kept even while the search has lost ground in another. */
#ifndef DLM_COMBINING_H
#define DLM_COMBINING_H

#include "search/clauses/state.h"

typedef struct {
    uint32_t *variable_marks, *clause_marks; /* equal to `mark` if seen in this round */
    uint32_t mark;
    dlm_list region;
} dlm_combiner;

/* What taking a region would change. */
typedef struct {
    int64_t false_hard;
    uint64_t added, saved; /* of the cost */
} dlm_change;

dlm_status dlm_reserve_combiner(dlm_combiner *combiner, const dlm_formula *formula);
void dlm_release_combiner(dlm_combiner *combiner);

/* Takes every region that is no worse in `other`, which may be the state's own values. Equal ones
 * are taken because that keeps later regions small. Gives the cost of `other`, or UINT64_MAX if a
 * hard clause is false there. */
uint64_t dlm_combine(dlm_combiner *combiner, dlm_state *state, const dlm_value *other);

/* Makes a solution of this cost the best assignment, whatever that was. */
void dlm_take_whole(dlm_state *state, const dlm_value *solution, uint64_t cost);

/* The steps of dlm_combine, for a caller that knows where the two differ. */

void dlm_begin_combining(dlm_combiner *combiner, const dlm_state *state);

static inline bool dlm_opens_region(const dlm_combiner *combiner, const dlm_state *state,
                                    const dlm_value *other, dlm_var variable) {
    return other[variable] != state->best.values[variable] &&
           combiner->variable_marks[variable] != combiner->mark;
}

/* Fills `region` from a variable that opens one. */
dlm_change dlm_trace_region(dlm_combiner *combiner, dlm_state *state, const dlm_value *other,
                            dlm_var first);

/* Takes `region` if it is no worse, and tells whether it did. */
bool dlm_offer_region(const dlm_combiner *combiner, dlm_state *state, dlm_change change);

#endif
