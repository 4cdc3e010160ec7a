#include "search/jumps/search.h"

#include <math.h>

#include "search/jumps/moves.h"

#define ROWS_COMPARED 4
#define COLUMNS_COMPARED 30 /* of each row */
#define LEAST_TABU 2        /* in iterations */
#define MORE_TABU 3
#define LONGEST_CHAIN 256
#define WALK 0.05 /* the chance of a forced jump after an ascent */
#define LEAST_GAIN 1e-6
#define WORK_PER_ITERATION 20
#define WORK_BETWEEN_RECOUNTS 200 /* for each entry */

typedef struct {
    int32_t column;
    dlm_jump_column before;
} link;

void dlm_jump_restart(dlm_jump_search *search, const double *values) {
    dlm_jump_state *state = &search->state;
    for (int32_t row = 0; row < state->matrix.rows.count; row++)
        state->rows[row].multiplier = 1;
    state->cost_multiplier = 0;
    dlm_jump_assign(state, values);
    search->counted_at = search->improved_at = state->work;
}

static int32_t random_broken_row(dlm_jump_state *state) {
    return state->broken[dlm_random_below(&state->random, (uint32_t)state->broken_count)];
}

/* Rounding could tip a row over its tolerance, so only small whole programs are checked. */
static inline bool gains_as_told(dlm_jump_state *state, dlm_jump jump) {
    const dlm_matrix *matrix = &state->matrix;
    bool is_exact = matrix->columns.count < 100 && state->iterations < 1000;
    for (int32_t column = 0; is_exact && column < matrix->columns.count; column++)
        is_exact = matrix->is_whole[column] && matrix->bounds[DLM_LOW][column] > -1000 &&
                   matrix->bounds[DLM_HIGH][column] < 1000;
    for (int32_t at = 0; is_exact && at < matrix->rows.starts[matrix->rows.count]; at++)
        is_exact = matrix->rows.values[at] == floor(matrix->rows.values[at]);
    if (!is_exact)
        return true;
    const double before = dlm_jump_lagrangian(state), from = state->columns[jump.column].value;
    state->columns[jump.column].value = jump.value;
    const double after = dlm_jump_lagrangian(state);
    state->columns[jump.column].value = from;
    return fabs(before - after - jump.gain) <= 1e-6 * (1 + fabs(before) + fabs(after));
}

/* The column may not turn back for a while. */
static void make(dlm_jump_state *state, dlm_jump jump) {
    dlm_jump_column *own = &state->columns[jump.column];
    own->tabu_until[jump.value < own->value ? DLM_HIGH : DLM_LOW] =
        state->iterations + LEAST_TABU + dlm_random_below(&state->random, MORE_TABU);
    dlm_jump_set(state, jump.column, jump.value);
}

static void take_back(dlm_jump_state *state, link made) {
    dlm_jump_set(state, made.column, made.before.value);
    for (dlm_end end = DLM_LOW; end <= DLM_HIGH; end++)
        state->columns[made.column].tabu_until[end] = made.before.tabu_until[end];
}

/* Makes the jump, then the best one for the row that broke last, and so on. It takes them all back
 * unless they gain together. Short limits are the likelier, since a long failure wastes more. */
static bool try_chain(dlm_jump_state *state, dlm_jump jump) {
    link links[LONGEST_CHAIN];
    const int32_t broken_before = state->broken_count;
    int32_t size = 0, limit = 2;
    while (limit < LONGEST_CHAIN && dlm_random_below(&state->random, 2))
        limit *= 2;
    for (double gain = 0; jump.column >= 0;) {
        DLM_ASSERT(gains_as_told(state, jump));
        links[size++] = (link){jump.column, state->columns[jump.column]};
        make(state, jump);
        if ((gain += jump.gain) > LEAST_GAIN)
            return true;
        jump = DLM_NO_JUMP;
        const int32_t count = state->broken_count;
        if (size < limit && count && count >= broken_before)
            dlm_compare_jumps(state, state->broken[count - 1], COLUMNS_COMPARED, &jump);
    }
    while (size)
        take_back(state, links[--size]);
    return false;
}

/* The cost's multiplier rises only at solutions, so it settles where they are still in reach. */
static void ascend(dlm_jump_state *state) {
    for (int32_t i = 0; i < state->broken_count; i++)
        state->rows[state->broken[i]].multiplier++;
    if (!state->broken_count)
        state->cost_multiplier += state->rows[dlm_cost_row(&state->matrix)].slope;
    state->work += (uint64_t)state->broken_count;
}

static dlm_jump best_of_sample(dlm_jump_state *state) {
    const int32_t count = state->broken_count;
    dlm_jump jump = DLM_NO_JUMP;
    for (int32_t i = 0; i < count && i < ROWS_COMPARED; i++)
        dlm_compare_jumps(state,
                          count > ROWS_COMPARED ? random_broken_row(state) : state->broken[i],
                          COLUMNS_COMPARED, &jump);
    if (!count)
        dlm_compare_jumps(state, dlm_cost_row(&state->matrix), 2 * COLUMNS_COMPARED, &jump);
    return jump;
}

static void iterate(dlm_jump_search *search) {
    dlm_jump_state *state = &search->state;
    dlm_jump jump = best_of_sample(state);
    if (jump.gain > LEAST_GAIN) {
        DLM_ASSERT(gains_as_told(state, jump));
        make(state, jump);
    } else if (!(search->has_chains && try_chain(state, jump))) {
        ascend(state);
        const bool walks = dlm_random_unit(&state->random) < WALK;
        if (walks && state->broken_count) {
            jump = DLM_NO_JUMP;
            dlm_compare_jumps(state, random_broken_row(state), COLUMNS_COMPARED, &jump);
        }
        if (walks && jump.column >= 0)
            make(state, jump);
    }
    state->iterations++;
    state->work += WORK_PER_ITERATION;
}

bool dlm_jump_finished(const dlm_jump_search *search) {
    const dlm_matrix *matrix = &search->state.matrix;
    return !search->state.broken_count && !dlm_line_size(&matrix->rows, dlm_cost_row(matrix));
}

dlm_status dlm_jump_run(dlm_jump_search *search, dlm_budget *budget, uint64_t last_iteration) {
    dlm_jump_state *state = &search->state;
    const dlm_lines *rows = &state->matrix.rows;
    const uint64_t size = (uint64_t)rows->starts[rows->count] + (uint64_t)rows->count;
    for (uint64_t booked = state->work; !dlm_jump_finished(search);) {
        if (!dlm_spend(budget, state->work - booked) || state->iterations >= last_iteration)
            return DLM_STOPPED;
        booked = state->work;
        if (state->work - search->counted_at > WORK_BETWEEN_RECOUNTS * size) {
            dlm_jump_recount(state);
            search->counted_at = state->work;
        }
        iterate(search);
        if (dlm_jump_record(state))
            search->improved_at = state->work;
    }
    return DLM_OK;
}
