/* Brings linear constraints into the form in which a formula stores them. */
#ifndef DLM_ROWS_H
#define DLM_ROWS_H

#include "model/formula.h"

/* Holds any sum of a row's coefficients. */
__extension__ typedef __int128 dlm_wide;

#define DLM_UNBOUNDED ((dlm_wide)1 << 120)

/* Appends `least` <= sum <= `most`, for bounds of at most DLM_UNBOUNDED in magnitude. The terms may
 * have any sign and repeat variables, and are used as scratch. Gives DLM_TOO_LARGE if the stored
 * coefficients would add up to more than INT64_MAX, or the formula would pass a limit. After any
 * failure the formula is as it was. */
dlm_status dlm_formula_add_row(dlm_formula *formula, dlm_term *terms, size_t size, dlm_wide least,
                               dlm_wide most);

typedef struct {
    const dlm_lit *literals;
    size_t count;
} dlm_escapes;

/* Appends a row that has the stored form, and need not hold if one of the escapes is true. Each
 * bound that can be missed becomes a row of its own, with a lower bound only. */
dlm_status dlm_formula_add_row_unless(dlm_formula *formula, const dlm_term *terms, dlm_row row,
                                      dlm_escapes escapes);

/* Whether a stored row says no more than that one of its literals is true, or says nothing. */
static inline bool dlm_row_is_clause(dlm_row row) {
    return row.least <= 1 && row.most == row.total;
}

/* Appends a row that has the stored form already. Its `start` is ignored. */
dlm_status dlm_formula_append_row(dlm_formula *formula, dlm_row row, const dlm_term *terms);

/* Appends the clauses and rows of another formula. The weights of the two
 * must have one unit. After any failure the formula is as it was. */
dlm_status dlm_formula_append(dlm_formula *formula, const dlm_formula *other);

/* If the last row is a clause, stores it as one; if it always holds, takes it back. `scratch` has
 * room for its literals. */
dlm_status dlm_formula_demote_last_row(dlm_formula *formula, dlm_lit *scratch);

/* Takes back the rows from number `count` on. */
void dlm_formula_truncate_rows(dlm_formula *formula, uint32_t count);

#endif
