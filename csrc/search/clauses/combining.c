#include "search/clauses/combining.h"

#include <stdlib.h>
#include <string.h>

#include "common/memory.h"

dlm_status dlm_reserve_combiner(dlm_combiner *combiner, const dlm_formula *formula) {
    combiner->mark = UINT32_MAX; /* so the first round clears the marks */
    DLM_TRY(DLM_RESIZE(combiner->variable_marks, (size_t)formula->variables + 1));
    DLM_TRY(DLM_RESIZE(combiner->clause_marks, (size_t)formula->clauses + 1));
    return DLM_RESIZE(combiner->region.items, (size_t)formula->variables + 1);
}

void dlm_release_combiner(dlm_combiner *combiner) {
    free(combiner->variable_marks);
    free(combiner->clause_marks);
    free(combiner->region.items);
}

void dlm_begin_combining(dlm_combiner *combiner, const dlm_state *state) {
    if (++combiner->mark)
        return;
    memset(combiner->variable_marks, 0, ((size_t)state->variable_count + 1) * sizeof(uint32_t));
    memset(combiner->clause_marks, 0, state->clause_count * sizeof(uint32_t));
    combiner->mark = 1;
}

static void enter(dlm_combiner *combiner, dlm_var variable) {
    combiner->variable_marks[variable] = combiner->mark;
    dlm_push(&combiner->region, variable);
}

static void follow_clause(dlm_combiner *combiner, dlm_state *state, const dlm_value *other,
                          uint32_t clause, dlm_change *change) {
    bool holds_in_best = false, holds_in_other = false;
    DLM_EACH_LITERAL(literal, state->formula, clause) {
        const bool in_best = dlm_is_true(state->best.values, literal);
        const bool in_other = dlm_is_true(other, literal);
        state->work++;
        if (in_best & in_other)
            return;
        holds_in_best |= in_best;
        holds_in_other |= in_other;
    }
    DLM_EACH_LITERAL(literal, state->formula, clause)
        if (dlm_opens_region(combiner, state, other, dlm_var_of(literal)))
            enter(combiner, dlm_var_of(literal));
    if (holds_in_best == holds_in_other)
        return;
    const uint64_t weight = dlm_clause_weight(state->formula, clause);
    if (weight == DLM_HARD)
        change->false_hard += holds_in_best ? 1 : -1;
    else
        *(holds_in_best ? &change->added : &change->saved) += weight;
}

dlm_change dlm_trace_region(dlm_combiner *combiner, dlm_state *state, const dlm_value *other,
                            dlm_var first) {
    dlm_change change = {0};
    combiner->region.size = 0;
    enter(combiner, first);
    for (uint32_t i = 0; i < combiner->region.size; i++)
        for (int sign = 0; sign < 2; sign++) {
            const dlm_lit literal = dlm_lit_of(combiner->region.items[i], sign);
            state->work += 4 + 4 * (uint64_t)state->index->lists[literal].size;
            DLM_EACH_OCCURRENCE(clause, state->index, literal)
                if (combiner->clause_marks[clause] != combiner->mark) {
                    combiner->clause_marks[clause] = combiner->mark;
                    follow_clause(combiner, state, other, clause, &change);
                }
        }
    return change;
}

static void flip_in_best(dlm_state *state, dlm_var variable) {
    state->best.values[variable] ^= 1;
    if (state->variables[variable].flipped_at <= state->best.at) {
        state->variables[variable].flipped_at = state->best.at + 1;
        dlm_push(&state->best.trail, variable);
    }
}

void dlm_take_whole(dlm_state *state, const dlm_value *solution, uint64_t cost) {
    for (dlm_var variable = 1; variable <= state->variable_count; variable++)
        if (solution[variable] != state->best.values[variable])
            flip_in_best(state, variable);
    state->best.false_hard = 0;
    state->best.cost = cost;
    state->work += state->variable_count;
}

bool dlm_offer_region(const dlm_combiner *combiner, dlm_state *state, dlm_change change) {
    if (change.false_hard ? change.false_hard > 0 : change.added > change.saved)
        return false;
    for (uint32_t i = 0; i < combiner->region.size; i++)
        flip_in_best(state, combiner->region.items[i]);
    state->best.false_hard += (uint32_t)change.false_hard;
    state->best.cost += change.added - change.saved;
    return true;
}

uint64_t dlm_combine(dlm_combiner *combiner, dlm_state *state, const dlm_value *other) {
    uint64_t cost = state->best.cost;
    int64_t false_hard = state->best.false_hard;
    dlm_begin_combining(combiner, state);
    for (dlm_var variable = 1; variable <= state->variable_count; variable++) {
        if (!dlm_opens_region(combiner, state, other, variable))
            continue;
        const dlm_change change = dlm_trace_region(combiner, state, other, variable);
        dlm_offer_region(combiner, state, change);
        cost += change.added - change.saved;
        false_hard += change.false_hard;
    }
    state->work += 1 + state->variable_count / 4;
    return false_hard ? UINT64_MAX : cost;
}
