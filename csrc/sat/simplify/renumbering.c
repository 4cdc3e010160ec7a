#include "sat/simplify/renumbering.h"

#include "sat/simplify/soft.h"
#include "sat/simplify/store.h"

static void write_draft(dlm_simplifier *simplifier, const dlm_var *numbers, uint64_t weight,
                        dlm_formula *output) {
    const dlm_words *draft = &simplifier->draft;
    for (size_t i = 0; i < draft->size; i++) {
        const dlm_lit literal = draft->items[i];
        DLM_ASSERT(numbers[dlm_var_of(literal)] && !simplifier->holds[literal]);
        draft->items[i] = dlm_lit_of(numbers[dlm_var_of(literal)], dlm_is_negated(literal));
    }
    dlm_succeeds(simplifier, dlm_formula_add(output, draft->items, draft->size, weight));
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
    free(numbers);
}
