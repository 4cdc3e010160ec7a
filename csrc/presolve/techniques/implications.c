#include "presolve/techniques/implications.h"

#include "presolve/store.h"

static void lay_out(dlm_simplifier *simplifier, dlm_implications *implications) {
    const size_t slots = dlm_literal_slots(simplifier);
    implications->begin = dlm_cleared_array(simplifier, slots, sizeof(uint32_t));
    implications->end = dlm_cleared_array(simplifier, slots, sizeof(uint32_t));
    uint32_t total = 0;
    for (dlm_lit literal = 2; literal < slots && dlm_work(simplifier, 1); literal++) {
        const uint32_t shortened = simplifier->lists[dlm_not(literal)].live;
        if (shortened)
            implications->begin[literal] = implications->end[literal] = total;
        total += shortened;
    }
    dlm_succeeds(simplifier, DLM_RESIZE(implications->items, total));
}

static dlm_implication rest_of(const dlm_stored_clause *clause, dlm_ref ref, uint32_t position) {
    DLM_ASSERT(position < clause->size && clause->size >= 2);
    const dlm_lit *literals = clause->literals;
    if (clause->size == 2)
        return (dlm_implication){literals[1 - position], DLM_BINARY_CLAUSE};
    if (clause->size == 3)
        return (dlm_implication){literals[(position + 1) % 3], literals[(position + 2) % 3]};
    return (dlm_implication){ref, DLM_LONG_CLAUSE};
}

dlm_implications dlm_implications_of(dlm_simplifier *simplifier, uint32_t longest) {
    dlm_implications implications = {0};
    lay_out(simplifier, &implications);
    dlm_words *clauses = &simplifier->clauses;
    size_t live = 0; /* the walk also rids the store's list of removed clauses */
    for (size_t i = 0; i < clauses->size && dlm_work(simplifier, 1); i++) {
        const dlm_ref ref = clauses->items[i];
        const dlm_stored_clause *clause = dlm_stored(simplifier, ref);
        if (clause->removed)
            continue;
        clauses->items[live++] = ref;
        if (clause->size > longest)
            continue;
        for (uint32_t at = 0; at < clause->size && dlm_work(simplifier, 1); at++) {
            const dlm_lit cause = dlm_not(clause->literals[at]);
            implications.items[implications.end[cause]++] = rest_of(clause, ref, at);
        }
    }
    clauses->size = live;
    return implications;
}

void dlm_implications_release(dlm_implications *implications) {
    free(implications->items);
    free(implications->begin);
    free(implications->end);
}
