/* Finds, among the clauses of a variable, some that define it as a function of other variables. */
#ifndef DLM_GATES_H
#define DLM_GATES_H

#include "presolve/simplifier.h"

/* The clauses that hold one literal of a variable. The first `defining` belong to its gate. */
typedef struct {
    dlm_lit literal;
    dlm_words refs;
    size_t defining;
} dlm_side;

/* Looks for an AND, OR, two-input XOR or if-then-else gate, and moves its clauses to the front of
 * both sides. `defining` is 0 on both if there is none. */
void dlm_find_gate(dlm_simplifier *simplifier, dlm_side *one, dlm_side *other);

#endif
