/* The inner loop of every search. */
#include "sat/state.h"
#include "sat/updates.h"

#define FLIP_OVERHEAD 20 /* in units of work */

/* While a variable is being flipped its score lies here, where no update can enlist it. */
#define OUT_OF_PLAY (INT64_MIN / 2)

static inline void unscore_false_clause(dlm_state *state, uint32_t clause) {
    const int32_t weight = state->clauses[clause].weight;
    DLM_EACH_LITERAL(literal, state->formula, clause) {
        dlm_variable_state *record = &state->variables[dlm_var_of(literal)];
        record->false_count--;
        record->score -= weight;
    }
    state->work += dlm_clause_size(state->formula, clause);
}

static inline void gain_true_literal(dlm_state *state, dlm_lit literal) {
    dlm_clause_state *const clauses = state->clauses;
    DLM_EACH_OCCURRENCE(clause, state->index, literal) {
        dlm_clause_state *record = &clauses[clause];
        const uint32_t others = record->true_count++;
        if (others == 1) {
            add_to_score(state, record->critical, record->weight);
        } else if (others == 0) {
            unlist_as_false(state, clause);
            unscore_false_clause(state, clause);
        }
        record->critical ^= dlm_var_of(literal);
    }
}

static inline void lose_true_literal(dlm_state *state, dlm_lit literal) {
    dlm_clause_state *const clauses = state->clauses;
    dlm_variable_state *const variables = state->variables;
    DLM_EACH_OCCURRENCE(clause, state->index, literal) {
        dlm_clause_state *record = &clauses[clause];
        const uint32_t others = --record->true_count;
        record->critical ^= dlm_var_of(literal);
        if (others == 1) {
            variables[record->critical].score -= record->weight;
        } else if (others == 0) {
            list_as_false(state, clause);
            score_false_clause(state, clause);
        }
    }
}

/* Changes the value and returns the literal that has become true. */
static inline dlm_lit toggle(dlm_state *state, dlm_var variable) {
    dlm_variable_state *record = &state->variables[variable];
    if (record->flipped_at <= state->best.at)
        dlm_push(&state->best.trail, variable);
    record->flipped_at = ++state->flips;
    const dlm_lit literal = dlm_lit_of(variable, state->values[variable]);
    state->values[variable] ^= 1;
    const dlm_span *lists = state->index->lists;
    state->work += FLIP_OVERHEAD + lists[literal].size + lists[dlm_not(literal)].size;
    return literal;
}

static inline void keep_if_best(dlm_state *state) {
    if (state->false_hard.size < state->best.false_hard ||
        (state->cost < state->best.cost && state->false_hard.size == state->best.false_hard))
        keep_as_best(state);
}

static void flip_scored(dlm_state *state, dlm_var variable) {
    dlm_variable_state *record = &state->variables[variable];
    const int64_t score = record->score;
    record->score = OUT_OF_PLAY;
    const dlm_lit literal = toggle(state, variable);
    gain_true_literal(state, literal);
    lose_true_literal(state, dlm_not(literal));
    record->score = -score;
    keep_if_best(state);
}

void dlm_flip(dlm_state *state, dlm_var variable) {
    flip_scored(state, variable);
    add_to_score(state, variable, 0);
}

void dlm_flip_and_bar(dlm_state *state, dlm_var variable) {
    flip_scored(state, variable);
    state->variables[variable].barred = true;
}

static void rescore_false_clauses(dlm_state *state, const dlm_list *clauses) {
    for (uint32_t i = 0; i < clauses->size; i++) {
        if (state->breaks_only)
            unscore_false_clause(state, clauses->items[i]);
        else
            score_false_clause(state, clauses->items[i]);
    }
}

void dlm_set_breaks_only(dlm_state *state, bool on) {
    if (state->breaks_only == on)
        return;
    state->breaks_only = on;
    rescore_false_clauses(state, &state->false_hard);
    rescore_false_clauses(state, &state->false_soft);
}

void dlm_flip_breaks_only(dlm_state *state, dlm_var variable) {
    dlm_clause_state *const clauses = state->clauses;
    dlm_variable_state *const variables = state->variables;
    const dlm_lit literal = toggle(state, variable);
    int64_t score = 0;
    DLM_EACH_OCCURRENCE(clause, state->index, literal) {
        dlm_clause_state *record = &clauses[clause];
        const uint32_t others = record->true_count++;
        if (others == 1) {
            variables[record->critical].score += record->weight;
        } else if (others == 0) {
            unlist_as_false(state, clause);
            score -= record->weight;
        }
        record->critical ^= variable;
    }
    DLM_EACH_OCCURRENCE(clause, state->index, dlm_not(literal)) {
        dlm_clause_state *record = &clauses[clause];
        const uint32_t others = --record->true_count;
        record->critical ^= variable;
        if (others == 1)
            variables[record->critical].score -= record->weight;
        else if (others == 0)
            list_as_false(state, clause);
    }
    variables[variable].score = score;
    keep_if_best(state);
}

void dlm_impose_flip(dlm_state *state, dlm_var variable) {
    if (state->breaks_only)
        dlm_flip_breaks_only(state, variable);
    else
        dlm_flip(state, variable);
}

void dlm_unpin(dlm_state *state, dlm_var variable) {
    state->variables[variable].pinned = false;
    add_to_score(state, variable, 0);
}

void dlm_shift_weight(dlm_state *state, uint32_t clause, int32_t change) {
    dlm_clause_state *record = &state->clauses[clause];
    record->weight += change;
    state->work += 2;
    if (record->true_count == 1) {
        add_to_score(state, record->critical, -change);
    } else if (record->true_count == 0) {
        DLM_EACH_LITERAL(literal, state->formula, clause)
            add_to_score(state, dlm_var_of(literal), change);
        state->work += 2 * dlm_clause_size(state->formula, clause);
    }
}
