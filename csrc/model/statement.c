#include "model/statement.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

#include "model/numbers/weights.h"

#define TOO_LARGE                                                                                  \
    "as whole numbers, its coefficients add up to more than the limit of 9223372036854775807, "    \
    "and an exact constraint is never rounded; give them fewer digits"

static dlm_status refuse(const char **fault, const char *text) {
    *fault = text;
    return DLM_INVALID;
}

static double real_bound(dlm_range range, bool is_lower) {
    if (is_lower)
        return range.has_lower ? dlm_number_real(range.lower) : -INFINITY;
    return range.has_upper ? dlm_number_real(range.upper) : INFINITY;
}

dlm_status dlm_state_variable(dlm_model *model, dlm_var variable, dlm_kind kind, dlm_range bounds,
                              const char **fault) {
    dlm_column column = {
        {.real = real_bound(bounds, true)}, {.real = real_bound(bounds, false)}, kind};
    if (kind == DLM_REAL && (column.lower.real == INFINITY || column.upper.real == -INFINITY))
        return refuse(fault, "a bound is beyond the range of floating point");
    if (kind == DLM_INTEGER) {
        const dlm_wide lower = bounds.has_lower ? dlm_bound_scaled(bounds.lower, 0, true) : 0;
        const dlm_wide upper = bounds.has_upper ? dlm_bound_scaled(bounds.upper, 0, false) : 0;
        if (dlm_magnitude(lower) > INT64_MAX || dlm_magnitude(upper) > INT64_MAX)
            return refuse(fault, "a bound of an integer passes the limit of 9223372036854775807");
        column.lower.whole = bounds.has_lower ? (int64_t)lower : DLM_NO_BOUND;
        column.upper.whole = bounds.has_upper ? (int64_t)upper : DLM_NO_BOUND;
    }
    return dlm_model_set_column(model, variable, column);
}

const char *dlm_sum_fault(const dlm_model *model, const dlm_summand *summands, size_t size) {
    for (size_t i = 0; i < size && model->column_count; i++) {
        if (dlm_kind_of(model, dlm_var_of(summands[i].literal)) == DLM_BOOLEAN)
            continue;
        if (summands[i].joins || (i + 1 < size && summands[i + 1].joins))
            return "a product may have only variables that are true or false";
        if (dlm_is_negated(summands[i].literal))
            return "an integer or real variable has no negation; negate its coefficient instead";
    }
    return NULL;
}

/* A constraint on its way in. */
typedef struct {
    dlm_model *model;
    const dlm_statement *statement;
    dlm_range range; /* less the constants */
    dlm_constraint constraint;
    dlm_entry *entries, *terms; /* the terms follow the conditions */
    bool is_over_literals;      /* with no product, and no other kind of variable */
    dlm_var largest;            /* of the variables that it names */
} draft;

static bool is_term(const dlm_summand *summand) {
    return summand->literal && !summand->joins;
}

/* Where the sum has too many digits and is rounded anyway, it keeps 15 places and a last 1. */
static bool shift_limit(dlm_number *limit, dlm_number shift) {
    if (dlm_number_add(limit, shift))
        return true;
    const bool is_rounded = dlm_number_is_rounded(*limit) || dlm_number_is_rounded(shift);
    const dlm_wide a = dlm_number_scaled(*limit, 15, false),
                   b = dlm_number_scaled(shift, 15, false);
    *limit = (dlm_number){10 * (a + b) + 1, -16, false};
    return is_rounded && dlm_magnitude(a) + dlm_magnitude(b) < DLM_UNBOUNDED / 100;
}

/* A rounded limit of a sum that is otherwise exact can be moved to a value that the sum can have.
 */
static dlm_status survey(draft *d) {
    const dlm_statement *statement = d->statement;
    const bool needs_limits = statement->unit || statement->is_strict;
    bool is_exact =
        !needs_limits || !((d->range.has_lower && dlm_number_is_rounded(d->range.lower)) ||
                           (d->range.has_upper && dlm_number_is_rounded(d->range.upper)));
    for (const dlm_summand *s = statement->summands; s != statement->summands + statement->size;
         s++) {
        const dlm_kind kind = dlm_kind_of(d->model, dlm_var_of(s->literal));
        d->is_over_literals &= kind == DLM_BOOLEAN && !s->joins;
        d->largest = dlm_var_of(s->literal) > d->largest ? dlm_var_of(s->literal) : d->largest;
        if (is_term(s) && s->coefficient.digits)
            is_exact &= kind != DLM_REAL && !dlm_number_is_rounded(s->coefficient);
        const dlm_number shift = dlm_number_negated(s->coefficient);
        if (!s->literal && ((d->range.has_lower && !shift_limit(&d->range.lower, shift)) ||
                            (d->range.has_upper && !shift_limit(&d->range.upper, shift))))
            return DLM_TOO_LARGE;
    }
    d->constraint.is_exact = is_exact;
    return DLM_OK;
}

