/* Where a tactic left off. Multipliers take long to settle, so they outlast the others' turns. */
#ifndef DLM_BOOKMARK_H
#define DLM_BOOKMARK_H

#include "sat/state.h"

typedef struct {
    dlm_value *values;
    int32_t *weights; /* by clause */
} dlm_bookmark;

dlm_status dlm_reserve_bookmark(dlm_bookmark *bookmark, const dlm_formula *formula);
void dlm_release_bookmark(dlm_bookmark *bookmark);

void dlm_save_bookmark(dlm_bookmark *bookmark, dlm_state *state);

/* The multipliers must be zero. */
void dlm_restore_multipliers(const dlm_bookmark *bookmark, dlm_state *state);

/* Flips the next variable after `*last` that differs from `values`. Gives false if none does. */
bool dlm_flip_toward(dlm_state *state, const dlm_value *values, dlm_var *last);

#endif
