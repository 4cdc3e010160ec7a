/* Makes the rows and occurrence lists of a flip state from a formula. */
#include <stdlib.h>

#include "common/memory.h"
#include "search/rows/state.h"

/* A row is long if it has this many times the mean size, or in any case beyond the second limit. */
#define LONG_RATIO 16
#define SHORTEST_LONG_ROW 64
#define LONGEST_SCORED_ROW 4096

#define MOST_SAVING_BITS 62

void dlm_linear_release(dlm_linear_state *state) {
    free(state->rows);
    free(state->slots);
    free(state->first_occurrence);
    free(state->occurrences);
    free(state->values);
    free(state->variables);
    for (int kind = 0; kind < DLM_ROW_KINDS; kind++)
        free(state->violated[kind].items);
    free(state->improving.items);
    free(state->best.values);
    free(state->best.trail.items);
    *state = (dlm_linear_state){.random = state->random, .work = state->work};
}

static dlm_row_state open_row(const dlm_linear_state *state, int64_t least, int64_t most) {
    const uint32_t start = state->slot_count;
    return (dlm_row_state){.least = least, .most = most, .start = start, .end = start};
}

static void take_term(dlm_linear_state *state, dlm_row_state *row, dlm_term term,
                      const dlm_value *fixed) {
    if (fixed[dlm_var_of(term.literal)] == DLM_FREE) {
        state->slots[row->end++] = (dlm_slot){term.coefficient, term.literal, 0};
    } else if (dlm_is_true(fixed, term.literal)) {
        row->least -= term.coefficient;
        row->most -= term.coefficient;
    }
}

/* Keeps the row unless it always holds. */
static void close_row(dlm_linear_state *state, dlm_row_state row, uint64_t weight) {
    int64_t total = 0;
    for (uint32_t slot = row.start; slot < row.end; slot++) {
        const int64_t coefficient = state->slots[slot].coefficient;
        total += coefficient;
        row.largest = coefficient > row.largest ? coefficient : row.largest;
    }
    row.least = row.least > 0 ? row.least : 0;
    row.most = row.most < total ? row.most : INT64_MAX;
    if (!row.least && row.most == INT64_MAX)
        return;
    if (weight == DLM_HARD) {
        row.kind = DLM_HARD_ROW;
        row.scale = total ? DLM_PENALTY_UNIT * (double)(row.end - row.start) / (double)total : 0;
        dlm_put_multiplier(&row, DLM_LACK, 1);
        dlm_put_multiplier(&row, DLM_EXCESS, 1);
    } else if (total) {
        row.kind = DLM_SOFT_ROW;
        row.weight = weight;
        row.factors[DLM_LACK] = (double)(weight >> state->cost_shift);
    } else {
        state->fixed_cost += weight;
        return;
    }
    state->rows[state->row_count++] = row;
    state->slot_count = row.end;
}

static dlm_status take_rows(dlm_linear_state *state, const dlm_rows *rows, const dlm_value *fixed,
                            dlm_budget *budget) {
    for (const dlm_row *given = rows->items; given != rows->items + rows->count; given++) {
        dlm_row_state row = open_row(state, given->least, given->most);
        for (uint32_t i = 0; i < given->size; i++)
            take_term(state, &row, rows->terms[given->start + i], fixed);
        close_row(state, row, DLM_HARD);
        if (!dlm_spend(budget, 1 + given->size))
            return DLM_STOPPED;
    }
    return DLM_OK;
}

static dlm_status take_clauses(dlm_linear_state *state, const dlm_formula *formula, bool hard,
                               const dlm_value *fixed, dlm_budget *budget) {
    for (uint32_t clause = 0; clause < formula->clauses; clause++) {
        const uint64_t weight = dlm_clause_weight(formula, clause);
        if ((weight == DLM_HARD) != hard || !weight || dlm_is_tautology(formula, clause))
            continue;
        dlm_row_state row = open_row(state, 1, INT64_MAX);
        DLM_EACH_LITERAL(literal, formula, clause)
            take_term(state, &row, (dlm_term){1, literal}, fixed);
        close_row(state, row, weight);
        if (!dlm_spend(budget, 1 + dlm_clause_size(formula, clause)))
            return DLM_STOPPED;
    }
    return DLM_OK;
}

