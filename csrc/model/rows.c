#include "model/rows.h"

#include <stdlib.h>

#include "common/memory.h"

/* A constant plus terms with positive coefficients and distinct variables. */
typedef struct {
    dlm_term *terms;
    size_t size;
    dlm_wide constant, total;
    dlm_var largest; /* of the variables that were named, even if they cancelled */
} linear_sum;

static int by_literal(const void *one, const void *other) {
    const dlm_lit a = ((const dlm_term *)one)->literal, b = ((const dlm_term *)other)->literal;
    return (a > b) - (a < b);
}

static void sort_terms(dlm_term *terms, size_t size) {
    for (size_t i = 1; i < size; i++)
        if (terms[i - 1].literal > terms[i].literal) {
            qsort(terms, size, sizeof *terms, by_literal);
            return;
        }
}

static dlm_status collect(dlm_term *terms, size_t size, linear_sum *sum) {
    sort_terms(terms, size);
    *sum = (linear_sum){.terms = terms};
    for (size_t i = 0; i < size;) {
        const dlm_var variable = sum->largest = dlm_var_of(terms[i].literal);
        dlm_wide when[2] = {0, 0}; /* what the variable adds if true, and if false */
        for (; i < size && dlm_var_of(terms[i].literal) == variable; i++)
            when[dlm_is_negated(terms[i].literal)] += terms[i].coefficient;
        const bool negated = when[1] > when[0];
        const dlm_wide coefficient = when[negated] - when[!negated];
        if (coefficient > INT64_MAX)
            return DLM_TOO_LARGE;
        sum->constant += when[!negated];
        sum->total += coefficient;
        if (coefficient)
            terms[sum->size++] = (dlm_term){(int64_t)coefficient, dlm_lit_of(variable, negated)};
    }
    return DLM_OK;
}

/* Alone, a term need not exceed the bound. */
static void saturate(linear_sum *sum, dlm_wide least) {
    sum->total = 0;
    for (size_t i = 0; i < sum->size; i++) {
        if (sum->terms[i].coefficient > least)
            sum->terms[i].coefficient = (int64_t)least;
        sum->total += sum->terms[i].coefficient;
    }
}

static int64_t common_divisor(const linear_sum *sum) {
    int64_t divisor = 0;
    for (size_t i = 0; i < sum->size && divisor != 1; i++)
        for (int64_t other = sum->terms[i].coefficient; other;) {
            const int64_t rest = divisor % other;
            divisor = other;
            other = rest;
        }
    return divisor;
}

/* For a constraint that can be violated, with both bounds between 0 and the total. */
static void reduce(linear_sum *sum, dlm_wide *least, dlm_wide *most) {
    if (*least == 0) {
        for (size_t i = 0; i < sum->size; i++)
            sum->terms[i].literal = dlm_not(sum->terms[i].literal);
        *least = sum->total - *most;
        *most = sum->total;
    }
    if (*most == sum->total) {
        saturate(sum, *least);
        *most = sum->total;
    }
    const int64_t divisor = common_divisor(sum);
    if (divisor == 1)
        return;
    for (size_t i = 0; i < sum->size; i++)
        sum->terms[i].coefficient /= divisor;
    *least = (*least + divisor - 1) / divisor;
    *most /= divisor;
    sum->total /= divisor;
}

dlm_status dlm_formula_add_row(dlm_formula *formula, dlm_term *terms, size_t size, dlm_wide least,
                               dlm_wide most) {
    linear_sum sum;
    DLM_TRY(collect(terms, size, &sum));
    least = least > sum.constant ? least - sum.constant : 0;
    most = most - sum.constant < sum.total ? most - sum.constant : sum.total;
    const bool always = least == 0 && most == sum.total;
    if (!always && least <= most)
        reduce(&sum, &least, &most);

    dlm_row row = {.least = least > most};
    if (!always && least <= most) {
        if (sum.total > INT64_MAX || sum.size > DLM_MAX_LITERALS)
            return DLM_TOO_LARGE;
        row = (dlm_row){(int64_t)least, (int64_t)most, (int64_t)sum.total, 0, (uint32_t)sum.size};
    }
    DLM_TRY(dlm_formula_append_row(formula, row, terms));
    if (sum.largest > formula->variables)
        formula->variables = sum.largest;
    return DLM_OK;
}

