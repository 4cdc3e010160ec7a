/* A jump takes a column just as far as mends one broken row (Lin, Zou and Cai, 2024). Going to the
 * least Lagrangian along the column (Luteberget and Sartor, 2023) costs more, and is no better. */
#ifndef DLM_JUMP_MOVES_H
#define DLM_JUMP_MOVES_H

#include "search/jumps/state.h"

typedef struct {
    int32_t column; /* -1 for none */
    double value, gain;
} dlm_jump;

#define DLM_NO_JUMP ((dlm_jump){.column = -1, .gain = -INFINITY})

/* Replaces `best` by any better jump that helps this row, among at most so many of its columns.
 * The row is broken, or is the objective. */
void dlm_compare_jumps(dlm_jump_state *state, int32_t row, int32_t most, dlm_jump *best);

#endif
