#include "model/formula.h"

#include <stdlib.h>
#include <string.h>

#include "common/memory.h"

/* Up to this size, comparing all pairs of literals beats hashing them. */
#define SHORT_CLAUSE 8
#define FEWEST_HASH_BITS 12
#define CACHED_HASH_BITS 17 /* a table that has outgrown the cache may fill up to half */

void dlm_formula_release(dlm_formula *formula) {
    free(formula->starts);
    free(formula->literals);
    free(formula->rows.items);
    free(formula->rows.terms);
    free(formula->weights);
    free(formula->remainders);
    free(formula->seen);
    *formula = (dlm_formula){0};
}

static dlm_status copy_rows(dlm_rows *copy, const dlm_rows *rows) {
    DLM_TRY(DLM_RESERVE(copy->items, copy->capacity, rows->count));
    DLM_TRY(DLM_RESERVE(copy->terms, copy->term_capacity, rows->term_count + 1));
    memcpy(copy->items, rows->items, rows->count * sizeof *copy->items);
    memcpy(copy->terms, rows->terms, rows->term_count * sizeof *copy->terms);
    copy->count = rows->count;
    copy->term_count = rows->term_count;
    return DLM_OK;
}

dlm_status dlm_formula_copy(dlm_formula *copy, const dlm_formula *formula) {
    DLM_ASSERT(!copy->clauses && !copy->remainder_count);
    const size_t clauses = formula->clauses, literals = dlm_literal_count(formula);
    if (clauses) {
        DLM_TRY(DLM_RESERVE(copy->starts, copy->starts_capacity, clauses + 1));
        DLM_TRY(DLM_RESERVE(copy->literals, copy->literals_capacity, literals + 1));
        memcpy(copy->starts, formula->starts, (clauses + 1) * sizeof *copy->starts);
        memcpy(copy->literals, formula->literals, literals * sizeof *copy->literals);
    }
    if (clauses && formula->weighted) {
        DLM_TRY(DLM_RESERVE(copy->weights, copy->weights_capacity, clauses));
        memcpy(copy->weights, formula->weights, clauses * sizeof *copy->weights);
    }
    if (formula->remainder_count) {
        const size_t count = formula->remainder_count;
        DLM_TRY(DLM_RESERVE(copy->remainders, copy->remainders_capacity, count));
        memcpy(copy->remainders, formula->remainders, count * sizeof *copy->remainders);
        copy->remainder_count = count;
    }
    if (formula->rows.count)
        DLM_TRY(copy_rows(&copy->rows, &formula->rows));
    copy->variables = formula->variables;
    copy->clauses = formula->clauses;
    copy->weighted = formula->weighted;
    copy->total_weight = formula->total_weight;
    copy->decimals = formula->decimals;
    return DLM_OK;
}

static bool may_repeat_a_variable(const dlm_lit *literals, size_t size) {
    if (size > SHORT_CLAUSE)
        return true;
    bool repeats = false;
    for (size_t i = 1; i < size; i++)
        for (size_t j = 0; j < i; j++)
            repeats |= dlm_var_of(literals[i]) == dlm_var_of(literals[j]);
    return repeats;
}

/* A hash table of literals by variable. It is sparse, so that nearly every probe is the first. */
typedef struct {
    dlm_lit *slots;
    unsigned bits;
} literal_set;

static dlm_status empty_set(dlm_formula *formula, size_t size, literal_set *set) {
    unsigned bits = FEWEST_HASH_BITS;
    while ((size_t)1 << bits < (bits < CACHED_HASH_BITS ? 64 : 2) * size)
        bits++;
    if ((size_t)1 << bits > formula->seen_capacity) {
        DLM_TRY(DLM_RESERVE(formula->seen, formula->seen_capacity, (size_t)1 << bits));
        memset(formula->seen, 0, formula->seen_capacity * sizeof *formula->seen);
    }
    *set = (literal_set){formula->seen, bits};
    return DLM_OK;
}

static size_t first_slot(literal_set set, dlm_lit literal) {
    return dlm_var_of(literal) * UINT64_C(0x9e3779b97f4a7c15) >> (64 - set.bits);
}

static size_t next_slot(literal_set set, size_t slot) {
    return (slot + 1) & (((size_t)1 << set.bits) - 1);
}

/* Copies a clause in its stored form and returns the size of that. Leaves `seen` empty. */
static size_t copy_distinct(literal_set seen, dlm_lit *copy, const dlm_lit *literals, size_t size) {
    DLM_ASSERT(2 * size <= (size_t)1 << seen.bits);
    size_t kept = 0;
    dlm_lit clash = 0;
    for (size_t i = 0; i < size; i++) {
        const dlm_lit literal = literals[i];
        size_t slot = first_slot(seen, literal);
        while (seen.slots[slot] && dlm_var_of(seen.slots[slot]) != dlm_var_of(literal))
            slot = next_slot(seen, slot);
        if (!seen.slots[slot])
            seen.slots[slot] = copy[kept++] = literal;
        else if (seen.slots[slot] != literal)
            clash = literal;
    }
    for (size_t i = 0; i < kept; i++)
        for (size_t slot = first_slot(seen, copy[i]); seen.slots[slot];
             slot = next_slot(seen, slot))
            seen.slots[slot] = 0;
    if (!clash)
        return kept;
    copy[0] = dlm_not(clash);
    copy[1] = clash;
    return 2;
}

