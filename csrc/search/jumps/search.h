/* The Discrete Lagrangian Method over integers and reals.
 *
 * An iteration makes the best jump of a sample if that lowers the Lagrangian. Otherwise it tries to
 * carry the jump through the rows that it breaks (Davies, Didier and Perron, 2024). If that gains
 * nothing either, the multipliers of the broken rows rise, and now and then a jump is forced. */
#ifndef DLM_JUMP_SEARCH_H
#define DLM_JUMP_SEARCH_H

#include "common/budget.h"
#include "search/jumps/state.h"

/* Starts as all zeros but for the state's matrix and random generator. */
typedef struct {
    dlm_jump_state state;
    bool has_chains;
    uint64_t improved_at; /* the work when the best point last changed */
    uint64_t counted_at;
} dlm_jump_search;

/* Starts from this point, with fresh multipliers. The point is whole and within the bounds. */
void dlm_jump_restart(dlm_jump_search *search, const double *values);

/* Whether it is at a solution, and there is no cost to lower. */
bool dlm_jump_finished(const dlm_jump_search *search);

/* Gives DLM_OK once the search is finished, else DLM_STOPPED. */
dlm_status dlm_jump_run(dlm_jump_search *search, dlm_budget *budget, uint64_t last_iteration);

#endif
