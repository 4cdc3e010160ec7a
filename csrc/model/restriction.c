#include "model/restriction.h"

#include <stdlib.h>

#include "common/memory.h"
#include "model/splitting.h"

typedef struct {
    dlm_formula *part;
    const dlm_value *values;
    dlm_var *numbers; /* by variable: its number in the part, or 0 if it is fixed */
    dlm_lit *literals;
    dlm_term *terms;
} restriction;

static dlm_lit renamed(const restriction *self, dlm_lit literal) {
    const dlm_var number = self->numbers[dlm_var_of(literal)];
    return number ? dlm_lit_of(number, dlm_is_negated(literal)) : 0;
}

static dlm_status restrict_clause(restriction *self, const dlm_formula *formula, uint32_t clause,
                                  uint64_t *cost) {
    size_t size = 0;
    DLM_EACH_LITERAL(literal, formula, clause) {
        if ((self->literals[size] = renamed(self, literal)))
            size++;
        else if (dlm_is_true(self->values, literal))
            return DLM_OK;
    }
    const uint64_t weight = dlm_clause_weight(formula, clause);
    if (size || weight == DLM_HARD)
        return dlm_formula_add(self->part, self->literals, size, weight);
    *cost += weight;
    return DLM_OK;
}

static dlm_status restrict_row(restriction *self, const dlm_rows *rows, dlm_row row) {
    size_t size = 0;
    dlm_wide fixed = 0;
    for (const dlm_term *term = rows->terms + row.start; row.size--; term++) {
        const dlm_lit literal = renamed(self, term->literal);
        if (literal)
            self->terms[size++] = (dlm_term){term->coefficient, literal};
        else if (dlm_is_true(self->values, term->literal))
            fixed += term->coefficient;
    }
    return dlm_formula_add_split_row(self->part, self->terms, size, row.least - fixed,
                                     row.most - fixed, self->literals);
}

static dlm_status restrict_all(restriction *self, const dlm_formula *formula, uint64_t *cost) {
    DLM_TRY(DLM_RESIZE(self->numbers, (size_t)formula->variables + 1));
    for (dlm_var variable = 1; variable <= formula->variables; variable++)
        self->numbers[variable] = self->values[variable] > 1 ? ++self->part->variables : 0;
    DLM_TRY(DLM_RESIZE(self->literals, (size_t)self->part->variables + 2));
    DLM_TRY(DLM_RESIZE(self->terms, (size_t)self->part->variables + 1));
    if (formula->weighted)
        DLM_TRY(dlm_formula_make_weighted(self->part, DLM_HARD));
    for (uint32_t clause = 0; clause < formula->clauses; clause++)
        DLM_TRY(restrict_clause(self, formula, clause, cost));
    for (uint32_t row = 0; row < formula->rows.count; row++)
        DLM_TRY(restrict_row(self, &formula->rows, formula->rows.items[row]));
    for (uint64_t left = *cost, weight; left; left -= weight) {
        weight = left < DLM_MAX_WEIGHT ? left : DLM_MAX_WEIGHT;
        DLM_TRY(dlm_formula_add(self->part, self->literals, 0, weight));
    }
    return DLM_OK;
}

dlm_status dlm_restrict(dlm_formula *part, uint64_t *cost, const dlm_formula *formula,
                        const dlm_value *values) {
    restriction self = {.part = part, .values = values};
    *cost = 0;
    const dlm_status status = restrict_all(&self, formula, cost);
    free(self.numbers);
    free(self.literals);
    free(self.terms);
    return status;
}
