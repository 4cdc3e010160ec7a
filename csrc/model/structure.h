/* What the clauses of a formula look like, as evidence for the way to search it. */
#ifndef DLM_STRUCTURE_H
#define DLM_STRUCTURE_H

#include "model/index.h"

/* Whether nearly all clauses have one size, of three or more, as those of random formulas do. */
bool dlm_is_uniform(const dlm_formula *formula);

/* The part of the variables that a gate defines, estimated from a sample. */
double dlm_gate_share(const dlm_index *index);

#endif
