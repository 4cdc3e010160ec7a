#include "model/splitting.h"

#define MOST_SUFFICIENT 2 /* each clause repeats these terms */

/* Whether the row says that some term suffices by itself, or else all the others are needed. Those
 * must have coefficients of 1, so that an integer that is written in binary stays in one piece. */
static bool is_one_or_all(dlm_row row, const dlm_term *terms) {
    if (row.most < row.total || row.least < 2 || row.least > row.size)
        return false;
    uint32_t sufficient = 0, ones = 0;
    for (uint32_t i = 0; i < row.size; i++) {
        sufficient += terms[i].coefficient == row.least;
        ones += terms[i].coefficient == 1;
    }
    return sufficient <= MOST_SUFFICIENT && ones == row.least && sufficient + ones == row.size;
}

static dlm_status add_one_or_all(dlm_formula *formula, dlm_row row, const dlm_term *terms) {
    dlm_lit clause[MOST_SUFFICIENT + 1];
    size_t size = 0;
    for (uint32_t i = 0; i < row.size; i++)
        if (terms[i].coefficient >= row.least)
            clause[size++] = terms[i].literal;
    for (uint32_t i = 0; i < row.size; i++)
        if (terms[i].coefficient < row.least) {
            clause[size] = terms[i].literal;
            DLM_TRY(dlm_formula_add(formula, clause, size + 1, DLM_HARD));
        }
    return DLM_OK;
}

static bool is_one_of_two(dlm_row row) {
    return row.size == 2 && row.total == 2 && row.least == 1 && row.most == 1;
}

static dlm_status add_one_of_two(dlm_formula *formula, dlm_lit one, dlm_lit other) {
    DLM_TRY(dlm_formula_add(formula, (dlm_lit[]){one, other}, 2, DLM_HARD));
    return dlm_formula_add(formula, (dlm_lit[]){dlm_not(one), dlm_not(other)}, 2, DLM_HARD);
}

dlm_status dlm_formula_add_split_row(dlm_formula *formula, dlm_term *terms, size_t size,
                                     dlm_wide least, dlm_wide most, dlm_lit *scratch) {
    DLM_TRY(dlm_formula_add_row(formula, terms, size, least, most));
    const dlm_row row = formula->rows.items[formula->rows.count - 1];
    const dlm_term *stored = formula->rows.terms + row.start; /* truncation leaves these */
    if (!is_one_of_two(row) && !is_one_or_all(row, stored))
        return dlm_formula_demote_last_row(formula, scratch);
    dlm_formula_truncate_rows(formula, formula->rows.count - 1);
    return is_one_of_two(row) ? add_one_of_two(formula, stored[0].literal, stored[1].literal)
                              : add_one_or_all(formula, row, stored);
}
