#include "sat/simplify/renumbering.h"

#include "sat/simplify/store.h"

static void write_clause(dlm_simplifier *simplifier, const dlm_stored_clause *clause,
                         const dlm_var *numbers, dlm_formula *output) {
    dlm_words *draft = &simplifier->draft;
    draft->size = 0;
    for (uint32_t i = 0; i < clause->size && dlm_work(simplifier, 1); i++) {
        const dlm_lit literal = clause->literals[i];
        DLM_ASSERT(numbers[dlm_var_of(literal)] && !simplifier->holds[literal]);
        dlm_push_word(simplifier, draft,
                      dlm_lit_of(numbers[dlm_var_of(literal)], dlm_is_negated(literal)));
    }
    dlm_succeeds(simplifier, dlm_formula_add(output, draft->items, draft->size, DLM_HARD));
}

void dlm_write_renumbered(dlm_simplifier *simplifier, dlm_formula *output) {
    const dlm_var last = simplifier->variables;
    dlm_words *kept = &simplifier->result->kept;
    dlm_var *numbers = dlm_cleared_array(simplifier, (size_t)last + 1, sizeof *numbers);
    for (dlm_var variable = 1; variable <= last && dlm_work(simplifier, 1); variable++) {
        if (!dlm_occurrences_of(simplifier, variable))
            continue;
        dlm_push_word(simplifier, kept, variable);
        numbers[variable] = (dlm_var)kept->size;
    }
    for (size_t i = 0; i < simplifier->clauses.size && dlm_work(simplifier, 1); i++) {
        const dlm_stored_clause *clause = dlm_stored(simplifier, simplifier->clauses.items[i]);
        if (!clause->removed)
            write_clause(simplifier, clause, numbers, output);
    }
    free(numbers);
}
