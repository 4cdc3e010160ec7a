#include "presolve/frozen.h"

static void freeze(dlm_simplifier *simplifier, dlm_var variable) {
    if (!simplifier->frozen[variable])
        simplifier->frozen[variable] = dlm_lit_of(variable, false);
}

void dlm_freeze_clause(dlm_simplifier *simplifier, const dlm_formula *formula, uint32_t clause) {
    if (formula->weights[clause] && dlm_work(simplifier, dlm_clause_size(formula, clause)))
        DLM_EACH_LITERAL(literal, formula, clause)
            freeze(simplifier, dlm_var_of(literal));
}

void dlm_freeze_rows(dlm_simplifier *simplifier, const dlm_rows *rows) {
    for (uint32_t i = 0; i < rows->term_count && dlm_work(simplifier, 1); i++)
        freeze(simplifier, dlm_var_of(rows->terms[i].literal));
}

void dlm_pass_on_freezing(dlm_simplifier *simplifier, dlm_lit literal, dlm_lit representative) {
    if (!dlm_is_frozen(simplifier, dlm_var_of(literal)))
        return;
    simplifier->frozen[dlm_var_of(literal)] = representative ^ dlm_is_negated(literal);
    freeze(simplifier, dlm_var_of(representative));
}

dlm_lit dlm_replacement_of(const dlm_simplifier *simplifier, dlm_lit literal) {
    for (;;) {
        DLM_ASSERT(dlm_is_frozen(simplifier, dlm_var_of(literal)));
        const dlm_lit next = simplifier->frozen[dlm_var_of(literal)] ^ dlm_is_negated(literal);
        if (next == literal)
            return literal;
        literal = next;
    }
}

bool dlm_draft_soft_clause(dlm_simplifier *simplifier, const dlm_formula *formula,
                           uint32_t clause) {
    simplifier->draft.size = 0;
    if (!formula->weights[clause] || !dlm_work(simplifier, dlm_clause_size(formula, clause)))
        return false;
    DLM_EACH_LITERAL(given, formula, clause) {
        const dlm_lit literal = dlm_replacement_of(simplifier, given);
        if (simplifier->holds[literal])
            return false;
        if (!simplifier->holds[dlm_not(literal)])
            dlm_push_word(simplifier, &simplifier->draft, literal);
    }
    return true;
}
