/* A random walk without multipliers (Balint and Schoening, 2012): in a random false clause, flip a
 * variable with odds that fall with the number of clauses it would break. On large uniform
 * formulas, where no clause is harder than another, nothing else comes close. */
#ifndef DLM_WALK_H
#define DLM_WALK_H

#include "sat/rules/adaptive/tactic.h"

#define DLM_WALK_BREAKS 64 /* more breaks than this count as this many */

#define DLM_WALK_LOOKAHEAD 4

typedef struct {
    double odds[DLM_WALK_BREAKS + 1];
    uint32_t upcoming[DLM_WALK_LOOKAHEAD]; /* clauses drawn for the next steps */
} dlm_walk;

void dlm_begin_walk(dlm_walk *walk, const dlm_formula *formula);

/* The state must count breaks only. */
void dlm_walk_step(dlm_walk *walk, dlm_state *state);

#endif
