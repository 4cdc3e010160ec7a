#include "formats/programs/program.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "model/numbers/weights.h"

#define NO_BOUND_FROM 20 /* the powers of ten that stand for infinity */
#define NO_LIMIT_FROM 30

void dlm_program_release(dlm_program *p) {
    dlm_names_release(&p->names);
    dlm_names_release(&p->labels);
    free(p->columns);
    free(p->rows);
    free(p->terms);
    free(p->summands);
    free(p->text);
}

dlm_status dlm_program_refuse(dlm_program *p, const char *format, ...) {
    va_list values;
    va_start(values, format);
    p->error.line = p->line;
    vsnprintf(p->error.text, sizeof p->error.text, format, values);
    va_end(values);
    return DLM_INVALID;
}

dlm_status dlm_program_lacks(dlm_program *p, const char *feature) {
    p->unsupported = true;
    return dlm_program_refuse(p, "%s are not supported", feature);
}

dlm_status dlm_program_number(dlm_program *p, const char *word, dlm_number *number) {
    dlm_decimal decimal;
    if (dlm_decimal_parse(word, &decimal)) {
        *number = dlm_number_of(&decimal);
        const char *fault = dlm_weight_fault(&decimal);
        return fault ? dlm_program_refuse(p, "in '%.40s', %s", word, fault) : DLM_OK;
    }
    const char *rest = word + (*word == '-' || *word == '+');
    if (!dlm_begins_with(rest, "inf") ||
        (rest[3] && !(dlm_begins_with(rest, "infinity") && !rest[8])))
        return dlm_program_refuse(p, "'%.40s' is not a number", word);
    *number = *word == '-' ? dlm_number_negated(DLM_INFINITY) : DLM_INFINITY;
    return DLM_OK;
}

dlm_status dlm_program_variable(dlm_program *p, const char *name, dlm_var *variable) {
    const uint32_t known = p->names.count;
    DLM_TRY(DLM_RESERVE(p->columns, p->column_capacity, known + 2));
    DLM_TRY(dlm_names_look_up(&p->names, name, variable));
    if (*variable > known)
        p->columns[*variable] = (dlm_program_column){.upper = DLM_INFINITY, .line = p->line};
    return DLM_OK;
}

dlm_status dlm_program_add_row(dlm_program *p, const char *label) {
    if (p->row_count == DLM_MAX_CLAUSES)
        return DLM_TOO_LARGE;
    DLM_TRY(DLM_RESERVE(p->rows, p->row_capacity, p->row_count + 2));
    dlm_program_row *row = &p->rows[++p->row_count];
    *row = (dlm_program_row){dlm_number_negated(DLM_INFINITY), DLM_INFINITY, .line = p->line};
    return label ? dlm_names_look_up(&p->labels, label, &row->label) : DLM_OK;
}

dlm_status dlm_program_add_term(dlm_program *p, uint32_t number, dlm_number coefficient,
                                dlm_var variable, dlm_var factor) {
    if (coefficient.exponent == DLM_INFINITY.exponent)
        return dlm_program_refuse(p, "infinity cannot stand here");
    if (p->term_count == DLM_MAX_LITERALS)
        return DLM_TOO_LARGE;
    DLM_TRY(DLM_RESERVE(p->terms, p->term_capacity, (size_t)p->term_count + 2));
    p->terms[++p->term_count] = (dlm_program_term){
        coefficient.digits, (int16_t)coefficient.exponent, coefficient.is_cut, variable, factor, 0};
    dlm_program_row *row = &p->rows[number];
    *(row->first ? &p->terms[row->last].next : &row->first) = p->term_count;
    row->last = p->term_count;
    row->line = factor ? p->line : row->line;
    return DLM_OK;
}

void dlm_program_halve(dlm_program_term *term) {
    const bool is_odd = term->digits % 2;
    term->digits = is_odd ? term->digits * 5 : term->digits / 2;
    term->exponent -= is_odd;
}

static bool is_beyond(dlm_number number, int power, bool is_lower) {
    if (is_lower)
        number = dlm_number_negated(number);
    return number.digits > 0 && dlm_number_scaled(number, -power, false) > 0;
}

bool dlm_is_no_limit(dlm_number limit, bool is_lower) {
    return is_beyond(limit, NO_LIMIT_FROM, is_lower);
}

static dlm_range range_of(dlm_number lower, dlm_number upper, int power) {
    return (dlm_range){lower, upper, !is_beyond(lower, power, true),
                       !is_beyond(upper, power, false)};
}

static const char *name_of(const dlm_program *p, dlm_var variable) {
    return p->names.text + p->names.items[variable - 1].start;
}

static dlm_status add_bounds_row(dlm_program *p, dlm_var variable, dlm_range bounds,
                                 dlm_demand demand) {
    DLM_TRY(dlm_program_add_row(p, NULL));
    dlm_program_row *row = &p->rows[p->row_count];
    row->lower = bounds.has_lower ? bounds.lower : row->lower;
    row->upper = bounds.has_upper ? bounds.upper : row->upper;
    row->bounded = variable;
    row->demand = demand;
    return dlm_program_add_term(p, p->row_count, DLM_ONE, variable, 0);
}

