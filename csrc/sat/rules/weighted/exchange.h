/* For objectives of unit clauses, as in set cover, independent set and clique: keep the cost just
 * under the bound, and exchange one paid variable for another until the hard clauses hold. Only
 * they have multipliers (Cai et al., 2013; Gao et al., 2015). */
#ifndef DLM_EXCHANGE_H
#define DLM_EXCHANGE_H

#include "sat/rules/weighted/objective.h"

/* What satisfying a soft clause takes and brings, laid out for a quick scan. */
typedef struct {
    dlm_var variable;
    float per_saving; /* the reciprocal of the saving; 0 if there is none */
} dlm_sale;

typedef struct {
    dlm_sale *sales;  /* by clause */
    uint32_t samples; /* of the false soft clauses, for one sale */
    double *price;    /* by literal: what it costs to make it true, less what that saves */
    dlm_var last_bought;
} dlm_exchange;

dlm_status dlm_prepare_exchange(dlm_exchange *exchange, const dlm_soft_clauses *objective,
                                const dlm_formula *formula);
void dlm_release_exchange(dlm_exchange *exchange);

void dlm_begin_exchange(const dlm_soft_clauses *objective, dlm_state *state);

/* An `eager` step raises the multipliers before a repair, and not after it. That counts the clause
 * being repaired too, so the search moves on sooner, which suits cliques and uneven prices. */
void dlm_exchange_on(dlm_exchange *exchange, dlm_state *state, uint64_t bound, bool eager);

#endif
