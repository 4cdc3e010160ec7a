/* Stores a row as clauses where a few of those say the same.
 *
 * The simplifier sees only clauses. They also make the linear relaxation tighter: `2a + b + c >= 2`
 * allows a = 1/2, b = 1 and c = 0, which the clauses `a or b` and `a or c` do not. */
#ifndef DLM_SPLITTING_H
#define DLM_SPLITTING_H

#include "model/rows.h"

/* As dlm_formula_add_row, but a failure may leave some of the clauses behind. `scratch` has room
 * for `size` literals. */
dlm_status dlm_formula_add_split_row(dlm_formula *formula, dlm_term *terms, size_t size,
                                     dlm_wide least, dlm_wide most, dlm_lit *scratch);

#endif
