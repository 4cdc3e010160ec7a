/* The tactic for covering problems, such as set cover, dominating set and independent set.
 *
 * It keeps the cost just under the best, and takes one set and drops another until every clause is
 * covered. The clauses that stay false gain weight (Cai et al., 2013; Gao et al., 2015). A set is
 * judged together with the best one to drop after it, as Luo, Zhang, Su and Lu (2025) do. */
#ifndef DLM_EXCHANGE_H
#define DLM_EXCHANGE_H

#include "search/clauses/combining.h"
#include "search/clauses/multipliers.h"
#include "search/cover/core.h"
#include "search/cover/state.h"

typedef struct {
    dlm_cover cover;
    dlm_core core;
    uint32_t *critical; /* scratch for the clauses of one set */

    uint64_t phases;          /* 0 until the first step */
    uint64_t began, improved; /* on `clock`: this phase, and its last gain */
    uint64_t clock;           /* the work of this tactic alone */
    uint64_t next_look;       /* at the regions that differ from the best assignment */
    uint64_t total_weight, ascents;
    uint32_t base_weight; /* of each clause, in this phase */
    uint32_t hard_clauses;
    uint32_t style, last_to_gain; /* places in the table of styles */
    bool keeps_regions;
    bool has_taken;  /* a set, and the multipliers have not yet risen for it */
    bool has_missed; /* a change that others have made to the best assignment */
} dlm_exchange;

dlm_status dlm_prepare_exchange(dlm_exchange *exchange, const dlm_index *index);
void dlm_release_exchange(dlm_exchange *exchange);

/* Makes at most one flip of its own assignment, and counts it in the state. Its gains go to the
 * state's best assignment. */
void dlm_exchange_step(dlm_exchange *exchange, dlm_combiner *combiner, dlm_state *state);

/* The objective is the number of false clauses, since the cost is held just under the best. */
dlm_sample dlm_sample_exchange(const dlm_exchange *exchange, const dlm_state *state);

#endif
