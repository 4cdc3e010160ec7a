/* The soft clauses as the tactics see them. Costs stay exact in the state; only the weights that
 * guide the search are rounded to fit it. */
#ifndef DLM_OBJECTIVE_H
#define DLM_OBJECTIVE_H

#include "search/clauses/rules/adaptive/tactic.h"

typedef struct {
    dlm_list soft; /* the clauses that cost something and that a flip can change */
    double scale;  /* takes their mean weight to DLM_UNIT */
    bool has_hard;
    uint32_t variables;
} dlm_soft_clauses;

dlm_status dlm_survey_soft_clauses(dlm_soft_clauses *objective, const dlm_formula *formula);

/* A soft clause's weight in the Lagrangian when the objective is multiplied by `factor`. */
int32_t dlm_soft_weight(const dlm_soft_clauses *objective, const dlm_formula *formula,
                        uint32_t clause, double factor);

/* Gives every soft clause that weight. */
void dlm_weigh_objective(const dlm_soft_clauses *objective, dlm_state *state, double factor);

#endif
