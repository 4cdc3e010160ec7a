/* What is left of a formula once some of its variables are fixed. */
#ifndef DLM_RESTRICTION_H
#define DLM_RESTRICTION_H

#include "model/rows.h"

/* `part` must be empty. It gets the variables whose value is neither 0 nor 1, numbered in order,
 * and what is left of each constraint. `cost` gets the weight of the soft clauses that are false,
 * and an empty soft clause of `part` stands for them. */
dlm_status dlm_restrict(dlm_formula *part, uint64_t *cost, const dlm_formula *formula,
                        const dlm_value *values);

#endif
