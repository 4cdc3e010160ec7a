#include "search/jumps/state.h"

#include <math.h>
#include <stdlib.h>

#include "common/memory.h"

#define WORK_PER_ENTRY 2
#define SLOPE 0.01 /* for each mean coefficient */

dlm_status dlm_jump_init(dlm_jump_state *state) {
    const dlm_matrix *matrix = &state->matrix;
    const size_t rows = (size_t)matrix->rows.count, columns = (size_t)matrix->columns.count + 1;
    if (!(state->columns = calloc(columns, sizeof *state->columns)))
        return DLM_NO_MEMORY;
    DLM_TRY(DLM_RESIZE(state->rows, rows));
    DLM_TRY(DLM_RESIZE(state->broken, rows));
    DLM_TRY(DLM_RESIZE(state->best.values, columns));
    DLM_TRY(DLM_RESIZE(state->best.trail, columns));
    for (int32_t row = 0; row < matrix->rows.count; row++) {
        double total = 0;
        DLM_EACH_ENTRY(at, matrix->rows, row)
            total += fabs(matrix->rows.values[at]);
        state->rows[row] = (dlm_jump_row){
            .least = matrix->limits[DLM_LOW][row],
            .most = matrix->limits[DLM_HIGH][row],
            .multiplier = 1,
            .slope = SLOPE * (total ? dlm_line_size(&matrix->rows, row) / total : 1),
        };
    }
    DLM_EACH_ENTRY(at, matrix->rows, dlm_cost_row(matrix))
        state->columns[matrix->rows.indices[at]].cost = matrix->rows.values[at];
    return DLM_OK;
}

void dlm_jump_release(dlm_jump_state *state) {
    free(state->rows);
    free(state->columns);
    free(state->broken);
    free(state->best.values);
    free(state->best.trail);
}

static inline void update_list(dlm_jump_state *state, int32_t number) {
    dlm_jump_row *row = &state->rows[number];
    const bool is_broken = !row->excuses && dlm_miss(row, row->sum) > DLM_ROW_TOLERANCE;
    if (is_broken == (row->position >= 0))
        return;
    if (is_broken) {
        state->broken[row->position = state->broken_count++] = number;
        return;
    }
    const int32_t last = state->broken[row->position] = state->broken[--state->broken_count];
    state->rows[last].position = row->position;
    row->position = -1;
}

/* The row with its sum and its excuses worked out from the columns. */
static dlm_jump_row counted(const dlm_jump_state *state, int32_t number) {
    const dlm_matrix *matrix = &state->matrix;
    dlm_jump_row row = state->rows[number];
    row.sum = row.excuses = 0;
    DLM_EACH_ENTRY(at, matrix->rows, number)
        row.sum += matrix->rows.values[at] * state->columns[matrix->rows.indices[at]].value;
    DLM_EACH_ENTRY(at, matrix->conditions, number) {
        const double value = state->columns[matrix->conditions.indices[at]].value;
        row.excuses += !dlm_condition_holds(matrix->conditions.values[at], value);
    }
    return row;
}

double dlm_jump_lagrangian(const dlm_jump_state *state) {
    double total = state->cost_multiplier * counted(state, dlm_cost_row(&state->matrix)).sum;
    for (int32_t number = 0; number < dlm_cost_row(&state->matrix); number++) {
        const dlm_jump_row row = counted(state, number);
        total += row.excuses ? 0 : dlm_jump_penalty(&row, row.sum);
    }
    return total;
}

void dlm_jump_recount(dlm_jump_state *state) {
    const dlm_matrix *matrix = &state->matrix;
    state->broken_count = 0;
    for (int32_t number = 0; number < matrix->rows.count; number++) {
        state->rows[number] = counted(state, number);
        state->rows[number].position = -1;
        update_list(state, number);
    }
    state->cost = state->rows[dlm_cost_row(matrix)].sum;
    state->work += (uint64_t)matrix->rows.starts[matrix->rows.count] + (uint64_t)matrix->rows.count;
}

void dlm_jump_assign(dlm_jump_state *state, const double *values) {
    for (int32_t column = 0; column < state->matrix.columns.count; column++) {
        state->best.values[column] = state->columns[column].value = values[column];
        state->columns[column].in_trail = false;
    }
    dlm_jump_recount(state);
    state->best.trail_size = 0;
    state->best.broken_count = state->broken_count;
    state->best.cost = state->cost;
}

void dlm_jump_set(dlm_jump_state *state, int32_t column, double value) {
    const dlm_matrix *matrix = &state->matrix;
    dlm_jump_column *own = &state->columns[column];
    const double change = value - own->value;
    DLM_ASSERT(change && matrix->bounds[DLM_LOW][column] <= value &&
               value <= matrix->bounds[DLM_HIGH][column]);
    own->value = value;
    DLM_EACH_ENTRY(at, matrix->columns, column) {
        state->rows[matrix->columns.indices[at]].sum += change * matrix->columns.values[at];
        update_list(state, matrix->columns.indices[at]);
        state->work += WORK_PER_ENTRY;
    }
    DLM_EACH_ENTRY(at, matrix->switches, column) {
        const bool holds = dlm_condition_holds(matrix->switches.values[at], value);
        state->rows[matrix->switches.indices[at]].excuses += holds ? -1 : 1;
        update_list(state, matrix->switches.indices[at]);
        state->work += WORK_PER_ENTRY;
    }
    state->cost = state->rows[dlm_cost_row(matrix)].sum;
    if (!own->in_trail)
        state->best.trail[state->best.trail_size++] = column;
    own->in_trail = true;
    state->moves++;
}

bool dlm_jump_record(dlm_jump_state *state) {
    const double noise = 1e-9 * fabs(state->best.cost);
    if (state->broken_count != state->best.broken_count
            ? state->broken_count > state->best.broken_count
            : state->broken_count || state->cost >= state->best.cost - noise)
        return false;
    while (state->best.trail_size) {
        const int32_t column = state->best.trail[--state->best.trail_size];
        state->best.values[column] = state->columns[column].value;
        state->columns[column].in_trail = false;
    }
    state->best.broken_count = state->broken_count;
    state->best.cost = state->cost;
    return true;
}
