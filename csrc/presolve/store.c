#include "presolve/store.h"

#include <string.h>

#include "presolve/frozen.h"
#include "presolve/proof.h"
#include "presolve/restoration.h"

#define HEADER_WORDS (sizeof(dlm_stored_clause) / sizeof(uint32_t))

/* Moves a list to a new slice at the end of the pool. One pool, rather than an allocation per
 * literal, is what lets a simplifier of millions of variables be freed at once when time is up. */
static bool relocate(dlm_simplifier *simplifier, dlm_clause_list *list, size_t capacity) {
    DLM_ASSERT(list->size <= capacity);
    dlm_words *pool = &simplifier->pool;
    const size_t start = pool->size;
    if (!dlm_extend(simplifier, pool, capacity))
        return false;
    memcpy(pool->items + start, pool->items + list->start, list->size * sizeof *pool->items);
    list->start = (uint32_t)start;
    list->capacity = (uint32_t)capacity;
    return true;
}

static void enlist(dlm_simplifier *simplifier, dlm_lit literal, dlm_ref ref) {
    dlm_clause_list *list = &simplifier->lists[literal];
    if (list->size == list->capacity && !relocate(simplifier, list, 2 * (size_t)list->size + 2))
        return;
    simplifier->pool.items[list->start + list->size++] = ref;
    list->live++;
    DLM_ASSERT(list->live <= list->size && list->size <= list->capacity);
}

/* Sets a new or shortened clause's signature, and has the techniques revisit its variables. */
static void touch_clause(dlm_simplifier *simplifier, dlm_stored_clause *clause) {
    clause->signature = 0;
    for (uint32_t i = 0; i < clause->size; i++) {
        const dlm_var variable = dlm_var_of(clause->literals[i]);
        clause->signature |= UINT32_C(1) << variable % 32;
        simplifier->touched[variable] = true;
        simplifier->renewed[variable] = simplifier->subsumption_pass;
    }
}

static void append(dlm_simplifier *simplifier, const dlm_lit *literals, uint32_t size) {
    DLM_ASSERT(size >= 2);
    const dlm_ref ref = (dlm_ref)simplifier->arena.size;
    if (!dlm_extend(simplifier, &simplifier->arena, HEADER_WORDS + size))
        return;
    dlm_stored_clause *clause = dlm_stored(simplifier, ref);
    *clause = (dlm_stored_clause){.size = size, .open = size};
    memcpy(clause->literals, literals, size * sizeof *literals);
    touch_clause(simplifier, clause);
    dlm_push_word(simplifier, &simplifier->clauses, ref);
    for (uint32_t i = 0; i < size && dlm_work(simplifier, 4); i++)
        enlist(simplifier, literals[i], ref);
}

static void refute(dlm_simplifier *simplifier) {
    dlm_proof_add(simplifier, NULL, 0);
    simplifier->result->unsatisfiable = true;
    simplifier->halted = true;
}

static void fix(dlm_simplifier *simplifier, dlm_lit literal) {
    if (simplifier->holds[dlm_not(literal)]) {
        refute(simplifier);
    } else if (!simplifier->holds[literal]) {
        simplifier->holds[literal] = true;
        dlm_push_word(simplifier, &simplifier->units, literal);
        dlm_remember_clause(simplifier, literal, NULL, 0);
        dlm_count_change(simplifier, &simplifier->result->counts.units);
    }
}

static void add(dlm_simplifier *simplifier, const dlm_lit *literals, size_t size) {
    if (size == 0)
        refute(simplifier);
    else if (size == 1)
        fix(simplifier, literals[0]);
    else
        append(simplifier, literals, (uint32_t)size);
}

void dlm_store_derive(dlm_simplifier *simplifier, const dlm_lit *literals, size_t size) {
    if (simplifier->halted)
        return;
    if (size > 0)
        dlm_proof_add(simplifier, literals, size);
    add(simplifier, literals, size);
}

void dlm_store_remove(dlm_simplifier *simplifier, dlm_ref ref) {
    DLM_ASSERT(!dlm_stored(simplifier, ref)->removed);
    dlm_stored_clause *clause = dlm_stored(simplifier, ref);
    clause->removed = true;
    for (uint32_t i = 0; i < clause->size && dlm_work(simplifier, 1); i++) {
        const dlm_lit literal = clause->literals[i];
        simplifier->touched[dlm_var_of(literal)] = true;
        DLM_ASSERT(simplifier->lists[literal].live > 0);
        if (--simplifier->lists[literal].live == 0)
            dlm_push_word(simplifier, &simplifier->vanished, literal);
    }
}

