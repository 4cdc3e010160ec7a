#include "presolve/techniques/gates.h"

#include "presolve/store.h"

static const dlm_stored_clause *clause_at(const dlm_simplifier *simplifier, const dlm_side *side,
                                          size_t index) {
    return dlm_stored(simplifier, side->refs.items[index]);
}

static void move_to_gate(dlm_side *side, size_t index) {
    DLM_ASSERT(side->defining <= index && index < side->refs.size);
    const dlm_ref ref = side->refs.items[index];
    side->refs.items[index] = side->refs.items[side->defining];
    side->refs.items[side->defining++] = ref;
}

/* The other literal of a binary clause, or 0 if the clause is longer. */
static dlm_lit other_literal(const dlm_simplifier *simplifier, const dlm_side *side, size_t index) {
    const dlm_stored_clause *clause = clause_at(simplifier, side, index);
    return clause->size == 2 ? clause->literals[0] ^ clause->literals[1] ^ side->literal : 0;
}

static void mark_other_literals(dlm_simplifier *simplifier, const dlm_side *side, bool mark) {
    for (size_t i = 0; i < side->refs.size; i++)
        simplifier->marked[other_literal(simplifier, side, i)] = mark;
    simplifier->marked[0] = false;
}

/* The index of a clause whose other literals all have marked negations, or the side's size. */
static size_t find_opposed(dlm_simplifier *simplifier, const dlm_side *side) {
    for (size_t index = 0; index < side->refs.size; index++) {
        const dlm_stored_clause *clause = clause_at(simplifier, side, index);
        uint32_t i = 0;
        while (i < clause->size && (clause->literals[i] == side->literal ||
                                    simplifier->marked[dlm_not(clause->literals[i])]))
            i++;
        dlm_work(simplifier, i + 1);
        if (i == clause->size)
            return index;
    }
    return side->refs.size;
}

/* x = a ∧ b ∧ … is (x ¬a ¬b …) on the side of the output and (¬x a), (¬x b), … on the other. */
static bool find_and(dlm_simplifier *simplifier, dlm_side *output, dlm_side *inputs) {
    mark_other_literals(simplifier, inputs, true);
    const size_t base = find_opposed(simplifier, output);
    mark_other_literals(simplifier, inputs, false);
    if (base == output->refs.size)
        return false;
    move_to_gate(output, base);
    dlm_mark_clause(simplifier, output->refs.items[0], true);
    for (size_t i = 0; i < inputs->refs.size; i++)
        if (simplifier->marked[dlm_not(other_literal(simplifier, inputs, i))])
            move_to_gate(inputs, i);
    dlm_mark_clause(simplifier, output->refs.items[0], false);
    return true;
}

static bool is_ternary_with(const dlm_stored_clause *clause, dlm_lit literal) {
    const dlm_lit *literals = clause->literals;
    return clause->size == 3 &&
           (literals[0] == literal || literals[1] == literal || literals[2] == literal);
}

/* Given (x c t) on one side, the index of (¬x c ¬t) on the other, or that side's size. */
static size_t find_mirror(dlm_simplifier *simplifier, const dlm_stored_clause *clause,
                          dlm_lit condition, const dlm_side *other) {
    DLM_ASSERT(is_ternary_with(clause, condition));
    const dlm_lit *literals = clause->literals;
    const dlm_lit branch =
        literals[0] ^ literals[1] ^ literals[2] ^ condition ^ dlm_not(other->literal);
    size_t index = 0;
    while (index < other->refs.size &&
           !(is_ternary_with(clause_at(simplifier, other, index), condition) &&
             is_ternary_with(clause_at(simplifier, other, index), dlm_not(branch))))
        index++;
    dlm_work(simplifier, index);
    return index;
}

/* Looks for a pair (x c t), (¬x c ¬t), which settles x whenever c is false, and moves it to the
 * gate. */
static bool find_branch(dlm_simplifier *simplifier, dlm_side *one, dlm_side *other,
                        dlm_lit condition) {
    for (size_t i = one->defining; i < one->refs.size && dlm_work(simplifier, 1); i++) {
        const dlm_stored_clause *clause = clause_at(simplifier, one, i);
        if (!is_ternary_with(clause, condition))
            continue;
        const size_t mirror = find_mirror(simplifier, clause, condition, other);
        if (mirror < other->refs.size) {
            move_to_gate(one, i);
            move_to_gate(other, mirror);
            return true;
        }
    }
    return false;
}

/* An if-then-else gate has a branch for each value of its condition. XOR is the case in which the
 * branches are opposite literals. */
static void find_if_then_else(dlm_simplifier *simplifier, dlm_side *one, dlm_side *other) {
    for (size_t i = 0; i < one->refs.size; i++) {
        const dlm_stored_clause *clause = clause_at(simplifier, one, i);
        for (uint32_t at = 0; clause->size == 3 && at < 3; at++) {
            const dlm_lit condition = clause->literals[at];
            if (condition != one->literal && find_branch(simplifier, one, other, condition) &&
                find_branch(simplifier, one, other, dlm_not(condition)))
                return;
            one->defining = other->defining = 0;
        }
    }
}

void dlm_find_gate(dlm_simplifier *simplifier, dlm_side *one, dlm_side *other) {
    DLM_ASSERT(one->literal == dlm_not(other->literal));
    one->defining = other->defining = 0;
    if (find_and(simplifier, one, other) || find_and(simplifier, other, one))
        return;
    if (one->refs.size <= other->refs.size)
        find_if_then_else(simplifier, one, other);
    else
        find_if_then_else(simplifier, other, one);
}
