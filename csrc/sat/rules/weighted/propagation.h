/* Carrying a flip on through the gates and counters that it feeds.
 *
 * Steepest descent would undo such a flip at once, as the clauses that define other variables by it
 * are false. Propagation repairs them instead, by variables that the move has not flipped. It takes
 * only repairs that are almost forced and that cost little, which are those of defined variables.
 */
#ifndef DLM_PROPAGATION_H
#define DLM_PROPAGATION_H

#include "sat/rules/adaptive/tactic.h"

/* The next variable of the move that began after flip number `began`, or 0 if it has ended. */
dlm_var dlm_pick_implied(dlm_state *state, uint64_t began);

#endif
