/* A tactic's assignment and weights at the end of its turn. Multipliers take long to settle, so
 * they outlast the others' turns. */
#ifndef DLM_SNAPSHOT_H
#define DLM_SNAPSHOT_H

#include "search/clauses/state.h"

typedef struct {
    dlm_value *values;
    int32_t *weights; /* by clause */
} dlm_snapshot;

dlm_status dlm_reserve_snapshot(dlm_snapshot *snapshot, const dlm_formula *formula);
void dlm_release_snapshot(dlm_snapshot *snapshot);

void dlm_save_snapshot(dlm_snapshot *snapshot, dlm_state *state);

/* The multipliers must be zero. */
void dlm_restore_multipliers(const dlm_snapshot *snapshot, dlm_state *state);

/* Flips the next variable after `*last` that differs from `values`. Gives false if none does. */
bool dlm_flip_toward(dlm_state *state, const dlm_value *values, dlm_var *last);

#endif
