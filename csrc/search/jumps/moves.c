#include "search/jumps/moves.h"

#include <math.h>

#define WORK_PER_COLUMN 8
#define WORK_PER_ENTRY 1

/* Of the cost, by a jump that breaks rows to lower it. Less could hide in the tolerance. */
#define SHORTEST_PUSH 1e-4
#define LONGEST_PUSH 0.1

/* A column that is 0 or 1 may be a condition, also of a row that has it as a term. */
static double gain_of(dlm_jump_state *state, int32_t column, double change) {
    const dlm_lines *terms = &state->matrix.columns, *switches = &state->matrix.switches;
    double gain = -state->cost_multiplier * state->columns[column].cost * change;
    DLM_EACH_ENTRY(at, *terms, column) {
        const dlm_jump_row *row = &state->rows[terms->indices[at]];
        if (!row->excuses)
            gain += dlm_jump_penalty(row, row->sum) -
                    dlm_jump_penalty(row, row->sum + change * terms->values[at]);
    }
    int32_t term = terms->starts[column];
    DLM_EACH_ENTRY(at, *switches, column) {
        const int32_t number = switches->indices[at];
        while (term < terms->starts[column + 1] && terms->indices[term] < number)
            term++;
        const bool is_term = term < terms->starts[column + 1] && terms->indices[term] == number;
        const dlm_jump_row *row = &state->rows[number];
        const double sum = row->sum + (is_term ? change * terms->values[term] : 0);
        const bool turns_on = (switches->values[at] > 0) == (change > 0);
        if (row->excuses == turns_on)
            gain += turns_on ? -dlm_jump_penalty(row, sum) : dlm_jump_penalty(row, sum);
    }
    state->work +=
        WORK_PER_ENTRY * (uint64_t)(dlm_line_size(terms, column) + dlm_line_size(switches, column));
    return gain;
}

/* As far as the column can go without breaking a row. If that is nowhere, some random way. */
static double distance_for_cost(dlm_jump_state *state, int32_t column, dlm_end end) {
    const dlm_lines *terms = &state->matrix.columns;
    double distance = INFINITY;
    DLM_EACH_ENTRY(at, *terms, column) {
        const dlm_jump_row *row = &state->rows[terms->indices[at]];
        const double rate = end == DLM_HIGH ? terms->values[at] : -terms->values[at];
        if (!row->excuses)
            distance = fmin(distance, ((rate > 0 ? row->most : row->least) - row->sum) / rate);
    }
    state->work += 2 * WORK_PER_ENTRY * (uint64_t)dlm_line_size(terms, column);
    const double cost = fabs(state->columns[column].cost), chance = dlm_random_unit(&state->random);
    distance = state->matrix.is_whole[column] ? floor(distance + 1e-9) : distance;
    if (distance * cost > 1e-6 * (1 + fabs(state->cost)))
        return distance;
    return (SHORTEST_PUSH + LONGEST_PUSH * chance * chance * chance) * (1 + fabs(state->cost)) /
           cost;
}

/* `need` is how far the column must go to mend a row by itself, or 0 if it is to lower the cost. */
static void compare(dlm_jump_state *state, int32_t column, dlm_end end, double need,
                    dlm_jump *best) {
    const dlm_jump_column *own = &state->columns[column];
    const double bound = state->matrix.bounds[end][column], room = fabs(bound - own->value);
    state->work += WORK_PER_COLUMN;
    if (!room || own->tabu_until[end] > state->iterations)
        return;
    const bool is_whole = state->matrix.is_whole[column];
    if (!need && !(is_whole && room == 1))
        need = distance_for_cost(state, column, end);
    const double distance = is_whole ? fmax(1, ceil(need - 1e-9)) : need;
    const double value =
        distance >= room ? bound : own->value + (end == DLM_HIGH ? distance : -distance);
    const double gain = gain_of(state, column, value - own->value);
    const bool is_older =
        best->column >= 0 && own->tabu_until[end] < state->columns[best->column].tabu_until[end];
    if ((gain > best->gain || (gain == best->gain && is_older)) && value != own->value)
        *best = (dlm_jump){column, value, gain};
}

/* In a long row few columns may be able to help, so it is read on from a random place. */
void dlm_compare_jumps(dlm_jump_state *state, int32_t number, int32_t most, dlm_jump *best) {
    const dlm_matrix *matrix = &state->matrix;
    const dlm_jump_row *row = &state->rows[number];
    const double miss = number == dlm_cost_row(matrix) ? 0 : dlm_miss(row, row->sum);
    const int32_t start = matrix->rows.starts[number], size = dlm_line_size(&matrix->rows, number);
    int32_t place = size ? (int32_t)dlm_random_below(&state->random, (uint32_t)size) : 0;
    for (int32_t left = size; left && most; left--, place = place + 1 < size ? place + 1 : 0) {
        const int32_t column = matrix->rows.indices[start + place];
        const double entry = matrix->rows.values[start + place];
        const dlm_end end = (entry > 0) == (row->sum < row->least) ? DLM_HIGH : DLM_LOW;
        state->work++;
        if (state->columns[column].value != matrix->bounds[end][column]) {
            compare(state, column, end, miss / fabs(entry), best);
            most--;
        }
    }
    DLM_EACH_ENTRY(at, matrix->conditions, number)
        compare(state, matrix->conditions.indices[at],
                matrix->conditions.values[at] > 0 ? DLM_LOW : DLM_HIGH, 1, best);
}
