/* A literal whose negation occurs nowhere can be made true, which may leave others pure. */
#include "presolve/frozen.h"
#include "presolve/restoration.h"
#include "presolve/store.h"
#include "presolve/techniques/techniques.h"

void dlm_remove_pure_literals(dlm_simplifier *simplifier) {
    dlm_words *vanished = &simplifier->vanished;
    while (vanished->size && dlm_work(simplifier, 1)) {
        const dlm_lit literal = dlm_not(vanished->items[--vanished->size]);
        if (simplifier->lists[dlm_not(literal)].live || !simplifier->lists[literal].live ||
            dlm_is_frozen(simplifier, dlm_var_of(literal)))
            continue;
        dlm_remember_clause(simplifier, literal, NULL, 0);
        dlm_store_remove_all(simplifier, literal);
        DLM_ASSERT(!simplifier->holds[dlm_not(literal)]);
        dlm_count_change(simplifier, &simplifier->result->counts.pure);
    }
}
