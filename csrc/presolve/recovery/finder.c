#include "presolve/recovery/finder.h"

#include <stdlib.h>

#include "model/rows.h"

/* Dense binary clauses with no large group in them would otherwise take quadratic time. */
#define MOST_WORK_PER_LITERAL 40

dlm_lit dlm_remaining_literal(dlm_finder *finder, uint32_t clause, dlm_lit known,
                              dlm_lit also_known) {
    const uint32_t wanted = also_known ? 2 : 1;
    uint32_t matches = 0;
    dlm_lit remaining = 0;
    finder->work++;
    if (dlm_clause_size(finder->formula, clause) != wanted + 1)
        return 0;
    DLM_EACH_LITERAL(literal, finder->formula, clause)
        if (literal == known || literal == also_known)
            matches++;
        else
            remaining = literal;
    return matches == wanted && remaining != dlm_not(known) ? remaining : 0;
}

dlm_status dlm_add_recovered_row(dlm_finder *finder, size_t least, size_t most) {
    const dlm_literals *inputs = &finder->inputs;
    DLM_TRY(DLM_RESERVE(finder->terms, finder->terms_capacity, inputs->size));
    for (size_t i = 0; i < inputs->size; i++)
        finder->terms[i] = (dlm_term){1, inputs->items[i]};
    return dlm_formula_add_row(finder->recovered, finder->terms, inputs->size, least, most);
}

static bool is_replaceable(const dlm_finder *finder, dlm_lit literal) {
    for (uint32_t i = 0; i < dlm_count_with(finder, literal); i++) {
        const uint32_t clause = dlm_clause_with(finder, literal, i);
        if (finder->replaced[clause] || dlm_clause_weight(finder->formula, clause) != DLM_HARD)
            return false;
    }
    return true;
}

/* An auxiliary variable must not turn up twice, or as an input too. */
static bool counter_is_replaceable(dlm_finder *finder) {
    const dlm_literals *auxiliaries = &finder->auxiliaries;
    bool replaceable = true;
    for (size_t i = 0; i < auxiliaries->size; i++) {
        const dlm_lit literal = auxiliaries->items[i];
        replaceable &= !finder->marks[literal | 1]++ && is_replaceable(finder, literal) &&
                       is_replaceable(finder, dlm_not(literal));
    }
    for (size_t i = 0; i < finder->inputs.size; i++)
        replaceable &= !finder->marks[finder->inputs.items[i] | 1];
    for (size_t i = 0; i < auxiliaries->size; i++)
        finder->marks[auxiliaries->items[i] | 1] = 0;
    return replaceable;
}

static dlm_status keep_definition(dlm_finder *finder, uint32_t clause, dlm_lit defined) {
    DLM_ASSERT(dlm_clause_size(finder->formula, clause) <= 3);
    dlm_lit literals[3] = {defined};
    size_t size = 1;
    DLM_EACH_LITERAL(literal, finder->formula, clause)
        if (literal != defined)
            literals[size++] = literal;
    return dlm_formula_add(&finder->recovery->definitions, literals, size, DLM_HARD);
}

dlm_status dlm_replace_counter(dlm_finder *finder, size_t most) {
    if (!counter_is_replaceable(finder))
        return DLM_OK;
    for (size_t place = 0; place < finder->auxiliaries.size; place++) {
        const dlm_lit literal = finder->auxiliaries.items[place];
        for (uint32_t i = 0; i < dlm_count_with(finder, literal); i++) {
            finder->replaced[dlm_clause_with(finder, literal, i)] = true;
            DLM_TRY(keep_definition(finder, dlm_clause_with(finder, literal, i), literal));
        }
        for (uint32_t i = 0; i < dlm_count_with(finder, dlm_not(literal)); i++)
            finder->replaced[dlm_clause_with(finder, dlm_not(literal), i)] = true;
    }
    finder->recovery->counters++;
    return dlm_add_recovered_row(finder, 0, most);
}

static dlm_status list_occurrences(dlm_finder *finder) {
    const dlm_formula *formula = finder->formula;
    const size_t literals = 2 * (size_t)formula->variables + 2;
    finder->starts = calloc(literals + 1, sizeof *finder->starts);
    finder->marks = calloc(literals, sizeof *finder->marks);
    finder->replaced = calloc((size_t)formula->clauses + 1, sizeof *finder->replaced);
    if (!finder->starts || !finder->marks || !finder->replaced)
        return DLM_NO_MEMORY;
    DLM_TRY(DLM_RESIZE(finder->clauses, (size_t)dlm_literal_count(formula) + 1));
    for (uint32_t i = 0; i < dlm_literal_count(formula); i++)
        finder->starts[formula->literals[i]]++;
    for (size_t literal = 1; literal <= literals; literal++)
        finder->starts[literal] += finder->starts[literal - 1];
    for (uint32_t clause = formula->clauses; clause--;) {
        DLM_EACH_LITERAL(literal, formula, clause)
            finder->clauses[--finder->starts[literal]] = clause;
        if (!dlm_spend(finder->budget, 1 + dlm_clause_size(formula, clause)))
            return DLM_STOPPED;
    }
    return DLM_OK;
}

