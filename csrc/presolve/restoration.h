/* What it takes to turn a model of the simplified formula into one of the original. */
#ifndef DLM_RESTORATION_H
#define DLM_RESTORATION_H

#include "presolve/simplifier.h"

/* Has restoration make `witness` true unless another of `literals` is. They may include it. */
void dlm_remember_clause(dlm_simplifier *simplifier, dlm_lit witness, const dlm_lit *literals,
                         size_t size);

/* Has restoration make a literal true. Variables start as false, so that may take no entry. Due
 * only as the last entry for its variable. */
static inline void dlm_remember_value(dlm_simplifier *simplifier, dlm_lit literal) {
    if (!dlm_is_negated(literal))
        dlm_remember_clause(simplifier, literal, NULL, 0);
}

/* Has projection make `witness` true unless one of `literals` is. */
void dlm_foresee_clause(dlm_simplifier *simplifier, dlm_lit witness, const dlm_lit *literals,
                        size_t size);

#endif