static dlm_wide common_divisor(dlm_wide a, dlm_wide b) {
    while (b) {
        const dlm_wide rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

static dlm_wide floor_of(dlm_wide value, dlm_wide divisor) {
    if (dlm_magnitude(value) >= DLM_UNBOUNDED)
        return value < 0 ? -DLM_UNBOUNDED : DLM_UNBOUNDED;
    return value / divisor - (value % divisor < 0);
}

static int places_with(int places, dlm_number number) {
    return number.digits && -number.exponent > places ? -number.exponent : places;
}

/* The sum is then whole, so rounding its limits inwards loses nothing. A cost for each unit needs
 * the limits as they are, though. */
static dlm_status make_whole(draft *d) {
    const dlm_statement *statement = d->statement;
    const dlm_summand *summands = statement->summands, *end = summands + statement->size;
    const dlm_range range = d->range;
    int places = statement->unit ? places_with(places_with(0, range.lower), range.upper) : INT_MIN;
    for (const dlm_summand *s = summands; s != end; s++)
        places = is_term(s) ? places_with(places, s->coefficient) : places;
    places = places == INT_MIN ? 0 : places;

    dlm_wide divisor = statement->unit != 0, total = 0;
    for (const dlm_summand *s = summands; s != end && divisor != 1; s++)
        if (is_term(s))
            divisor = common_divisor(
                dlm_magnitude(dlm_number_scaled(s->coefficient, places, false)), divisor);
    divisor += !divisor;
    bool skips = false;
    for (const dlm_summand *s = summands; s != end; s++) {
        skips = s->joins ? skips : !s->literal || !s->coefficient.digits;
        if (skips)
            continue;
        const dlm_wide scaled = s->joins ? 0 : dlm_number_scaled(s->coefficient, places, false);
        const dlm_wide coefficient = divisor == 1 ? scaled : scaled / divisor;
        if (dlm_magnitude(scaled) == DLM_UNBOUNDED || dlm_magnitude(coefficient) > INT64_MAX ||
            (!s->joins && s->coefficient.is_cut))
            return DLM_TOO_LARGE;
        total += dlm_magnitude(coefficient);
        d->terms[d->constraint.size++] =
            (dlm_entry){{.whole = (int64_t)coefficient}, s->literal, s->joins};
    }
    /* A row over literals may yet shrink, as no term need exceed its bound. */
    const bool becomes_row =
        d->is_over_literals && !statement->weight && statement->demand == DLM_WITHIN;
    const dlm_wide scale =
        dlm_number_scaled((dlm_number){statement->unit, 0, false}, places, false);
    if ((total > INT64_MAX && !becomes_row) || scale > INT64_MAX)
        return DLM_TOO_LARGE;

    dlm_wide lower = -DLM_UNBOUNDED, upper = DLM_UNBOUNDED;
    if (range.has_lower)
        lower = statement->is_strict ? dlm_number_scaled(range.lower, places, false) + 1
                                     : dlm_bound_scaled(range.lower, places, true);
    if (range.has_upper)
        upper = statement->is_strict ? dlm_number_scaled(range.upper, places, true) - 1
                                     : dlm_bound_scaled(range.upper, places, false);
    d->constraint.lower.whole = -floor_of(-lower, divisor);
    d->constraint.upper.whole = floor_of(upper, divisor);
    d->constraint.scale = (int64_t)scale;
    return DLM_OK;
}

/* A sum that only ties with a strict limit must not pass, so that limit moves by twice the
 * tolerance. */
static dlm_status make_real(draft *d, const char **fault) {
    const dlm_statement *statement = d->statement;
    const double margin = statement->is_strict ? 2 * DLM_TOLERANCE : 0;
    const double lower = real_bound(d->range, true) + margin,
                 upper = real_bound(d->range, false) - margin;
    bool skips = false, is_finite = lower < INFINITY && upper > -INFINITY;
    for (const dlm_summand *s = statement->summands; s != statement->summands + statement->size;
         s++) {
        skips = s->joins ? skips : !s->literal || !s->coefficient.digits;
        if (skips)
            continue;
        const double coefficient = s->joins ? 0 : dlm_number_real(s->coefficient);
        is_finite &= isfinite(coefficient);
        d->terms[d->constraint.size++] = (dlm_entry){{.real = coefficient}, s->literal, s->joins};
    }
    d->constraint.lower.real = lower;
    d->constraint.upper.real = upper;
    d->constraint.scale = statement->unit;
    return is_finite ? DLM_OK : refuse(fault, "a number is beyond the range of floating point");
}

/* Adds it as rows, and takes them back if they turn out to be a clause or to hold always. A soft
 * one is only tried in that way, and `is_stored` tells whether it has found its place. */
static dlm_status store_over_literals(draft *d, dlm_term *terms, dlm_lit *literals,
                                      bool *is_stored) {
    const dlm_statement *statement = d->statement;
    dlm_formula *formula = d->model->formula;
    const dlm_constraint *c = &d->constraint;
    const uint32_t rows = formula->rows.count, variables = formula->variables;
    for (uint32_t i = 0; i < c->size; i++)
        terms[i] = (dlm_term){d->terms[i].coefficient.whole, d->terms[i].literal};
    for (uint32_t i = 0; i < c->conditions; i++)
        literals[i] = dlm_not(statement->conditions[i]);
    DLM_TRY(dlm_formula_add_row(formula, terms, c->size, c->lower.whole, c->upper.whole));
    const dlm_row row = formula->rows.items[rows];
    *is_stored = !statement->weight || (dlm_row_is_clause(row) && row.least);
    if (!statement->weight && !c->conditions && (statement->stays_row || !dlm_row_is_clause(row)))
        return DLM_OK;
    dlm_formula_truncate_rows(formula, rows); /* `terms` now begins with those of the row */
    formula->variables = variables;
    const dlm_wide excess = row.least > row.total - row.most ? row.least : row.total - row.most;
    if (!*is_stored && row.total + excess * (c->conditions + 1) > INT64_MAX)
        return DLM_TOO_LARGE; /* with the variable that will excuse it */
    if (!*is_stored || (dlm_row_is_clause(row) && !row.least))
        return DLM_OK;
    if (!dlm_row_is_clause(row))
        return dlm_formula_add_row_unless(formula, terms, row,
                                          (dlm_escapes){literals, c->conditions});
    for (uint32_t i = 0; i < row.size; i++)
        literals[c->conditions + i] = terms[i].literal;
    const size_t size = c->conditions + row.size;
    return statement->weight ? dlm_formula_add_soft(formula, literals, size, statement->weight)
                             : dlm_formula_add(formula, literals, size, DLM_HARD);
}

static dlm_status store(draft *d) {
    const dlm_statement *statement = d->statement;
    dlm_formula *formula = d->model->formula;
    if (d->is_over_literals && d->constraint.is_exact && statement->demand == DLM_WITHIN &&
        !statement->unit) {
        const size_t room = statement->size + statement->condition_count + 1;
        dlm_term *terms = malloc(room * (sizeof(dlm_term) + sizeof(dlm_lit)));
        bool is_stored = false;
        const dlm_status status =
            terms ? store_over_literals(d, terms, (dlm_lit *)(terms + room), &is_stored)
                  : DLM_NO_MEMORY;
        free(terms);
        if (status != DLM_OK || is_stored)
            return status;
    }
    if (statement->weight) {
        const dlm_lit either[] = {dlm_lit_of(1, false), dlm_lit_of(1, true)};
        DLM_TRY(dlm_formula_add_soft(formula, either, 2, statement->weight));
        d->constraint.weight = formula->clauses;
    }
    return dlm_model_append_constraint(d->model, d->constraint, d->entries);
}

static dlm_status state(draft *d, const char **fault) {
    const dlm_statement *statement = d->statement;
    for (size_t i = 0; i < statement->condition_count; i++) {
        const dlm_var variable = dlm_var_of(statement->conditions[i]);
        if (dlm_kind_of(d->model, variable) != DLM_BOOLEAN)
            return refuse(fault, "a condition must be a variable that is true or false");
        d->entries[i] = (dlm_entry){.literal = statement->conditions[i]};
        d->largest = variable > d->largest ? variable : d->largest;
    }
    DLM_TRY(survey(d));
    DLM_TRY(d->constraint.is_exact ? make_whole(d) : make_real(d, fault));
    DLM_TRY(store(d));
    if (d->largest > d->model->formula->variables)
        d->model->formula->variables = d->largest;
    return DLM_OK;
}

dlm_status dlm_state_constraint(dlm_model *model, const dlm_statement *statement,
                                const char **fault) {
    if ((*fault = dlm_sum_fault(model, statement->summands, statement->size)))
        return DLM_INVALID;
    *fault = TOO_LARGE;
    if (statement->size + statement->condition_count > DLM_MAX_LITERALS)
        return DLM_TOO_LARGE;
    draft d = {model, statement, statement->range, .is_over_literals = true};
    d.constraint = (dlm_constraint){.conditions = (uint32_t)statement->condition_count,
                                    .demand = statement->demand};
    if (!(d.entries =
              malloc((statement->size + statement->condition_count + 1) * sizeof *d.entries)))
        return DLM_NO_MEMORY;
    d.terms = d.entries + statement->condition_count;
    const dlm_status status = state(&d, fault);
    free(d.entries);
    return status;
}
