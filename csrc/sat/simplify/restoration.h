/* What it takes to turn a model of the simplified formula into one of the original. */
#ifndef DLM_RESTORATION_H
#define DLM_RESTORATION_H

#include "sat/simplify/simplifier.h"

/* Has restoration make `witness` true unless another of `literals` is. They may include it. */
void dlm_remember_clause(dlm_simplifier *simplifier, dlm_lit witness, const dlm_lit *literals,
                         size_t size);

#endif
