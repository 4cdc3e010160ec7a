#include "model/numbering.h"

#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "model/rows.h"

#define FIRST_TABLE_SIZE 64

void dlm_numbering_release(dlm_numbering *numbering) {
    free(numbering->used);
    free(numbering->originals);
    free(numbering->table);
    free(numbering->clause);
    free(numbering->terms);
    *numbering = (dlm_numbering){0};
}

static dlm_status cover_variables(dlm_numbering *numbering, uint32_t variables) {
    DLM_TRY(DLM_RESERVE(numbering->used, numbering->used_capacity, (size_t)variables + 1));
    memset(numbering->used + numbering->variables + 1, 0, variables - numbering->variables);
    numbering->variables = variables;
    return DLM_OK;
}

/* The slot that holds the variable for `original`, or else the free one where it belongs. */
static dlm_var *slot_of(const dlm_numbering *numbering, dlm_var original) {
    for (size_t place = original * UINT64_C(0x9e3779b97f4a7c15) >> 32;; place++) {
        dlm_var *slot = &numbering->table[place & (numbering->table_size - 1)];
        if (!*slot || numbering->originals[*slot] == original)
            return slot;
    }
}

static dlm_status double_table(dlm_numbering *numbering) {
    const size_t size = numbering->table_size ? 2 * numbering->table_size : FIRST_TABLE_SIZE;
    DLM_TRY(DLM_RESIZE(numbering->table, size));
    memset(numbering->table, 0, size * sizeof *numbering->table);
    numbering->table_size = size;
    for (dlm_var variable = 1; variable <= numbering->variables; variable++)
        *slot_of(numbering, numbering->originals[variable]) = variable;
    return DLM_OK;
}

static dlm_status renumber(dlm_numbering *numbering, dlm_lit *literal) {
    if (numbering->variables >= numbering->table_size / 2)
        DLM_TRY(double_table(numbering));
    dlm_var *slot = slot_of(numbering, dlm_var_of(*literal));
    if (!*slot) {
        const dlm_var fresh = numbering->variables + 1;
        DLM_TRY(DLM_RESERVE(numbering->originals, numbering->originals_capacity, fresh + 1));
        DLM_TRY(cover_variables(numbering, fresh));
        numbering->originals[fresh] = dlm_var_of(*literal);
        numbering->copy->variables = *slot = fresh;
    }
    *literal = dlm_lit_of(*slot, dlm_is_negated(*literal));
    return DLM_OK;
}

static inline void mark_used(dlm_numbering *numbering, dlm_lit literal) {
    numbering->used_count += !numbering->used[dlm_var_of(literal)];
    numbering->used[dlm_var_of(literal)] = 1;
}

dlm_status dlm_numbering_translate(dlm_numbering *numbering, dlm_lit *literal, bool uses) {
    if (numbering->copy)
        DLM_TRY(renumber(numbering, literal));
    if (uses)
        mark_used(numbering, *literal);
    return DLM_OK;
}

static dlm_status copy_clause(dlm_numbering *numbering, uint32_t clause) {
    const dlm_formula *given = numbering->given;
    const uint32_t size = dlm_clause_size(given, clause);
    DLM_TRY(DLM_RESERVE(numbering->clause, numbering->clause_capacity, size));
    for (uint32_t i = 0; i < size; i++) {
        numbering->clause[i] = dlm_clause_begin(given, clause)[i];
        DLM_TRY(dlm_numbering_translate(numbering, &numbering->clause[i], true));
    }
    return dlm_formula_add(numbering->copy, numbering->clause, size,
                           dlm_clause_weight(given, clause));
}

static dlm_status take_row(dlm_numbering *numbering, dlm_row row) {
    DLM_TRY(DLM_RESERVE(numbering->terms, numbering->terms_capacity, row.size));
    for (uint32_t i = 0; i < row.size; i++) {
        numbering->terms[i] = numbering->given->rows.terms[row.start + i];
        DLM_TRY(dlm_numbering_translate(numbering, &numbering->terms[i].literal, true));
    }
    return numbering->copy ? dlm_formula_append_row(numbering->copy, row, numbering->terms)
                           : DLM_OK;
}

dlm_status dlm_numbering_update(dlm_numbering *numbering, dlm_budget *budget) {
    const dlm_formula *given = numbering->given;
    if (!numbering->copy)
        DLM_TRY(cover_variables(numbering, given->variables));
    for (; numbering->clauses < given->clauses; numbering->clauses++) {
        if (!dlm_spend(budget, 1 + dlm_clause_size(given, numbering->clauses)))
            return DLM_STOPPED;
        if (numbering->copy)
            DLM_TRY(copy_clause(numbering, numbering->clauses));
        else if (numbering->used_count < numbering->variables)
            DLM_EACH_LITERAL(literal, given, numbering->clauses)
                mark_used(numbering, literal);
    }
    for (; numbering->rows < given->rows.count; numbering->rows++) {
        if (!dlm_spend(budget, 1 + given->rows.items[numbering->rows].size))
            return DLM_STOPPED;
        DLM_TRY(take_row(numbering, given->rows.items[numbering->rows]));
    }
    return DLM_OK;
}

void dlm_numbering_restore(const dlm_numbering *numbering, const dlm_value *values,
                           dlm_value *given) {
    for (dlm_var variable = 1; variable <= numbering->variables; variable++)
        given[dlm_original_of(numbering, variable)] = values[variable] & numbering->used[variable];
}
