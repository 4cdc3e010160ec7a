/* The core of a covering problem: for each clause, its sets of the least reduced cost (Caprara,
 * Fischetti and Toth, 1999). Good solutions seldom need others, and where clauses are long, looking
 * at these alone makes a step many times quicker. */
#ifndef DLM_COVER_CORE_H
#define DLM_COVER_CORE_H

#include "search/clauses/state.h"

#define DLM_SHORTEST_CORE 15 /* sets of a clause */
#define DLM_LONGEST_CORE 120

/* All zeros is a core that has not been priced. */
typedef struct {
    dlm_lit *literals; /* laid out as the formula's, with each clause's core first and in order */
    float *reduced;    /* by variable, from 1 on */
    double bound; /* a solution costs at least this, plus the reduced cost of any of its sets */
} dlm_core;

/* Whether the clauses are long enough for a core to matter. */
bool dlm_wants_core(const dlm_formula *formula);

/* `reduced` has the cost of making each variable true, from variable 1 on. */
dlm_status dlm_price_core(dlm_core *core, dlm_state *state, const float *reduced, double bound);
void dlm_release_core(dlm_core *core);

/* How many of a clause's sets to compare: at most `most`, and only those that a solution below
 * `cost` could have, but two in any case. */
uint32_t dlm_core_size(const dlm_core *core, const dlm_formula *formula, uint32_t clause,
                       uint32_t most, uint64_t cost);

#endif