/* Tries `find` on each literal or clause from `first` up to `end`, within a limit of work. */
static dlm_status try_each(dlm_finder *finder, dlm_status (*find)(dlm_finder *, uint32_t),
                           uint32_t first, uint32_t end) {
    const uint64_t most = MOST_WORK_PER_LITERAL * (uint64_t)dlm_literal_count(finder->formula);
    for (uint64_t work = 0; first < end && work <= most; first++) {
        finder->inputs.size = finder->auxiliaries.size = finder->work = 0;
        DLM_TRY(find(finder, first));
        work += finder->work;
        if (!dlm_spend(finder->budget, 1 + finder->work))
            return DLM_STOPPED;
    }
    return DLM_OK;
}

static dlm_status copy_the_rest(dlm_finder *finder) {
    const dlm_formula *formula = finder->formula;
    dlm_formula *recovered = finder->recovered;
    recovered->variables = formula->variables;
    if (formula->weighted)
        DLM_TRY(dlm_formula_make_weighted(recovered, DLM_HARD));
    for (uint32_t clause = 0; clause < formula->clauses; clause++) {
        const uint32_t size = dlm_clause_size(formula, clause);
        if (!finder->replaced[clause])
            DLM_TRY(dlm_formula_add(recovered, dlm_clause_begin(formula, clause), size,
                                    dlm_clause_weight(formula, clause)));
        if (!dlm_spend(finder->budget, 1 + size))
            return DLM_STOPPED;
    }
    return DLM_OK;
}

static dlm_status find_all(dlm_finder *finder) {
    const uint32_t literals = 2 * finder->formula->variables + 2;
    DLM_TRY(list_occurrences(finder));
    DLM_TRY(try_each(finder, dlm_find_totalizer, 2, literals));
    DLM_TRY(try_each(finder, dlm_find_sequential_counter, 2, literals));
    DLM_TRY(try_each(finder, dlm_find_exactly_one, 0, finder->formula->clauses));
    DLM_TRY(try_each(finder, dlm_find_at_most_one, 2, literals));
    return finder->recovered->rows.count ? copy_the_rest(finder) : DLM_OK;
}

static dlm_status assume(dlm_formula *copy, const dlm_formula *formula, const dlm_lit *assumptions,
                         size_t count) {
    DLM_TRY(dlm_formula_copy(copy, formula));
    for (size_t i = 0; i < count; i++)
        DLM_TRY(dlm_formula_add(copy, &assumptions[i], 1, DLM_HARD));
    return DLM_OK;
}

dlm_status dlm_recover(dlm_recovery *recovery, dlm_formula *recovered, const dlm_formula *formula,
                       const dlm_lit *assumptions, size_t count, dlm_budget *budget) {
    DLM_ASSERT(!formula->rows.count);
    dlm_formula assuming = {0};
    dlm_finder finder = {.formula = count ? &assuming : formula,
                         .recovery = recovery,
                         .recovered = recovered,
                         .budget = budget};
    dlm_status status = count ? assume(&assuming, formula, assumptions, count) : DLM_OK;
    if (status == DLM_OK)
        status = find_all(&finder);
    dlm_formula_release(&assuming);
    free(finder.starts);
    free(finder.clauses);
    free(finder.replaced);
    free(finder.marks);
    free(finder.inputs.items);
    free(finder.auxiliaries.items);
    free(finder.terms);
    return status;
}

void dlm_recovery_complete(const dlm_recovery *recovery, dlm_value *values) {
    const dlm_formula *definitions = &recovery->definitions;
    dlm_lit previous = 0;
    for (uint32_t clause = 0; clause < definitions->clauses; clause++) {
        const dlm_lit defined = dlm_clause_begin(definitions, clause)[0];
        if (defined != previous)
            values[dlm_var_of(defined)] = dlm_is_negated(defined);
        if (!dlm_clause_holds(definitions, clause, values))
            values[dlm_var_of(defined)] ^= 1;
        previous = defined;
    }
}
