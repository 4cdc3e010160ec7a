#include "search/rows/moves.h"

#define SAMPLE_SIZE 50
#define MOST_TERMS_COMPARED 200 /* on one side of a row */
#define MOST_TERMS_TO_MEND 2000
#define SOFT_CLAUSES_COMPARED 30
#define FLIPS_TO_PAIR 4 /* the best so many of a sample get a second flip */

#define WORK_PER_CANDIDATE 5

typedef struct {
    dlm_move moves[FLIPS_TO_PAIR]; /* the best first */
    uint32_t size, capacity;
} ranking;

static inline double gain_of(dlm_linear_state *state, dlm_var variable) {
    const dlm_linear_variable *record = &state->variables[variable];
    double gain = dlm_kept_gain(state, record);
    state->work += WORK_PER_CANDIDATE;
    if (!record->in_long_row)
        return gain;
    DLM_EACH_ROW_OF(at, state, variable) {
        if (at->row >= state->long_count)
            break;
        gain += (double)dlm_row_gain(&state->rows[at->row], dlm_activity_change(state, *at));
        state->work += WORK_PER_CANDIDATE;
    }
    return gain;
}

static inline bool is_tabu(const dlm_linear_state *state, dlm_var variable, dlm_horizon horizon) {
    return state->variables[variable].flipped_at > horizon;
}

/* Of equal gains, the variable that has rested longer wins. */
static inline bool beats(const dlm_linear_state *state, dlm_move one, dlm_move other) {
    if (one.gain != other.gain)
        return one.gain > other.gain;
    return state->variables[one.first].flipped_at < state->variables[other.first].flipped_at;
}

static inline void rank(const dlm_linear_state *state, ranking *best, dlm_move move) {
    if (best->size < best->capacity)
        best->size++;
    else if (!beats(state, move, best->moves[best->size - 1]))
        return;
    uint32_t place = best->size - 1;
    for (; place && beats(state, move, best->moves[place - 1]); place--)
        best->moves[place] = best->moves[place - 1];
    best->moves[place] = move;
}

/* Ranks the true terms of a row or its false ones: all of them, or else a random sample. */
static void rank_side(dlm_linear_state *state, ranking *best, const dlm_row_state *row,
                      bool true_side, uint32_t most, dlm_horizon horizon) {
    const uint32_t start = true_side ? row->start : row->middle;
    const uint32_t size = (true_side ? row->middle : row->end) - start;
    for (uint32_t i = 0; i < (size < most ? size : most); i++) {
        const uint32_t slot = start + (size <= most ? i : dlm_random_below(&state->random, size));
        const dlm_var variable = dlm_var_of(state->slots[slot].literal);
        if (!is_tabu(state, variable, horizon))
            rank(state, best, (dlm_move){variable, 0, gain_of(state, variable)});
    }
}

static void rank_repairs(dlm_linear_state *state, ranking *best, uint32_t number, uint32_t most,
                         dlm_horizon horizon) {
    const dlm_row_state *row = &state->rows[number];
    rank_side(state, best, row, row->activity > row->most, most, horizon);
}

static uint32_t random_row(dlm_linear_state *state, dlm_row_kind kind) {
    const dlm_list *list = &state->violated[kind];
    return list->items[dlm_random_below(&state->random, list->size)];
}

dlm_move dlm_descending_move(dlm_linear_state *state, dlm_horizon horizon) {
    dlm_list *list = &state->improving;
    ranking best = {.capacity = 1};
    const bool samples = list->size > SAMPLE_SIZE;
    for (uint32_t kept = 0; kept < list->size && kept < SAMPLE_SIZE;) {
        const uint32_t position = samples ? dlm_random_below(&state->random, list->size) : kept;
        const dlm_var variable = list->items[position];
        const double gain = gain_of(state, variable);
        if (gain <= 0) {
            state->variables[variable].in_improving = false;
            dlm_drop(list, position);
            continue;
        }
        if (!is_tabu(state, variable, horizon))
            rank(state, &best, (dlm_move){variable, 0, gain});
        kept++;
    }
    if (state->violated[DLM_LONG_ROW].size)
        rank_repairs(state, &best, random_row(state, DLM_LONG_ROW), MOST_TERMS_COMPARED, horizon);
    return best.size && best.moves[0].gain > 0 ? best.moves[0] : (dlm_move){0};
}

