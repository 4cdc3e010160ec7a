/* Ascent and decay of the multipliers. Decay visits only the clauses that have one. */
#ifndef DLM_MULTIPLIERS_H
#define DLM_MULTIPLIERS_H

#include "search/clauses/state.h"

typedef struct {
    double lagrangian, objective;
    double least, mean, most; /* of the multipliers */
} dlm_summary;

/* Where a search stands, for its profile. */
typedef struct {
    dlm_summary summary;
    uint32_t false_clauses;
    uint64_t cost;
} dlm_sample;

/* Adds `change`, to a multiplier. Where the weight would pass DLM_WEIGHT_LIMIT, all multipliers
 * are halved first. That is enough if `change` plus half the base weight is at most half the limit.
 */
void dlm_adjust_multiplier(dlm_state *state, uint32_t clause, int32_t change);

/* The ascent step, eq. 6.15 of Shang (1997): adds `step` to the multiplier of each clause listed.
 */
void dlm_raise_multipliers(dlm_state *state, const dlm_list *clauses, int32_t step);

/* Multiplies each multiplier by `factor`, from 0 to 1, and rounds toward zero to a multiple of
 * `grain`. The rounding lets multipliers return to zero and keeps ties, and so flat moves, alive.
 */
void dlm_scale_multipliers(dlm_state *state, double factor, int32_t grain);

/* Takes `step` off each positive multiplier, or all that it has. */
void dlm_lower_multipliers(dlm_state *state, int32_t step);

/* The figures of a search profile, counted so that a weight of `unit` is 1. Some tactics take
 * a weight below its base. Such a clause bears no penalty, so its multiplier counts as zero. */
dlm_summary dlm_summarise(const dlm_state *state, int32_t unit);

#endif
