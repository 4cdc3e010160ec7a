/* Reduces the part of a weighted formula that is a covering problem. */
#ifndef DLM_COVERS_H
#define DLM_COVERS_H

#include "presolve/simplifier.h"

/* Writes `output` and gives true, unless the formula has no such part. */
bool dlm_reduce_cover(dlm_simplifier *simplifier, const dlm_formula *formula, dlm_formula *output);

#endif
