/* Unit propagation. Clauses only count their false literals while it runs and shrink once at the
 * end, so the work is linear even if a long clause loses its literals one at a time. */
#include "presolve/store.h"
#include "presolve/techniques/techniques.h"

/* All literals but one are known to be false. If that one is too, the clause is empty. */
static void derive_last_literal(dlm_simplifier *simplifier, const dlm_stored_clause *clause) {
    for (uint32_t i = 0; i < clause->size; i++) {
        const dlm_lit literal = clause->literals[i];
        if (simplifier->holds[dlm_not(literal)])
            continue;
        if (!simplifier->holds[literal])
            dlm_store_derive(simplifier, &literal, 1);
        return;
    }
    dlm_store_derive(simplifier, NULL, 0);
}

static void falsify(dlm_simplifier *simplifier, dlm_lit literal, dlm_words *shortened) {
    DLM_ASSERT(simplifier->holds[dlm_not(literal)] && !simplifier->holds[literal]);
    for (uint32_t i = 0; i < simplifier->lists[literal].size && dlm_work(simplifier, 1); i++) {
        const dlm_ref ref = dlm_listed(simplifier, literal, i);
        dlm_stored_clause *clause = dlm_stored(simplifier, ref);
        if (clause->removed)
            continue;
        if (clause->open == clause->size)
            dlm_push_word(simplifier, shortened, ref);
        if (--clause->open == 1)
            derive_last_literal(simplifier, clause);
    }
    simplifier->lists[literal].size = 0;
}

void dlm_propagate_units(dlm_simplifier *simplifier) {
    dlm_words shortened = {0};
    while (simplifier->units.size && dlm_work(simplifier, 1)) {
        const dlm_lit literal = simplifier->units.items[--simplifier->units.size];
        dlm_store_remove_all(simplifier, literal);
        falsify(simplifier, dlm_not(literal), &shortened);
    }
    for (size_t i = 0; i < shortened.size && dlm_work(simplifier, 1); i++)
        if (!dlm_stored(simplifier, shortened.items[i])->removed)
            dlm_store_shrink(simplifier, shortened.items[i]);
    free(shortened.items);
}
