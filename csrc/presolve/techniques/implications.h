/* A snapshot of the clauses, arranged by the literal whose truth shortens them.
 *
 * Binary and ternary clauses are written out in place, so following them reads memory in order.
 * The snapshot may go stale as the store changes; what it holds stays implied. */
#ifndef DLM_IMPLICATIONS_H
#define DLM_IMPLICATIONS_H

#include "presolve/simplifier.h"

/* Values of `second` that are not literals. */
enum { DLM_BINARY_CLAUSE, DLM_LONG_CLAUSE };

/* The other literals of a short clause, or the reference of a long one in `first`. */
typedef struct {
    uint32_t first, second;
} dlm_implication;

typedef struct {
    dlm_implication *items;
    uint32_t *begin, *end; /* by literal */
} dlm_implications;

/* Takes the clauses of at most `longest` literals. Release it even if the simplifier halts. */
dlm_implications dlm_implications_of(dlm_simplifier *simplifier, uint32_t longest);
void dlm_implications_release(dlm_implications *implications);

#endif
