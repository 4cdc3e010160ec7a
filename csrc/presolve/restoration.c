/* Removed clauses wait on a stack, each with a witness: a literal that can be made true without
 * harm to the clauses that remained at the time. Going through
 * the stack from the top and repairing each false clause by its witness undoes the simplification.
 *
 * An entry is a zero, the witness, and the literals of the clause.
 *
 * A reduction may rule out some models. A second list of such entries, read from the start, turns
 * each of those into one that remains and costs no more. */
#include "presolve/restoration.h"

#include <string.h>

static void push_entry(dlm_simplifier *simplifier, dlm_words *stack, dlm_lit witness,
                       const dlm_lit *literals, size_t size) {
    DLM_ASSERT(dlm_var_of(witness) > 0);
    dlm_push_word(simplifier, stack, 0);
    dlm_push_word(simplifier, stack, witness);
    for (size_t i = 0; i < size; i++)
        dlm_push_word(simplifier, stack, literals[i]);
}

void dlm_remember_clause(dlm_simplifier *simplifier, dlm_lit witness, const dlm_lit *literals,
                         size_t size) {
    push_entry(simplifier, &simplifier->result->restoration, witness, literals, size);
}

void dlm_foresee_clause(dlm_simplifier *simplifier, dlm_lit witness, const dlm_lit *literals,
                        size_t size) {
    push_entry(simplifier, &simplifier->result->projection, witness, literals, size);
}

void dlm_simplification_restore(const dlm_simplification *result, const dlm_value *reduced,
                                dlm_value *full) {
    memset(full, 0, (size_t)result->original_variables + 1);
    for (size_t i = 0; i < result->kept.size; i++)
        full[result->kept.items[i]] = reduced[i + 1] != 0;

    const dlm_lit *stack = result->restoration.items;
    bool satisfied = false;
    for (size_t i = result->restoration.size; i-- > 0;) {
        if (stack[i]) {
            satisfied |= dlm_is_true(full, stack[i]);
            continue;
        }
        if (!satisfied)
            full[dlm_var_of(stack[i + 1])] ^= 1;
        satisfied = false;
    }
}

void dlm_simplification_project(const dlm_simplification *result, dlm_value *full,
                                dlm_value *reduced) {
    const dlm_words *entries = &result->projection;
    for (size_t i = 0; i < entries->size;) {
        const dlm_lit witness = entries->items[++i];
        bool satisfied = false;
        for (; i < entries->size && entries->items[i]; i++)
            satisfied |= dlm_is_true(full, entries->items[i]);
        full[dlm_var_of(witness)] ^= !satisfied;
    }
    reduced[0] = 0;
    for (size_t i = 0; i < result->kept.size; i++)
        reduced[i + 1] = full[result->kept.items[i]];
}
