/* Robust tabu search (Smyth, Hoos and Stuetzle, 2003), for small formulas without hard clauses. It
 * takes the best flip even if that is uphill, so it moves on where uneven weights stall annealing.
 */
#ifndef DLM_TABU_H
#define DLM_TABU_H

#include "search/clauses/state.h"

/* Each step looks at every variable, which does not pay with more than these. */
#define DLM_MOST_TABU_VARIABLES 2000

/* `tenure`, the flips for which a variable is tabu, may start as 0. */
void dlm_tabu_step(uint32_t *tenure, dlm_state *state);

#endif
