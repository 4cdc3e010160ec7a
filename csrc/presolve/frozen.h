/* The soft clauses and the rows of a formula, which wait aside while its hard clauses are
 * simplified.
 *
 * Their variables are frozen: they may be fixed or replaced by an equivalent literal, both of which
 * hold in every model, but are never eliminated or set at will. So each model keeps its cost. */
#ifndef DLM_FROZEN_H
#define DLM_FROZEN_H

#include "presolve/simplifier.h"

void dlm_freeze_clause(dlm_simplifier *simplifier, const dlm_formula *formula, uint32_t clause);
void dlm_freeze_rows(dlm_simplifier *simplifier, const dlm_rows *rows);

/* Due when a literal is replaced by an equivalent one. */
void dlm_pass_on_freezing(dlm_simplifier *simplifier, dlm_lit literal, dlm_lit representative);

/* The literal that now stands for a frozen one. */
dlm_lit dlm_replacement_of(const dlm_simplifier *simplifier, dlm_lit literal);

/* Drafts what is left of a soft clause. Returns false if that costs nothing in any model. */
bool dlm_draft_soft_clause(dlm_simplifier *simplifier, const dlm_formula *formula, uint32_t clause);

static inline bool dlm_is_frozen(const dlm_simplifier *simplifier, dlm_var variable) {
    return simplifier->frozen && simplifier->frozen[variable];
}

/* Whether the output needs the variable for a soft clause or a row. */
static inline bool dlm_stays_frozen(const dlm_simplifier *simplifier, dlm_var variable) {
    const dlm_lit literal = dlm_lit_of(variable, false);
    return dlm_is_frozen(simplifier, variable) && simplifier->frozen[variable] == literal &&
           !simplifier->holds[literal] && !simplifier->holds[dlm_not(literal)];
}

#endif
