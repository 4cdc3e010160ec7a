/* Random walks without multipliers. Both take a random false clause, and choose one of its
 * variables by the number of clauses that each would break. */
#ifndef DLM_WALK_H
#define DLM_WALK_H

#include "search/clauses/rules/adaptive/tactic.h"

#define DLM_WALK_BREAKS 64 /* more breaks than this count as this many */

#define DLM_WALK_LOOKAHEAD 4

typedef struct {
    double odds[DLM_WALK_BREAKS + 1];
    uint32_t upcoming[DLM_WALK_LOOKAHEAD]; /* clauses drawn for the next steps */
} dlm_walk;

void dlm_begin_walk(dlm_walk *walk, const dlm_formula *formula);

/* For either step, the state must count breaks only. */

/* The odds of a variable fall with its breaks (Balint and Schoening, 2012). On large uniform
 * formulas, where no clause is harder than another, nothing else comes close. */
void dlm_probsat_step(dlm_walk *walk, dlm_state *state);

/* The fewest breaks, or now and then any variable if all break something (Selman, Kautz and Cohen,
 * 1994). That needs no scale for the breaks, and so it suits clauses of mixed sizes. */
void dlm_walksat_step(dlm_walk *walk, dlm_state *state);

#endif