static dlm_status state_variable(dlm_program *p, dlm_model *model, dlm_var variable) {
    const dlm_program_column *column = &p->columns[variable];
    dlm_range bounds = range_of(column->lower, column->upper, NO_BOUND_FROM);
    p->line = column->line;
    if (column->is_stray)
        return dlm_program_refuse(p, "COLUMNS has no column '%.80s'", name_of(p, variable));
    if (!column->has_lower && bounds.upper.digits < 0)
        return dlm_program_refuse(p,
                                  "%.80s has a negative upper bound and no lower one, which "
                                  "solvers read in different ways; give it a lower bound",
                                  name_of(p, variable));
    if (column->is_semi && (bounds.lower.digits > 0 || bounds.upper.digits < 0)) {
        DLM_TRY(add_bounds_row(p, variable, bounds, DLM_WITHIN_OR_ZERO));
        bounds.lower = bounds.lower.digits > 0 ? (dlm_number){0} : bounds.lower;
        bounds.upper = bounds.upper.digits < 0 ? (dlm_number){0} : bounds.upper;
    }
    if (column->is_integer || column->is_binary) {
        const dlm_wide lower = dlm_bound_scaled(bounds.lower, 0, true);
        const dlm_wide upper = dlm_bound_scaled(bounds.upper, 0, false);
        if (column->is_binary || column->is_presumed_binary || (lower >= 0 && upper <= 1))
            return lower > 0 || upper < 1 ? add_bounds_row(p, variable, bounds, DLM_WITHIN)
                                          : DLM_OK;
    }
    /* As a row, bounds that cross can be named as the cause, and get a row's tolerance. */
    if (bounds.has_upper && dlm_number_real(bounds.lower) > dlm_number_real(bounds.upper)) {
        DLM_TRY(add_bounds_row(p, variable, bounds, DLM_WITHIN));
        bounds.upper = bounds.lower;
    }
    const char *fault = NULL;
    const dlm_kind kind = column->is_integer ? DLM_INTEGER : DLM_REAL;
    const dlm_status status = dlm_state_variable(model, variable, kind, bounds, &fault);
    return fault ? dlm_program_refuse(p, "%.80s: %s", name_of(p, variable), fault) : status;
}

dlm_status dlm_program_state_variables(dlm_program *p, dlm_model *model, dlm_budget *budget) {
    model->formula->variables = p->names.count;
    for (dlm_var variable = 1; variable <= p->names.count; variable++)
        DLM_TRY(dlm_spend(budget, 20) ? state_variable(p, model, variable) : DLM_STOPPED);
    return DLM_OK;
}

static dlm_status require_binary(dlm_program *p, const dlm_model *model, dlm_var variable,
                                 const char *role) {
    if (dlm_kind_of(model, variable) == DLM_BOOLEAN)
        return DLM_OK;
    p->unsupported = true;
    return dlm_program_refuse(p, "%.80s is not binary, and only binary variables can be %s",
                              name_of(p, variable), role);
}

dlm_status dlm_program_statement(dlm_program *p, const dlm_model *model, uint32_t number,
                                 dlm_statement *statement, dlm_budget *budget) {
    const dlm_program_row *row = &p->rows[number];
    size_t size = 0;
    bool is_binary = true;
    p->line = row->line;
    DLM_TRY(DLM_RESERVE(p->summands, p->summand_capacity, 1)); /* so that it is never NULL */
    DLM_TRY(require_binary(p, model, dlm_var_of(row->condition), "indicators"));
    for (uint32_t at = row->first; at; at = p->terms[at].next) {
        const dlm_program_term *term = &p->terms[at];
        if (!dlm_spend(budget, 20))
            return DLM_STOPPED;
        if (!term->digits)
            continue;
        DLM_TRY(DLM_RESERVE(p->summands, p->summand_capacity, size + 2));
        p->summands[size++] = (dlm_summand){
            {term->digits, term->exponent, term->is_cut}, dlm_lit_of(term->variable, false), false};
        is_binary = is_binary && dlm_kind_of(model, term->variable) == DLM_BOOLEAN;
        if (!term->factor)
            continue;
        DLM_TRY(require_binary(p, model, term->variable, "in quadratic terms"));
        DLM_TRY(require_binary(p, model, term->factor, "in quadratic terms"));
        if (term->factor != term->variable)
            p->summands[size++] = (dlm_summand){{0}, dlm_lit_of(term->factor, false), true};
    }
    const bool is_at_most_one = row->demand == DLM_ONE_NONZERO && is_binary;
    *statement = (dlm_statement){
        .summands = p->summands,
        .size = size,
        .range = range_of(row->lower, is_at_most_one ? DLM_ONE : row->upper, NO_LIMIT_FROM),
        .demand = is_at_most_one ? DLM_WITHIN : row->demand,
        .conditions = &row->condition,
        .condition_count = row->condition != 0};
    return dlm_spend(budget, 100) ? DLM_OK : DLM_STOPPED;
}