static bool is_clause(const dlm_row_state *row) {
    return row->least == 1 && row->most == INT64_MAX;
}

/* A clause is never long, since a flip reads all of it only when it turns false or true. */
static void bring_long_rows_first(dlm_linear_state *state) {
    const uint32_t mean = state->hard_count ? state->slot_count / state->hard_count : 0;
    for (uint32_t number = 0; number < state->hard_count; number++) {
        dlm_row_state row = state->rows[number];
        const uint32_t size = row.end - row.start;
        const bool stands_out = size >= SHORTEST_LONG_ROW && size / LONG_RATIO >= mean;
        if (is_clause(&row) || !(stands_out || size > LONGEST_SCORED_ROW))
            continue;
        row.kind = DLM_LONG_ROW;
        state->rows[number] = state->rows[state->long_count];
        state->rows[state->long_count++] = row;
    }
}

static dlm_status list_occurrences(dlm_linear_state *state, dlm_budget *budget) {
    uint32_t *first = state->first_occurrence;
    for (uint32_t slot = 0; slot < state->slot_count; slot++)
        first[dlm_var_of(state->slots[slot].literal)]++;
    for (dlm_var variable = 1; variable <= state->variable_count + 1; variable++)
        first[variable] += first[variable - 1];
    for (uint32_t number = state->row_count; number--;) {
        const dlm_row_state *row = &state->rows[number];
        for (uint32_t slot = row->start; slot < row->end; slot++) {
            const dlm_var variable = dlm_var_of(state->slots[slot].literal);
            state->slots[slot].occurrence = --first[variable];
            state->occurrences[first[variable]] = (dlm_row_occurrence){number, slot};
            if (row->kind == DLM_LONG_ROW)
                state->variables[variable].in_long_row = true;
        }
        if (!dlm_spend(budget, 1 + row->end - row->start))
            return DLM_STOPPED;
    }
    return DLM_OK;
}

static void scale_cost(dlm_linear_state *state) {
    double total = 0;
    for (uint32_t row = state->hard_count; row < state->row_count; row++)
        total += state->rows[row].factors[DLM_LACK];
    const double count = state->row_count - state->hard_count;
    state->cost_scale = total ? DLM_PENALTY_UNIT * count / total : 0;
}

static dlm_status allocate(dlm_linear_state *state, const dlm_formula *formula) {
    const size_t variables = (size_t)formula->variables + 2;
    const size_t rows = (size_t)formula->clauses + formula->rows.count + 1;
    const size_t slots = (size_t)dlm_literal_count(formula) + formula->rows.term_count + 1;
    DLM_TRY(DLM_RESIZE(state->rows, rows));
    DLM_TRY(DLM_RESIZE(state->slots, slots));
    DLM_TRY(DLM_RESIZE(state->occurrences, slots));
    for (int kind = 0; kind < DLM_ROW_KINDS; kind++)
        DLM_TRY(DLM_RESIZE(state->violated[kind].items, rows));
    DLM_TRY(DLM_RESIZE(state->improving.items, variables));
    DLM_TRY(DLM_RESIZE(state->best.trail.items, variables));
    state->first_occurrence = calloc(variables, sizeof *state->first_occurrence);
    state->variables = calloc(variables, sizeof *state->variables);
    state->values = calloc(variables, 1);
    state->best.values = calloc(variables, 1);
    const bool all = state->first_occurrence && state->variables && state->values;
    return all && state->best.values ? DLM_OK : DLM_NO_MEMORY;
}

dlm_status dlm_linear_build(dlm_linear_state *state, const dlm_formula *formula,
                            const dlm_value *fixed, dlm_budget *budget) {
    dlm_linear_release(state);
    DLM_TRY(allocate(state, formula));
    state->variable_count = formula->variables;
    state->best.violated = UINT32_MAX;
    while (formula->total_weight >> state->cost_shift >> MOST_SAVING_BITS)
        state->cost_shift++;
    DLM_TRY(take_rows(state, &formula->rows, fixed, budget));
    DLM_TRY(take_clauses(state, formula, true, fixed, budget));
    state->hard_count = state->row_count;
    bring_long_rows_first(state);
    DLM_TRY(take_clauses(state, formula, false, fixed, budget));
    scale_cost(state);
    return list_occurrences(state, budget);
}