void dlm_store_remove_all(dlm_simplifier *simplifier, dlm_lit literal) {
    for (uint32_t i = 0; i < simplifier->lists[literal].size && dlm_work(simplifier, 1); i++) {
        const dlm_ref ref = dlm_listed(simplifier, literal, i);
        if (!dlm_stored(simplifier, ref)->removed)
            dlm_store_remove(simplifier, ref);
    }
    simplifier->lists[literal].size = 0;
    DLM_ASSERT(simplifier->halted || !simplifier->lists[literal].live);
}

void dlm_store_shrink(dlm_simplifier *simplifier, dlm_ref ref) {
    dlm_stored_clause *clause = dlm_stored(simplifier, ref);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < clause->size; i++) {
        const dlm_lit literal = clause->literals[i];
        if (simplifier->holds[dlm_not(literal)])
            simplifier->lists[literal].live--;
        else
            clause->literals[kept++] = literal;
    }
    dlm_work(simplifier, clause->size);
    clause->size = kept;
    DLM_ASSERT(kept >= 2 && kept == clause->open);
    touch_clause(simplifier, clause);
}

void dlm_store_gather(dlm_simplifier *simplifier, dlm_lit literal, dlm_words *refs) {
    dlm_clause_list *list = &simplifier->lists[literal];
    uint32_t kept = 0;
    for (uint32_t i = 0; i < list->size && dlm_work(simplifier, 1); i++) {
        const dlm_ref ref = dlm_listed(simplifier, literal, i);
        if (dlm_stored(simplifier, ref)->removed)
            continue;
        simplifier->pool.items[list->start + kept++] = ref;
        dlm_push_word(simplifier, refs, ref);
    }
    list->size = kept;
    DLM_ASSERT(simplifier->halted || kept == list->live);
}

/* Sized by the largest variable in use, since a header may declare far more. */
static void allocate(dlm_simplifier *simplifier, const dlm_formula *formula) {
    for (uint32_t i = 0; i < dlm_literal_count(formula) && dlm_work(simplifier, 1); i++)
        if (dlm_var_of(formula->literals[i]) > simplifier->variables)
            simplifier->variables = dlm_var_of(formula->literals[i]);
    for (uint32_t i = 0; i < formula->rows.term_count && dlm_work(simplifier, 1); i++)
        if (dlm_var_of(formula->rows.terms[i].literal) > simplifier->variables)
            simplifier->variables = dlm_var_of(formula->rows.terms[i].literal);
    const size_t slots = dlm_literal_slots(simplifier);
    simplifier->lists = dlm_cleared_array(simplifier, slots, sizeof(dlm_clause_list));
    simplifier->holds = dlm_cleared_array(simplifier, slots, sizeof(bool));
    simplifier->marked = dlm_cleared_array(simplifier, slots, sizeof(bool));
    simplifier->touched = dlm_cleared_array(simplifier, slots / 2, sizeof(bool));
    if (formula->weighted || formula->rows.count)
        simplifier->frozen = dlm_cleared_array(simplifier, slots / 2, sizeof(dlm_lit));
    simplifier->renewed = dlm_cleared_array(simplifier, slots / 2, sizeof(uint32_t));
}

/* Gives every list just the room it needs, and makes every literal in use a candidate for purity.
 */
static void lay_out_lists(dlm_simplifier *simplifier, const dlm_formula *formula) {
    for (uint32_t i = 0; i < dlm_literal_count(formula) && dlm_work(simplifier, 1); i++)
        simplifier->lists[formula->literals[i]].capacity++;
    for (dlm_lit literal = 2; literal < dlm_literal_slots(simplifier) && dlm_work(simplifier, 1);
         literal++) {
        dlm_clause_list *list = &simplifier->lists[literal];
        if (list->capacity == 0)
            continue;
        relocate(simplifier, list, list->capacity);
        dlm_push_word(simplifier, &simplifier->vanished, dlm_not(literal));
    }
}

void dlm_store_load(dlm_simplifier *simplifier, const dlm_formula *formula) {
    allocate(simplifier, formula);
    lay_out_lists(simplifier, formula);
    dlm_freeze_rows(simplifier, &formula->rows);
    for (uint32_t clause = 0; clause < formula->clauses && dlm_work(simplifier, 1); clause++) {
        if (dlm_clause_weight(formula, clause) != DLM_HARD)
            dlm_freeze_clause(simplifier, formula, clause);
        else if (dlm_is_tautology(formula, clause))
            dlm_count_change(simplifier, &simplifier->result->counts.tautologies);
        else
            add(simplifier, dlm_clause_begin(formula, clause), dlm_clause_size(formula, clause));
    }
}

void dlm_store_release(dlm_simplifier *simplifier) {
    free(simplifier->arena.items);
    free(simplifier->clauses.items);
    free(simplifier->pool.items);
    free(simplifier->lists);
    free(simplifier->holds);
    free(simplifier->frozen);
    free(simplifier->units.items);
    free(simplifier->vanished.items);
    free(simplifier->touched);
    free(simplifier->renewed);
    free(simplifier->marked);
    free(simplifier->draft.items);
}
