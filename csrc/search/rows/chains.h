/* Annealing among the models, by ejection chains (Glover, 1996).
 *
 * Where rows define variables in terms of others, or tie several together, no model is one flip or
 * two from another. A chain makes one flip, and then the best flip for each row that breaks, until
 * all rows hold again. It is taken back if it grows too long, or if its cost is not accepted. */
#ifndef DLM_CHAINS_H
#define DLM_CHAINS_H

#include "search/rows/state.h"

#define DLM_LONGEST_CHAIN 128

typedef struct {
    double small_rise;      /* about a tenth of the chains that raise the cost raise it by less */
    double heat;            /* the first temperature, in units of that */
    uint64_t began, length; /* of the cooling, on the state's count of work */
} dlm_cooling;

dlm_cooling dlm_begin_cooling(dlm_linear_state *state, uint64_t length);

/* The state is at a model with a false soft clause, and ends at a model. It takes at most twice
 * DLM_LONGEST_CHAIN flips. */
void dlm_try_chain(dlm_linear_state *state, dlm_cooling *cooling);

#endif
