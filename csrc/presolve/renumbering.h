/* Writes what remains in the store as a formula whose variables are numbered without gaps. */
#ifndef DLM_RENUMBERING_H
#define DLM_RENUMBERING_H

#include "presolve/simplifier.h"

/* Variables keep their order, and the result's `kept` lists their original numbers. */
void dlm_write_renumbered(dlm_simplifier *simplifier, const dlm_formula *original,
                          dlm_formula *output);

#endif