/* What two flips gain together beyond their single gains, which is in the rows that they share. */
static double interaction(dlm_linear_state *state, dlm_var one, dlm_var other) {
    const dlm_row_occurrence *next = dlm_row_occurrences(state, other);
    const dlm_row_occurrence *const end = dlm_row_occurrences(state, other + 1);
    double gain = 0;
    state->work += (uint64_t)(end - next);
    DLM_EACH_ROW_OF(at, state, one) {
        while (next != end && next->row < at->row)
            next++;
        if (next == end || next->row != at->row)
            continue;
        const dlm_row_state *row = &state->rows[at->row];
        const int64_t a = dlm_activity_change(state, *at), b = dlm_activity_change(state, *next);
        const double apart = (double)dlm_row_gain(row, a) + (double)dlm_row_gain(row, b);
        const double extra = (double)dlm_row_gain(row, a + b) - apart;
        gain += row->kind == DLM_SOFT_ROW ? state->cost_factor * extra : extra;
    }
    return gain;
}

/* The flip's place in the hard row where it does most harm, or NULL. */
static const dlm_row_occurrence *most_harmed(dlm_linear_state *state, dlm_var variable) {
    const dlm_row_occurrence *harmed = NULL;
    int64_t worst = 0;
    DLM_EACH_ROW_OF(at, state, variable) {
        if (at->row >= state->hard_count)
            break;
        const int64_t gain = dlm_row_gain(&state->rows[at->row], dlm_activity_change(state, *at));
        if (gain < worst)
            worst = gain, harmed = at;
        state->work += WORK_PER_CANDIDATE;
    }
    return harmed;
}

/* The best flips on one side of a row. They serve each first flip that harms the same row. */
typedef struct {
    const dlm_row_state *row;
    bool true_side;
    ranking best;
} partners;

/* Joins to a flip the best one that works against it in the row where it does most harm. */
static dlm_move paired(dlm_linear_state *state, dlm_move move, partners *known,
                       dlm_horizon horizon) {
    const dlm_row_occurrence *harmed = most_harmed(state, move.first);
    if (!harmed)
        return move;
    const dlm_row_state *row = &state->rows[harmed->row];
    const bool true_side = harmed->slot >= row->middle;
    if (known->row != row || known->true_side != true_side) {
        *known = (partners){row, true_side, {.capacity = FLIPS_TO_PAIR}};
        rank_side(state, &known->best, row, true_side, MOST_TERMS_COMPARED, horizon);
    }
    dlm_move best = move;
    for (uint32_t i = 0; i < known->best.size; i++) {
        const dlm_move second = known->best.moves[i];
        const double gain = move.gain + second.gain + interaction(state, move.first, second.first);
        if (!best.second || gain > best.gain)
            best = (dlm_move){move.first, second.first, gain};
    }
    return best;
}

static uint32_t random_hard_row(dlm_linear_state *state) {
    const uint32_t place = dlm_random_below(&state->random, dlm_violated_count(state));
    return random_row(state,
                      place < state->violated[DLM_LONG_ROW].size ? DLM_LONG_ROW : DLM_HARD_ROW);
}

dlm_var dlm_mending_flip(dlm_linear_state *state, dlm_horizon horizon) {
    ranking best = {.capacity = 1};
    rank_repairs(state, &best, random_hard_row(state), MOST_TERMS_TO_MEND, horizon);
    return best.size ? best.moves[0].first : 0;
}

static void rank_candidates(dlm_linear_state *state, ranking *best, dlm_horizon horizon) {
    if (dlm_violated_count(state)) {
        const uint32_t row = random_hard_row(state);
        rank_repairs(state, best, row, MOST_TERMS_COMPARED, horizon);
        if (!best->size)
            rank_repairs(state, best, row, 1, UINT64_MAX);
        return;
    }
    for (uint32_t i = 0; i < SOFT_CLAUSES_COMPARED; i++)
        rank_repairs(state, best, random_row(state, DLM_SOFT_ROW), SAMPLE_SIZE, horizon);
    if (!best->size)
        rank_repairs(state, best, random_row(state, DLM_SOFT_ROW), 1, UINT64_MAX);
}

dlm_move dlm_repairing_move(dlm_linear_state *state, dlm_horizon horizon, bool pairs) {
    ranking singles = {.capacity = pairs ? FLIPS_TO_PAIR : 1}, best = {.capacity = 1};
    partners known = {0};
    rank_candidates(state, &singles, horizon);
    DLM_ASSERT(singles.size);
    for (uint32_t i = 0; i < singles.size; i++)
        rank(state, &best,
             pairs ? paired(state, singles.moves[i], &known, horizon) : singles.moves[i]);
    return best.moves[0];
}
