/* A fresh start by unit propagation (Cai, Luo and Zhang, 2017). Variables are settled one at a
 * time: by a hard clause with one literal left, else by such a soft clause, else at random. */
#ifndef DLM_DECIMATION_H
#define DLM_DECIMATION_H

#include "sat/state.h"

typedef struct {
    uint32_t *open;     /* by clause: its unsettled literals, or 0 once a settled one is true */
    bool *settled;      /* by variable */
    dlm_list unsettled; /* may still hold some that have been settled */
    dlm_list hard_units, soft_units;
} dlm_decimation;

dlm_status dlm_reserve_decimation(dlm_decimation *decimation, const dlm_formula *formula);
void dlm_release_decimation(dlm_decimation *decimation);

void dlm_begin_decimation(dlm_decimation *decimation, dlm_state *state);

/* Settles one variable, with at most one flip. Gives false if none was left. */
bool dlm_decimate(dlm_decimation *decimation, dlm_state *state);

#endif
