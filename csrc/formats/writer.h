/* Clauses and models as DIMACS text. */
#ifndef DLM_WRITER_H
#define DLM_WRITER_H

#include "model/formula.h"

/* All zeros is the empty text. The caller frees `bytes`, after a failure too. */
typedef struct {
    char *bytes;
    size_t size, capacity;
} dlm_text;

/* Appends a line for each clause from `start` up to `stop`. Those of a weighted formula begin with
 * the weight, which for a hard clause is `top`, or "h" if that is 0. */
dlm_status dlm_write_clauses(dlm_text *text, const dlm_formula *formula, uint32_t start,
                             uint32_t stop, uint64_t top);

/* Appends the SAT Competition's "v" lines, the last of which ends in 0. */
dlm_status dlm_write_model(dlm_text *text, const dlm_value *values, uint32_t variables);

#endif
