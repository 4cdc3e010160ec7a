/* Descent in which weight is moved between neighbouring clauses, and so never has to decay
 * (Ishtaiwi et al., 2005), by the amounts of Chowdhury, Codel and Heule (2024). */
#ifndef DLM_TRANSFER_H
#define DLM_TRANSFER_H

#include "search/clauses/rules/adaptive/tactic.h"

void dlm_transfer_step(dlm_state *state);

#endif