dlm_status dlm_formula_add(dlm_formula *formula, const dlm_lit *literals, size_t size,
                           uint64_t weight) {
    DLM_ASSERT(formula->weighted || weight == DLM_HARD);
    const size_t start = dlm_literal_count(formula);
    const uint64_t soft_weight = weight == DLM_HARD ? 0 : weight;
    dlm_var largest = 0;
    for (size_t i = 0; i < size; i++)
        largest = dlm_var_of(literals[i]) > largest ? dlm_var_of(literals[i]) : largest;
    if (largest > DLM_MAX_VARIABLES || formula->clauses == DLM_MAX_CLAUSES ||
        size > DLM_MAX_LITERALS - start || soft_weight > DLM_MAX_WEIGHT ||
        soft_weight > DLM_MAX_TOTAL_WEIGHT - formula->total_weight)
        return DLM_TOO_LARGE;

    DLM_TRY(DLM_RESERVE(formula->starts, formula->starts_capacity, formula->clauses + 2));
    DLM_TRY(DLM_RESERVE(formula->literals, formula->literals_capacity, start + size + 1));
    if (formula->weighted)
        DLM_TRY(DLM_RESERVE(formula->weights, formula->weights_capacity, formula->clauses + 1));
    if (may_repeat_a_variable(literals, size)) {
        literal_set seen;
        DLM_TRY(empty_set(formula, size, &seen));
        size = copy_distinct(seen, formula->literals + start, literals, size);
    } else {
        for (size_t i = 0; i < size; i++)
            formula->literals[start + i] = literals[i];
    }

    if (formula->weighted)
        formula->weights[formula->clauses] = weight;
    formula->total_weight += soft_weight;
    formula->starts[formula->clauses++] = (uint32_t)start;
    formula->starts[formula->clauses] = (uint32_t)(start + size);
    if (largest > formula->variables)
        formula->variables = largest;
    return DLM_OK;
}

static dlm_status add_each(dlm_formula *formula, const dlm_lit *stream, size_t length,
                           uint64_t weight) {
    DLM_ASSERT(!length || !stream[length - 1]);
    if (weight != DLM_HARD && !formula->weighted)
        DLM_TRY(dlm_formula_make_weighted(formula, DLM_HARD));
    for (size_t begin = 0, end = 0; end < length; end++) {
        if (stream[end])
            continue;
        DLM_TRY(dlm_formula_add(formula, stream + begin, end - begin, weight));
        begin = end + 1;
    }
    return DLM_OK;
}

dlm_status dlm_formula_add_all(dlm_formula *formula, const dlm_lit *stream, size_t length,
                               uint64_t weight) {
    const dlm_formula before = *formula;
    const dlm_status status = add_each(formula, stream, length, weight);
    if (status != DLM_OK)
        dlm_formula_roll_back(formula, &before);
    return status;
}

void dlm_formula_roll_back(dlm_formula *formula, const dlm_formula *before) {
    formula->variables = before->variables;
    formula->clauses = before->clauses;
    formula->weighted = before->weighted;
    formula->total_weight = before->total_weight;
}

dlm_status dlm_formula_make_weighted(dlm_formula *formula, uint64_t weight) {
    DLM_ASSERT(!formula->weighted);
    const uint64_t soft_weight = weight == DLM_HARD ? 0 : weight;
    if (soft_weight && formula->clauses > DLM_MAX_TOTAL_WEIGHT / soft_weight)
        return DLM_TOO_LARGE;
    DLM_TRY(DLM_RESERVE(formula->weights, formula->weights_capacity, formula->clauses));
    for (uint32_t clause = 0; clause < formula->clauses; clause++)
        formula->weights[clause] = weight;
    formula->total_weight = soft_weight * formula->clauses;
    formula->weighted = true;
    return DLM_OK;
}

bool dlm_clause_holds(const dlm_formula *formula, uint32_t clause, const dlm_value *values) {
    DLM_ASSERT(clause < formula->clauses);
    bool holds = false;
    DLM_EACH_LITERAL(literal, formula, clause)
        holds |= dlm_is_true(values, literal);
    return holds;
}

bool dlm_rows_hold(const dlm_rows *rows, const dlm_value *values) {
    for (uint32_t number = 0; number < rows->count; number++) {
        const dlm_row *row = &rows->items[number];
        int64_t sum = 0;
        for (uint32_t i = row->start; i < row->start + row->size; i++)
            sum += dlm_is_true(values, rows->terms[i].literal) * rows->terms[i].coefficient;
        if (sum < row->least || sum > row->most)
            return false;
    }
    return true;
}

bool dlm_formula_evaluate(const dlm_formula *formula, const dlm_value *values, uint64_t *cost) {
    *cost = 0;
    for (uint32_t clause = 0; clause < formula->clauses; clause++) {
        if (dlm_clause_holds(formula, clause, values))
            continue;
        if (dlm_clause_weight(formula, clause) == DLM_HARD)
            return false;
        *cost += formula->weights[clause];
    }
    return dlm_rows_hold(&formula->rows, values);
}
