/* Finds flips, and pairs of flips, that lower the Lagrangian. */
#ifndef DLM_MOVES_H
#define DLM_MOVES_H

#include "search/rows/state.h"

typedef struct {
    dlm_var first, second; /* 0 for none */
    double gain;
} dlm_move;

/* A variable that was flipped later than this flip is tabu. */
typedef uint64_t dlm_horizon;

/* The best of a sample of the flips that lower the Lagrangian, or no move. */
dlm_move dlm_descending_move(dlm_linear_state *state, dlm_horizon horizon);

/* The best of a sample of the moves that bring a random violated hard row nearer to its bounds or,
 * if there is none, that satisfy a soft clause. With `pairs`, a flip that would break a row is
 * joined by one that mends it. There is always a move, but it may raise the Lagrangian. */
dlm_move dlm_repairing_move(dlm_linear_state *state, dlm_horizon horizon, bool pairs);

/* The best flip that brings a random violated hard row nearer to its bounds, or 0 if all are tabu.
 */
dlm_var dlm_mending_flip(dlm_linear_state *state, dlm_horizon horizon);

#endif
