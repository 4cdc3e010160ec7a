/* For objectives of unit clauses, as in set cover, independent set and clique: keep the cost just
 * under the bound, and remove one variable from the solution and add another until the hard clauses
 * hold. Only they have multipliers (Cai et al., 2013; Gao et al., 2015). */
#ifndef DLM_EXCHANGE_H
#define DLM_EXCHANGE_H

#include "sat/rules/weighted/objective.h"

/* The flip that satisfies a soft clause, and what it saves, laid out for a quick scan. */
typedef struct {
    dlm_var variable;
    float per_saving; /* the reciprocal of the saving; 0 if there is none */
} dlm_removal;

typedef struct {
    dlm_removal *removals; /* by clause */
    uint32_t samples;      /* of the false soft clauses, for one removal */
    double *cost;          /* by literal: what it costs to make it true, less what that saves */
    dlm_var last_added;
} dlm_exchange;

dlm_status dlm_prepare_exchange(dlm_exchange *exchange, const dlm_soft_clauses *objective,
                                const dlm_formula *formula);
void dlm_release_exchange(dlm_exchange *exchange);

void dlm_begin_exchange(const dlm_soft_clauses *objective, dlm_state *state);
void dlm_exchange_step(dlm_exchange *exchange, dlm_state *state, uint64_t bound);

#endif
