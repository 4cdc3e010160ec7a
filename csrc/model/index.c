#include "model/index.h"

#include <stdlib.h>
#include <string.h>

#include "common/memory.h"

#define VACANT UINT32_MAX /* an arena slot into which the list before it may grow */
#define BLOCK 4096        /* lists handled between two looks at the budget */
#define NEAR 24           /* distances at which to fetch ahead, in literals */
#define FAR 48

void dlm_index_release(dlm_index *index) {
    free(index->lists);
    free(index->arena);
    *index = (dlm_index){0};
}

static dlm_status cover_variables(dlm_index *index, dlm_budget *budget) {
    const uint32_t variables = index->formula->variables;
    DLM_TRY(DLM_RESERVE(index->lists, index->lists_capacity, 2 * ((size_t)variables + 1)));
    index->lists[0] = index->lists[1] = (dlm_span){0};
    while (index->variables < variables) {
        if (!dlm_spend(budget, 1))
            return DLM_STOPPED;
        const dlm_lit literal = dlm_lit_of(++index->variables, false);
        index->lists[literal] = index->lists[dlm_not(literal)] = (dlm_span){0};
    }
    return DLM_OK;
}

static void note_size(dlm_index *index, uint32_t clause) {
    const uint32_t size = dlm_clause_size(index->formula, clause);
    if (size > index->longest)
        index->longest = size;
    index->mostly_long = index->formula->starts[clause + 1] / 4 > clause;
}

static dlm_status count_occurrences(dlm_index *index, dlm_budget *budget) {
    const dlm_formula *formula = index->formula;
    for (uint32_t clause = 0; clause < formula->clauses; clause++) {
        if (!dlm_spend(budget, 1 + dlm_clause_size(formula, clause)))
            return DLM_STOPPED;
        note_size(index, clause);
        if (!dlm_is_tautology(formula, clause))
            DLM_EACH_LITERAL(literal, formula, clause) {
                __builtin_prefetch(&index->lists[dlm_literal_ahead(formula, literal_at, FAR)], 1);
                index->lists[literal].size++;
            }
    }
    return DLM_OK;
}

static dlm_status lay_out_lists(dlm_index *index, dlm_budget *budget) {
    uint32_t start = 0;
    for (dlm_lit literal = 0; literal <= dlm_lit_of(index->variables, true); literal++) {
        if (literal % BLOCK == 0 && !dlm_spend(budget, BLOCK))
            return DLM_STOPPED;
        const uint32_t size = index->lists[literal].size;
        index->lists[literal] = (dlm_span){.start = start};
        start += size;
    }
    index->arena_size = start;
    return DLM_RESERVE(index->arena, index->arena_capacity, (size_t)start + 1);
}

static void push(dlm_index *index, dlm_lit literal, uint32_t clause) {
    DLM_ASSERT(dlm_var_of(literal) <= index->variables);
    dlm_span *list = &index->lists[literal];
    DLM_ASSERT((size_t)list->start + list->size < index->arena_size);
    index->arena[list->start + list->size++] = clause;
}

/* A counting sort, which leaves the lists without gaps. */
static dlm_status build(dlm_index *index, dlm_budget *budget) {
    const dlm_formula *formula = index->formula;
    index->variables = index->clauses = 0;
    DLM_TRY(cover_variables(index, budget));
    DLM_TRY(count_occurrences(index, budget));
    DLM_TRY(lay_out_lists(index, budget));
    for (uint32_t clause = 0; clause < formula->clauses; clause++) {
        if (!dlm_spend(budget, 1 + dlm_clause_size(formula, clause)))
            return DLM_STOPPED;
        if (!dlm_is_tautology(formula, clause))
            DLM_EACH_LITERAL(literal, formula, clause) {
                const dlm_span soon = index->lists[dlm_literal_ahead(formula, literal_at, NEAR)];
                __builtin_prefetch(index->arena + soon.start + soon.size, 1);
                __builtin_prefetch(&index->lists[dlm_literal_ahead(formula, literal_at, FAR)], 1);
                push(index, literal, clause);
            }
    }
    index->clauses = formula->clauses;
    return DLM_OK;
}

/* A full list moves to the end of the arena, with as many vacant slots as it has entries. */
static dlm_status make_room(dlm_index *index, dlm_span *list) {
    const size_t end = (size_t)list->start + list->size;
    if (list->size && end < index->arena_size && index->arena[end] == VACANT)
        return DLM_OK;
    const size_t start = index->arena_size, room = 2 * (size_t)list->size + 2;
    if (start + room > UINT32_MAX)
        return DLM_TOO_LARGE;
    DLM_TRY(DLM_RESERVE(index->arena, index->arena_capacity, start + room));
    memcpy(index->arena + start, index->arena + list->start, list->size * sizeof *index->arena);
    for (size_t slot = list->size; slot < room; slot++)
        index->arena[start + slot] = VACANT;
    list->start = (uint32_t)start;
    index->arena_size += room;
    return DLM_OK;
}

static dlm_status append(dlm_index *index, uint32_t clause) {
    const dlm_formula *formula = index->formula;
    note_size(index, clause);
    if (dlm_is_tautology(formula, clause))
        return DLM_OK;
    DLM_EACH_LITERAL(literal, formula, clause)
        DLM_TRY(make_room(index, &index->lists[literal]));
    DLM_EACH_LITERAL(literal, formula, clause)
        push(index, literal, clause);
    return DLM_OK;
}

dlm_status dlm_index_update(dlm_index *index, dlm_budget *budget) {
    DLM_ASSERT(index->clauses <= index->formula->clauses);
    const dlm_formula *formula = index->formula;
    if (!index->arena || formula->clauses - index->clauses > index->clauses)
        return build(index, budget);
    DLM_TRY(cover_variables(index, budget));
    for (; index->clauses < formula->clauses; index->clauses++) {
        if (!dlm_spend(budget, 1 + dlm_clause_size(formula, index->clauses)))
            return DLM_STOPPED;
        DLM_TRY(append(index, index->clauses));
    }
    return DLM_OK;
}
