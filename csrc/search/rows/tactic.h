/* One iteration of the search: a descent in the assignment, or else an ascent in the multipliers
 * and a forced move. Most tactics are a setting of that, and a way to the first assignment. */
#ifndef DLM_LINEAR_TACTIC_H
#define DLM_LINEAR_TACTIC_H

#include "search/rows/propagation.h"

typedef struct {
    const char *name;
    bool by_chains; /* it starts from a solution, and makes the moves of chains.h */
    dlm_construction construction;
    double cost_multiplier; /* at the start, where those of the rows are 1 */
    bool pairs;
    bool undoes;       /* a descent may take back a flip at once, which is else tabu */
    uint32_t period;   /* ascents between two halvings of all multipliers; 0 for none */
    uint32_t patience; /* the cost's multiplier rises only with at most so many rows violated */
} dlm_linear_tactic;

/* Sets every multiplier to its starting value, and moves to `values`. */
void dlm_linear_restart(dlm_linear_state *state, const dlm_linear_tactic *tactic,
                        const dlm_value *values);

/* Where a search stands, so that it can go on after another has used the state. Starts as all
 * zeros. */
typedef struct {
    dlm_value *values;
    uint32_t (*multipliers)[DLM_SIDES];
    double cost_factor;
} dlm_bookmark;

dlm_status dlm_leave_bookmark(dlm_bookmark *bookmark, const dlm_linear_state *state);
void dlm_resume_at(dlm_linear_state *state, const dlm_bookmark *bookmark);
void dlm_bookmark_release(dlm_bookmark *bookmark);

/* Some row is violated, if only a soft one. `to_beat` is the cost of the best model that counts, or
 * UINT64_MAX. The step makes at most `flips` flips, which is 1 or more. */
void dlm_linear_step(dlm_linear_state *state, const dlm_linear_tactic *tactic, uint64_t to_beat,
                     uint64_t flips);

#endif
