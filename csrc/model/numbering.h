/* The variables of a growing formula as the engines number them.
 *
 * Engines index arrays by variable. Where most numbers are in use they work on the given formula
 * itself. Where few are, they work on a copy whose variables are numbered as they first appear. */
#ifndef DLM_NUMBERING_H
#define DLM_NUMBERING_H

#include "common/budget.h"
#include "model/formula.h"

/* Starts as all zeros but for `given` and `copy`. */
typedef struct {
    const dlm_formula *given;
    dlm_formula *copy;      /* NULL if the numbers stay as they are */
    uint32_t clauses, rows; /* how many of the given ones have been taken in */

    /* By the engines' variables. */
    uint32_t variables, used_count;
    dlm_value *used;
    dlm_var *originals; /* only with a copy */
    size_t used_capacity, originals_capacity;

    dlm_var *table; /* the copy's variables, hashed by their originals; 0 is a free slot */
    size_t table_size;
    dlm_lit *clause;
    dlm_term *terms;
    size_t clause_capacity, terms_capacity;
} dlm_numbering;

void dlm_numbering_release(dlm_numbering *numbering);

/* Takes in what the given formula has gained. Resumes where it was stopped. */
dlm_status dlm_numbering_update(dlm_numbering *numbering, dlm_budget *budget);

/* The rest are for a numbering that is up to date. */

/* Turns a given literal into the engines'. If `uses`, its variable counts as being in a clause. */
dlm_status dlm_numbering_translate(dlm_numbering *numbering, dlm_lit *literal, bool uses);

/* `given` starts as all zeros, and keeps them for the variables that are in no clause. */
void dlm_numbering_restore(const dlm_numbering *numbering, const dlm_value *values,
                           dlm_value *given);

static inline dlm_var dlm_original_of(const dlm_numbering *numbering, dlm_var variable) {
    return numbering->copy ? numbering->originals[variable] : variable;
}

#endif
