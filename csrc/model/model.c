#include "model/model.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"

void dlm_model_release(dlm_model *model) {
    free(model->columns);
    free(model->costs);
    free(model->constraints);
    free(model->entries);
    *model = (dlm_model){.formula = model->formula};
}

static void declare(dlm_model *model, dlm_var variable) {
    if (variable > model->formula->variables)
        model->formula->variables = variable;
}

dlm_status dlm_model_set_column(dlm_model *model, dlm_var variable, dlm_column column) {
    DLM_ASSERT(variable && column.kind != DLM_BOOLEAN);
    DLM_TRY(DLM_RESERVE(model->columns, model->column_capacity, variable + 1));
    for (; model->column_count <= variable; model->column_count++)
        model->columns[model->column_count] = (dlm_column){.upper.whole = 1};
    model->columns[variable] = column;
    declare(model, variable);
    return DLM_OK;
}

dlm_status dlm_model_append_cost(dlm_model *model, dlm_cost cost) {
    DLM_ASSERT(dlm_kind_of(model, cost.variable) != DLM_BOOLEAN);
    if (model->cost_count == DLM_MAX_LITERALS)
        return DLM_TOO_LARGE;
    DLM_TRY(DLM_RESERVE(model->costs, model->cost_capacity, model->cost_count + 1));
    model->costs[model->cost_count++] = cost;
    return DLM_OK;
}

dlm_status dlm_model_append_constraint(dlm_model *model, dlm_constraint constraint,
                                       const dlm_entry *entries) {
    const size_t count = (size_t)constraint.conditions + constraint.size;
    if (model->constraint_count == DLM_MAX_CLAUSES || count > DLM_MAX_LITERALS - model->entry_count)
        return DLM_TOO_LARGE;
    DLM_TRY(
        DLM_RESERVE(model->constraints, model->constraint_capacity, model->constraint_count + 1));
    DLM_TRY(DLM_RESERVE(model->entries, model->entry_capacity, model->entry_count + count + 1));
    constraint.start = model->entry_count;
    model->constraints[model->constraint_count++] = constraint;
    for (size_t i = 0; i < count; i++) {
        model->entries[model->entry_count++] = entries[i];
        declare(model, dlm_var_of(entries[i].literal));
    }
    return DLM_OK;
}

/* The checker. No engine shares this code. */

static int64_t whole_at(const dlm_scalar *point, dlm_lit literal) {
    const int64_t value = point[dlm_var_of(literal)].whole;
    return dlm_is_negated(literal) ? !value : value;
}

static long double real_at(const dlm_model *model, const dlm_scalar *point, dlm_lit literal) {
    const dlm_var variable = dlm_var_of(literal);
    return dlm_kind_of(model, variable) == DLM_REAL ? point[variable].real
                                                    : (long double)whole_at(point, literal);
}

/* Whether the literals that join the term are true. Moves `entry` on to the next term. */
static bool counts(const dlm_entry **entry, const dlm_entry *end, const dlm_scalar *point) {
    bool are_true = true;
    for (++*entry; *entry != end && (*entry)->joins; ++*entry)
        are_true &= whole_at(point, (*entry)->literal) != 0;
    return are_true;
}

static dlm_wide whole_miss(const dlm_constraint *constraint, const dlm_entry *entry,
                           const dlm_scalar *point) {
    dlm_wide sum = 0, nonzero = 0;
    for (const dlm_entry *end = entry + constraint->size; entry != end;) {
        const dlm_wide term = (dlm_wide)entry->coefficient.whole * whole_at(point, entry->literal);
        nonzero += term != 0;
        sum += counts(&entry, end, point) ? term : 0;
    }
    if (constraint->demand == DLM_ONE_NONZERO)
        return nonzero > 1;
    const dlm_wide below = constraint->lower.whole - sum, above = sum - constraint->upper.whole;
    const dlm_wide miss = below > 0 ? below : above > 0 ? above : 0;
    if (constraint->demand == DLM_DIFFERS)
        return !miss;
    return constraint->demand == DLM_WITHIN_OR_ZERO && !sum ? 0 : miss;
}

static double real_miss(const dlm_model *model, const dlm_constraint *constraint,
                        const dlm_entry *entry, const dlm_scalar *point) {
    long double sum = 0;
    size_t nonzero = 0;
    for (const dlm_entry *end = entry + constraint->size; entry != end;) {
        const long double term =
            (long double)entry->coefficient.real * real_at(model, point, entry->literal);
        nonzero += fabsl(term) > DLM_TOLERANCE;
        sum += counts(&entry, end, point) ? term : 0;
    }
    if (constraint->demand == DLM_ONE_NONZERO)
        return nonzero > 1;
    if (constraint->demand == DLM_WITHIN_OR_ZERO && fabsl(sum) <= DLM_TOLERANCE)
        return 0;
    const long double miss = fmaxl(constraint->lower.real - sum, sum - constraint->upper.real);
    return miss <= DLM_TOLERANCE ? 0 : (double)miss;
}

dlm_limit dlm_miss_of(const dlm_model *model, const dlm_constraint *constraint,
                      const dlm_scalar *point) {
    const dlm_entry *entry = model->entries + constraint->start;
    bool applies = true;
    for (uint32_t i = 0; i < constraint->conditions; i++)
        applies &= whole_at(point, entry++->literal) != 0;
    if (constraint->is_exact)
        return (dlm_limit){.whole = applies ? whole_miss(constraint, entry, point) : 0};
    return (dlm_limit){.real = applies ? real_miss(model, constraint, entry, point) : 0};
}

static bool is_within(dlm_column column, dlm_scalar value) {
    if (column.kind == DLM_REAL)
        return isfinite(value.real) && column.lower.real <= value.real &&
               value.real <= column.upper.real;
    return value.whole != DLM_NO_BOUND && column.lower.whole <= value.whole &&
           (column.upper.whole == DLM_NO_BOUND || value.whole <= column.upper.whole);
}

bool dlm_model_admits(const dlm_model *model, const dlm_scalar *point) {
    for (dlm_var variable = 1; variable < model->column_count; variable++)
        if (!is_within(model->columns[variable], point[variable]))
            return false;
    for (uint32_t i = 0; i < model->constraint_count; i++) {
        const dlm_constraint *constraint = &model->constraints[i];
        if (!constraint->weight && dlm_is_miss(constraint, dlm_miss_of(model, constraint, point)))
            return false;
    }
    return true;
}
