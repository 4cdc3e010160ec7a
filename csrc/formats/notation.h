/* The relations and numbers of linear constraints, as every format writes them. */
#ifndef DLM_NOTATION_H
#define DLM_NOTATION_H

#include "model/numbers/decimal.h"
#include "model/rows.h"

#define DLM_ROW_TOO_LARGE                                                                          \
    "the magnitudes of the coefficients add up to more than the limit of 9223372036854775807"

typedef struct {
    bool at_least, at_most, strict;
} dlm_relation;

/* Reads a relation such as ">=" from the start of `text`. Gives what follows it, or NULL. */
const char *dlm_relation_parse(const char *text, dlm_relation *relation);

/* Reads a coefficient or a bound. Gives NULL, or words on its fault that can follow the word. */
const char *dlm_integer_parse(const char *word, int64_t *value);

/* As dlm_formula_add_row. */
dlm_status dlm_formula_add_relation(dlm_formula *formula, dlm_term *terms, size_t size,
                                    dlm_relation relation, int64_t bound);

#endif