/* Each escape weighs as much as the bound, so it satisfies the side alone. */
static dlm_status add_side(dlm_formula *formula, dlm_term *scratch, const dlm_term *terms,
                           size_t size, bool negated, int64_t least, dlm_escapes escapes) {
    if (!least)
        return DLM_OK;
    for (size_t i = 0; i < size; i++)
        scratch[i] = (dlm_term){terms[i].coefficient, terms[i].literal ^ negated};
    for (size_t i = 0; i < escapes.count; i++)
        scratch[size + i] = (dlm_term){least, escapes.literals[i]};
    return dlm_formula_add_row(formula, scratch, size + escapes.count, least, DLM_UNBOUNDED);
}

dlm_status dlm_formula_add_row_unless(dlm_formula *formula, const dlm_term *terms, dlm_row row,
                                      dlm_escapes escapes) {
    const uint32_t count = formula->rows.count, variables = formula->variables;
    dlm_term *scratch = malloc((row.size + escapes.count) * sizeof *scratch);
    dlm_status status = scratch ? DLM_OK : DLM_NO_MEMORY;
    if (status == DLM_OK)
        status = add_side(formula, scratch, terms, row.size, false, row.least, escapes);
    if (status == DLM_OK)
        status = add_side(formula, scratch, terms, row.size, true, row.total - row.most, escapes);
    free(scratch);
    if (status != DLM_OK) {
        dlm_formula_truncate_rows(formula, count);
        formula->variables = variables;
    }
    return status;
}

dlm_status dlm_formula_append_row(dlm_formula *formula, dlm_row row, const dlm_term *terms) {
    dlm_rows *rows = &formula->rows;
    if (rows->count == DLM_MAX_CLAUSES || row.size > DLM_MAX_LITERALS - rows->term_count)
        return DLM_TOO_LARGE;
    DLM_TRY(DLM_RESERVE(rows->items, rows->capacity, rows->count + 1));
    DLM_TRY(DLM_RESERVE(rows->terms, rows->term_capacity, rows->term_count + row.size + 1));
    row.start = rows->term_count;
    rows->items[rows->count++] = row;
    for (uint32_t i = 0; i < row.size; i++) {
        DLM_ASSERT(terms[i].coefficient > 0);
        rows->terms[rows->term_count++] = terms[i];
        if (dlm_var_of(terms[i].literal) > formula->variables)
            formula->variables = dlm_var_of(terms[i].literal);
    }
    return DLM_OK;
}

void dlm_formula_truncate_rows(dlm_formula *formula, uint32_t count) {
    dlm_rows *rows = &formula->rows;
    DLM_ASSERT(count <= rows->count);
    if (count < rows->count)
        rows->term_count = rows->items[count].start;
    rows->count = count;
}

dlm_status dlm_formula_demote_last_row(dlm_formula *formula, dlm_lit *scratch) {
    const dlm_row row = formula->rows.items[formula->rows.count - 1];
    if (!dlm_row_is_clause(row))
        return DLM_OK;
    for (uint32_t i = 0; i < row.size; i++)
        scratch[i] = formula->rows.terms[row.start + i].literal;
    dlm_formula_truncate_rows(formula, formula->rows.count - 1);
    return row.least ? dlm_formula_add(formula, scratch, row.size, DLM_HARD) : DLM_OK;
}

static dlm_status append_each(dlm_formula *formula, const dlm_formula *other) {
    const uint32_t first = formula->clauses;
    if (other->weighted && !formula->weighted)
        DLM_TRY(dlm_formula_make_weighted(formula, DLM_HARD));
    for (uint32_t clause = 0; clause < other->clauses; clause++)
        DLM_TRY(dlm_formula_add(formula, dlm_clause_begin(other, clause),
                                dlm_clause_size(other, clause), dlm_clause_weight(other, clause)));
    for (const dlm_row *row = other->rows.items; row != other->rows.items + other->rows.count;
         row++)
        DLM_TRY(dlm_formula_append_row(formula, *row, other->rows.terms + row->start));
    DLM_TRY(DLM_RESERVE(formula->remainders, formula->remainders_capacity,
                        formula->remainder_count + other->remainder_count));
    for (size_t i = 0; i < other->remainder_count; i++) {
        formula->remainders[formula->remainder_count] = other->remainders[i];
        formula->remainders[formula->remainder_count++].clause += first;
    }
    if (other->variables > formula->variables)
        formula->variables = other->variables;
    return DLM_OK;
}

dlm_status dlm_formula_append(dlm_formula *formula, const dlm_formula *other) {
    DLM_ASSERT(formula != other);
    const dlm_formula before = *formula;
    const dlm_status status = append_each(formula, other);
    if (status != DLM_OK) {
        dlm_formula_truncate_rows(formula, before.rows.count);
        dlm_formula_roll_back(formula, &before);
    }
    return status;
}
