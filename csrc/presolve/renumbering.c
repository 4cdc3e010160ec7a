#include "presolve/renumbering.h"

#include "model/splitting.h"
#include "presolve/frozen.h"
#include "presolve/store.h"

static dlm_lit renumbered(const dlm_var *numbers, dlm_lit literal) {
    DLM_ASSERT(numbers[dlm_var_of(literal)]);
    return dlm_lit_of(numbers[dlm_var_of(literal)], dlm_is_negated(literal));
}

static void write_draft(dlm_simplifier *simplifier, const dlm_var *numbers, uint64_t weight,
                        dlm_formula *output) {
    const dlm_words *draft = &simplifier->draft;
    for (size_t i = 0; i < draft->size; i++) {
        DLM_ASSERT(!simplifier->holds[draft->items[i]]);
        draft->items[i] = renumbered(numbers, draft->items[i]);
    }
    dlm_succeeds(simplifier, dlm_formula_add(output, draft->items, draft->size, weight));
}

static void write_rows(dlm_simplifier *simplifier, const dlm_var *numbers, const dlm_rows *rows,
                       dlm_formula *output) {
    size_t longest = 0;
    for (uint32_t i = 0; i < rows->count; i++)
        longest = rows->items[i].size > longest ? rows->items[i].size : longest;
    dlm_term *terms = dlm_cleared_array(simplifier, longest, sizeof *terms);
    dlm_lit *scratch = dlm_cleared_array(simplifier, longest, sizeof *scratch);
    for (uint32_t i = 0; i < rows->count && dlm_work(simplifier, 1 + rows->items[i].size); i++) {
        const dlm_row row = rows->items[i];
        size_t size = 0;
        dlm_wide fixed = 0;
        for (uint32_t at = row.start; at < row.start + row.size; at++) {
            const dlm_term term = rows->terms[at];
            const dlm_lit literal = dlm_replacement_of(simplifier, term.literal);
            if (simplifier->holds[literal])
                fixed += term.coefficient;
            else if (!simplifier->holds[dlm_not(literal)])
                terms[size++] = (dlm_term){term.coefficient, renumbered(numbers, literal)};
        }
        dlm_succeeds(simplifier, dlm_formula_add_split_row(output, terms, size, row.least - fixed,
                                                           row.most - fixed, scratch));
    }
    free(terms);
    free(scratch);
}

void dlm_write_renumbered(dlm_simplifier *simplifier, const dlm_formula *original,
                          dlm_formula *output) {
    const dlm_var last = simplifier->variables;
    dlm_words *kept = &simplifier->result->kept;
    dlm_var *numbers = dlm_cleared_array(simplifier, (size_t)last + 1, sizeof *numbers);
    for (dlm_var variable = 1; variable <= last && dlm_work(simplifier, 1); variable++) {
        if (!dlm_occurrences_of(simplifier, variable) && !dlm_stays_frozen(simplifier, variable))
            continue;
        dlm_push_word(simplifier, kept, variable);
        numbers[variable] = (dlm_var)kept->size;
    }
    output->variables = (uint32_t)kept->size;
    for (size_t i = 0; i < simplifier->clauses.size && dlm_work(simplifier, 1); i++) {
        const dlm_stored_clause *clause = dlm_stored(simplifier, simplifier->clauses.items[i]);
        if (clause->removed)
            continue;
        simplifier->draft.size = 0;
        for (uint32_t at = 0; at < clause->size && dlm_work(simplifier, 1); at++)
            dlm_push_word(simplifier, &simplifier->draft, clause->literals[at]);
        write_draft(simplifier, numbers, DLM_HARD, output);
    }
    for (uint32_t clause = 0; original->weighted && clause < original->clauses; clause++)
        if (original->weights[clause] != DLM_HARD &&
            dlm_draft_soft_clause(simplifier, original, clause))
            write_draft(simplifier, numbers, original->weights[clause], output);
    write_rows(simplifier, numbers, &original->rows, output);
    free(numbers);
}
