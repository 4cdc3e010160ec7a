/* The simplification techniques. Each call makes one pass and leaves no unit unpropagated. */
#ifndef DLM_TECHNIQUES_H
#define DLM_TECHNIQUES_H

#include "presolve/simplifier.h"

/* Afterwards no clause holds a fixed variable. */
void dlm_propagate_units(dlm_simplifier *simplifier);

void dlm_remove_pure_literals(dlm_simplifier *simplifier);
void dlm_substitute_equivalences(dlm_simplifier *simplifier);
void dlm_probe_literals(dlm_simplifier *simplifier);
void dlm_subsume_clauses(dlm_simplifier *simplifier);
void dlm_eliminate_variables(dlm_simplifier *simplifier);

#endif
