#include "presolve/output.h"

dlm_output dlm_begin_output(dlm_simplifier *simplifier, dlm_formula *formula) {
    const size_t slots = (size_t)simplifier->result->original_variables + 1;
    dlm_succeeds(simplifier, dlm_formula_make_weighted(formula, DLM_HARD));
    simplifier->draft.size = 0;
    return (dlm_output){simplifier, formula, dlm_cleared_array(simplifier, slots, sizeof(dlm_var))};
}

void dlm_write_literal(dlm_output *output, dlm_lit original) {
    dlm_simplifier *simplifier = output->simplifier;
    if (!dlm_work(simplifier, 3))
        return;
    dlm_var *number = &output->numbers[dlm_var_of(original)];
    if (!*number) {
        dlm_push_word(simplifier, &simplifier->result->kept, dlm_var_of(original));
        *number = output->formula->variables = (dlm_var)simplifier->result->kept.size;
    }
    dlm_push_word(simplifier, &simplifier->draft, dlm_lit_of(*number, dlm_is_negated(original)));
}

void dlm_end_clause(dlm_output *output, uint64_t weight) {
    dlm_simplifier *simplifier = output->simplifier;
    dlm_words *draft = &simplifier->draft;
    if (weight && !simplifier->halted)
        dlm_succeeds(simplifier,
                     dlm_formula_add(output->formula, draft->items, draft->size, weight));
    draft->size = 0;
}

void dlm_end_output(dlm_output *output, uint64_t paid) {
    dlm_end_clause(output, paid);
    free(output->numbers);
}
