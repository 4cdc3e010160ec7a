/* Writes a reduced formula. Its variables are numbered in the order of their first use. */
#ifndef DLM_OUTPUT_H
#define DLM_OUTPUT_H

#include "presolve/simplifier.h"

typedef struct {
    dlm_simplifier *simplifier;
    dlm_formula *formula;
    dlm_var *numbers; /* by original variable; 0 until it is used */
} dlm_output;

/* `formula` must be empty. Clauses are put together in the simplifier's draft. */
dlm_output dlm_begin_output(dlm_simplifier *simplifier, dlm_formula *formula);
void dlm_write_literal(dlm_output *output, dlm_lit original);
void dlm_end_clause(dlm_output *output, uint64_t weight);

/* `paid` is a cost that every solution has. It becomes an empty soft clause. */
void dlm_end_output(dlm_output *output, uint64_t paid);

#endif
