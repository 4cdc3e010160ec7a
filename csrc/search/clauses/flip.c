/* The inner loop of every search. */
#include "search/clauses/state.h"
#include "search/clauses/updates.h"

#define FLIP_OVERHEAD 20 /* in units of work */

#define CACHED_CLAUSES 40000
#define FILTER_SIZE 512 /* occurrences filtered at a time */
#define ALWAYS_INLINE inline __attribute__((always_inline))

/* While a variable is being flipped its score lies here, where no update can enlist it. */
#define SCORE_WHILE_FLIPPING (INT64_MIN / 2)

static inline void unscore_false_clause(dlm_state *state, uint32_t clause) {
    const int32_t weight = state->clauses[clause].weight;
    DLM_EACH_LITERAL(literal, state->formula, clause) {
        dlm_variable_state *record = &state->variables[dlm_var_of(literal)];
        DLM_ASSERT(record->false_count > 0);
        record->false_count--;
        record->score -= weight;
    }
    state->work += dlm_clause_size(state->formula, clause);
}

/* What follows for a clause that has gained or lost a true literal of `variable`, and has at most
 * one other. Its record is up to date. */
typedef void reaction(dlm_state *state, uint32_t clause, uint32_t others, dlm_var variable);

static inline void on_gain(dlm_state *state, uint32_t clause, uint32_t others, dlm_var variable) {
    const dlm_clause_state *record = &state->clauses[clause];
    if (others) {
        add_to_score(state, record->critical ^ variable, record->weight);
    } else {
        unlist_as_false(state, clause);
        unscore_false_clause(state, clause);
    }
}

static inline void on_loss(dlm_state *state, uint32_t clause, uint32_t others, dlm_var variable) {
    const dlm_clause_state *record = &state->clauses[clause];
    (void)variable;
    if (others) {
        state->variables[record->critical].score -= record->weight;
    } else {
        list_as_false(state, clause);
        score_false_clause(state, clause);
    }
}

static inline void on_gain_breaks_only(dlm_state *state, uint32_t clause, uint32_t others,
                                       dlm_var variable) {
    const dlm_clause_state *record = &state->clauses[clause];
    if (others) {
        state->variables[record->critical ^ variable].score += record->weight;
    } else {
        unlist_as_false(state, clause);
        state->variables[variable].score -= record->weight;
    }
}

static inline void on_loss_breaks_only(dlm_state *state, uint32_t clause, uint32_t others,
                                       dlm_var variable) {
    const dlm_clause_state *record = &state->clauses[clause];
    (void)variable;
    if (others)
        state->variables[record->critical].score -= record->weight;
    else
        list_as_false(state, clause);
}

/* Updates a clause's count and returns how many true literals it has apart from the variable's. */
static inline uint32_t recount(dlm_clause_state *record, dlm_var variable, bool gains) {
    DLM_ASSERT(gains || record->true_count > 0);
    record->critical ^= variable;
    return gains ? record->true_count++ : --record->true_count;
}

/* Visits the clauses of a literal that has become true (`gains`) or false.
 *
 * Among long clauses few need a reaction, and the processor cannot guess which. So those are first
 * filtered out without a branch. Among short clauses most do, and that would only add a pass. */
static ALWAYS_INLINE void visit(dlm_state *state, dlm_lit literal, bool gains, reaction *react) {
    dlm_clause_state *const clauses = state->clauses;
    const dlm_var variable = dlm_var_of(literal);
    const dlm_span list = state->index->lists[literal];
    const uint32_t *next = state->index->arena + list.start, *const end = next + list.size;
    if (!state->index->mostly_long) {
        for (; next != end; next++) {
            const uint32_t others = recount(&clauses[*next], variable, gains);
            if (others <= 1)
                react(state, *next, others, variable);
        }
    }
    while (next != end) {
        uint32_t filtered[FILTER_SIZE];
        size_t count = 0;
        for (const uint32_t *stop = end - next > FILTER_SIZE ? next + FILTER_SIZE : end;
             next != stop; next++) {
            const uint32_t clause = filtered[count] = *next;
            count += recount(&clauses[clause], variable, gains) <= 1;
        }
        for (size_t i = 0; i < count; i++)
            react(state, filtered[i], clauses[filtered[i]].true_count - gains, variable);
    }
}

/* Where the clauses outgrow the cache, all those of a flip are fetched at once. */
static inline void prefetch_clauses(const dlm_state *state, dlm_lit literal) {
    DLM_EACH_OCCURRENCE(clause, state->index, literal)
        __builtin_prefetch(&state->clauses[clause], 1);
}

/* Changes the value and returns the literal that has become true. */
static inline dlm_lit toggle(dlm_state *state, dlm_var variable) {
    DLM_ASSERT(1 <= variable && variable <= state->variable_count);
    DLM_ASSERT(!state->variables[variable].pinned);
    dlm_variable_state *record = &state->variables[variable];
    if (record->flipped_at <= state->best.at)
        dlm_push(&state->best.trail, variable);
    record->flipped_at = ++state->flips;
    const dlm_lit literal = dlm_lit_of(variable, state->values[variable]);
    state->values[variable] ^= 1;
    const dlm_span *lists = state->index->lists;
    state->work += FLIP_OVERHEAD + lists[literal].size + lists[dlm_not(literal)].size;
    if (state->clause_count > CACHED_CLAUSES) {
        prefetch_clauses(state, literal);
        prefetch_clauses(state, dlm_not(literal));
    }
    return literal;
}

static inline void keep_if_best(dlm_state *state) {
    if (state->false_hard.size < state->best.false_hard ||
        (state->cost < state->best.cost && state->false_hard.size == state->best.false_hard))
        keep_as_best(state);
}

void dlm_flip(dlm_state *state, dlm_var variable) {
    DLM_ASSERT(!state->breaks_only);
    dlm_variable_state *record = &state->variables[variable];
    const int64_t score = record->score;
    record->score = SCORE_WHILE_FLIPPING;
    const dlm_lit literal = toggle(state, variable);
    visit(state, literal, true, on_gain);
    visit(state, dlm_not(literal), false, on_loss);
    record->score = 0;
    add_to_score(state, variable, -score);
    keep_if_best(state);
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
    DLM_ASSERT(state->breaks_only);
    const dlm_lit literal = toggle(state, variable);
    state->variables[variable].score = 0;
    visit(state, literal, true, on_gain_breaks_only);
    visit(state, dlm_not(literal), false, on_loss_breaks_only);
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
    DLM_ASSERT(clause < state->clause_count && !state->breaks_only);
    dlm_clause_state *record = &state->clauses[clause];
    record->weight += change;
    DLM_ASSERT(0 <= record->weight && record->weight <= DLM_WEIGHT_LIMIT);
    state->work += 2;
    if (record->true_count == 1) {
        add_to_score(state, record->critical, -change);
    } else if (record->true_count == 0) {
        DLM_EACH_LITERAL(literal, state->formula, clause)
            add_to_score(state, dlm_var_of(literal), change);
        state->work += 2 * dlm_clause_size(state->formula, clause);
    }
}
