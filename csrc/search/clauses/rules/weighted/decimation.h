/* A fresh start by unit propagation (Cai, Luo and Zhang, 2017). Variables are assigned one at a
 * time: by a hard clause with one literal left, else by such a soft clause, else at random. */
#ifndef DLM_DECIMATION_H
#define DLM_DECIMATION_H

#include "search/clauses/state.h"

typedef struct {
    uint32_t *open;      /* by clause: its unassigned literals, or 0 once an assigned one is true */
    bool *assigned;      /* by variable */
    dlm_list unassigned; /* may still hold some that have been assigned */
    dlm_list hard_units, soft_units;
} dlm_decimation;

dlm_status dlm_reserve_decimation(dlm_decimation *decimation, const dlm_formula *formula);
void dlm_release_decimation(dlm_decimation *decimation);

void dlm_begin_decimation(dlm_decimation *decimation, dlm_state *state);

/* Assigns one variable, with at most one flip. Gives false if none was left. */
bool dlm_decimate(dlm_decimation *decimation, dlm_state *state);

#endif
