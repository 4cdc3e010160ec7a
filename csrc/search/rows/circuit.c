#include "search/rows/circuit.h"

#include <stdlib.h>
#include <string.h>

#include "common/memory.h"

#define SMALLEST_GATE 16 /* terms; ejection chains follow smaller ones well enough */
#define NO_ROW UINT32_MAX

/* What is known while the gates are being found. */
typedef struct {
    const dlm_linear_state *state;
    uint32_t *excused; /* by literal: the row that it alone satisfies, or NO_ROW */
    dlm_lit *outputs;  /* by row: its gate's output if it is one of a gate's two rows, or 0 */
    uint32_t *waiting; /* by row: the gates that it reads and that have no place yet */
} finder;

static int64_t total_of(const dlm_linear_state *state, const dlm_row_state *row) {
    int64_t total = 0;
    for (uint32_t slot = row->start; slot < row->end; slot++)
        total += state->slots[slot].coefficient;
    return total;
}

/* The only term that satisfies the row by itself, or 0. */
static dlm_lit excuse_of(const dlm_linear_state *state, const dlm_row_state *row) {
    if (row->most != INT64_MAX || row->end - row->start < SMALLEST_GATE)
        return 0;
    dlm_lit excuse = 0;
    for (uint32_t slot = row->start; slot < row->end; slot++)
        if (state->slots[slot].coefficient >= row->least) {
            if (excuse)
                return 0;
            excuse = state->slots[slot].literal;
        }
    return excuse;
}

/* A test of sizes and bounds alone. A mistake only wastes work, as every model is recounted. */
static bool are_opposites(const dlm_linear_state *state, uint32_t one, uint32_t other) {
    if (one == NO_ROW || other == NO_ROW)
        return false;
    const dlm_row_state *a = &state->rows[one], *b = &state->rows[other];
    return a->end - a->start == b->end - b->start &&
           total_of(state, a) - a->largest - a->least == b->least - 1;
}

static bool is_defined(const finder *self, dlm_var variable) {
    const uint32_t row = self->excused[dlm_lit_of(variable, false)];
    return row != NO_ROW && self->outputs[row];
}

/* Of a gate's two rows, that of the positive literal stands for it. */
static bool is_gate(const finder *self, uint32_t row) {
    return self->outputs[row] && !dlm_is_negated(self->outputs[row]);
}

/* Gives the number of gates, or 0 if they have less than half of the terms. */
static uint32_t pair_rows(finder *self) {
    const dlm_linear_state *state = self->state;
    uint64_t terms = 0;
    uint32_t gates = 0;
    for (uint32_t row = 0; row < state->hard_count; row++)
        self->excused[excuse_of(state, &state->rows[row])] = row;
    for (dlm_lit literal = 2; dlm_var_of(literal) <= state->variable_count; literal += 2) {
        const uint32_t row = self->excused[literal], opposite = self->excused[dlm_not(literal)];
        if (!are_opposites(state, row, opposite))
            continue;
        self->outputs[row] = literal;
        self->outputs[opposite] = dlm_not(literal);
        terms += 2 * (uint64_t)(state->rows[row].end - state->rows[row].start);
        gates++;
    }
    return 2 * terms > state->slot_count ? gates : 0;
}

/* Counts down for each gate that reads the variable, and places those that wait for no other. */
static void pass_on(dlm_circuit *circuit, finder *self, dlm_var variable) {
    DLM_EACH_ROW_OF(at, self->state, variable)
        if (is_gate(self, at->row) && --self->waiting[at->row] == 1)
            circuit->nodes[circuit->node_count++] = (dlm_node){at->row, self->outputs[at->row]};
}

static void place_gates(dlm_circuit *circuit, finder *self) {
    const dlm_linear_state *state = self->state;
    for (uint32_t row = 0; row < state->hard_count; row++)
        self->waiting[row] = state->rows[row].end - state->rows[row].start;
    for (dlm_var variable = 1; variable <= state->variable_count; variable++)
        if (!is_defined(self, variable) &&
            state->first_occurrence[variable] < state->first_occurrence[variable + 1]) {
            dlm_push(&circuit->inputs, variable);
            pass_on(circuit, self, variable);
        }
    for (uint32_t place = 0; place < circuit->node_count; place++)
        pass_on(circuit, self, dlm_var_of(circuit->nodes[place].output));
}

/* Tells whether every sum fits. */
static bool lay_wires(dlm_circuit *circuit, const dlm_linear_state *state) {
    uint32_t *first = circuit->first_wire;
    for (int pass = 0; pass < 2; pass++) {
        for (uint32_t place = circuit->node_count; place--;) {
            const dlm_node node = circuit->nodes[place];
            const dlm_row_state *row = &state->rows[node.row];
            if (total_of(state, row) > INT32_MAX)
                return false;
            for (const dlm_slot *slot = state->slots + row->start; slot < state->slots + row->end;
                 slot++) {
                const int32_t size = (int32_t)slot->coefficient;
                uint32_t *own = &first[dlm_var_of(slot->literal)];
                if (slot->literal != node.output && !pass)
                    ++*own;
                else if (slot->literal != node.output)
                    circuit->wires[--*own] =
                        (dlm_wire){place, dlm_is_negated(slot->literal) ? -size : size};
            }
        }
        for (dlm_var variable = 1; !pass && variable <= state->variable_count + 1; variable++)
            first[variable] += first[variable - 1];
    }
    return true;
}

static dlm_status build(dlm_circuit *circuit, finder *self) {
    const dlm_linear_state *state = self->state;
    const size_t variables = (size_t)state->variable_count + 2, rows = (size_t)state->row_count + 1;
    DLM_TRY(DLM_RESIZE(self->excused, 2 * variables));
    memset(self->excused, 0xff, 2 * variables * sizeof *self->excused);
    if (!(self->outputs = calloc(rows, sizeof *self->outputs)))
        return DLM_NO_MEMORY;
    const uint32_t gates = pair_rows(self);
    if (!gates)
        return DLM_OK;
    DLM_TRY(DLM_RESIZE(self->waiting, rows));
    DLM_TRY(DLM_RESIZE(circuit->nodes, rows));
    DLM_TRY(DLM_RESIZE(circuit->sums, rows));
    DLM_TRY(DLM_RESIZE(circuit->saved_sums, rows));
    DLM_TRY(DLM_RESIZE(circuit->wires, state->slot_count));
    DLM_TRY(DLM_RESIZE(circuit->values, variables));
    DLM_TRY(DLM_RESIZE(circuit->inputs.items, variables));
    DLM_TRY(DLM_RESIZE(circuit->flipped.items, 2 * variables));
    if (!(circuit->first_wire = calloc(variables, sizeof *circuit->first_wire)))
        return DLM_NO_MEMORY;
    place_gates(circuit, self);
    if (circuit->node_count < gates)
        return DLM_OK;
    for (uint32_t row = 0; row < state->row_count; row++)
        if (!self->outputs[row])
            circuit->nodes[circuit->node_count++] = (dlm_node){row, 0};
    circuit->gate_count = lay_wires(circuit, state) ? gates : 0;
    return DLM_OK;
}

dlm_status dlm_circuit_find(dlm_circuit *circuit, const dlm_linear_state *state) {
    finder self = {.state = state};
    dlm_circuit_release(circuit);
    const dlm_status status = build(circuit, &self);
    free(self.excused);
    free(self.outputs);
    free(self.waiting);
    return status;
}

void dlm_circuit_release(dlm_circuit *circuit) {
    free(circuit->nodes);
    free(circuit->inputs.items);
    free(circuit->first_wire);
    free(circuit->wires);
    free(circuit->sums);
    free(circuit->saved_sums);
    free(circuit->values);
    free(circuit->flipped.items);
    *circuit = (dlm_circuit){0};
}

uint64_t dlm_circuit_assign(dlm_circuit *circuit, const dlm_linear_state *state,
                            const dlm_value *values) {
    memcpy(circuit->values, values, (size_t)state->variable_count + 1);
    for (uint32_t place = 0; place < circuit->node_count; place++) {
        const dlm_node node = circuit->nodes[place];
        const dlm_row_state *row = &state->rows[node.row];
        circuit->sums[place] = 0;
        for (const dlm_slot *slot = state->slots + row->start; slot < state->slots + row->end;
             slot++)
            if (slot->literal != node.output && dlm_is_true(values, slot->literal))
                circuit->sums[place] += (int32_t)slot->coefficient;
    }
    dlm_circuit_save(circuit);
    return state->slot_count;
}

uint64_t dlm_circuit_flip(dlm_circuit *circuit, dlm_var variable) {
    const uint32_t start = circuit->first_wire[variable], end = circuit->first_wire[variable + 1];
    const int32_t sign = (circuit->values[variable] ^= 1) ? 1 : -1;
    int32_t *const sums = circuit->sums;
    for (const dlm_wire *wire = circuit->wires + start; wire < circuit->wires + end; wire++)
        sums[wire->node] += sign * wire->rise;
    dlm_push(&circuit->flipped, variable);
    return 1 + (end - start) / 3;
}

uint64_t dlm_circuit_settle(dlm_circuit *circuit, const dlm_linear_state *state) {
    uint64_t work = circuit->node_count;
    for (uint32_t place = 0; place < circuit->gate_count; place++) {
        const dlm_node gate = circuit->nodes[place];
        const bool is_due = circuit->sums[place] < state->rows[gate.row].least;
        if (is_due != dlm_is_true(circuit->values, gate.output))
            work += dlm_circuit_flip(circuit, dlm_var_of(gate.output));
    }
    return work;
}

void dlm_circuit_save(dlm_circuit *circuit) {
    memcpy(circuit->saved_sums, circuit->sums, circuit->node_count * sizeof *circuit->sums);
    circuit->flipped.size = 0;
}

void dlm_circuit_go_back(dlm_circuit *circuit) {
    memcpy(circuit->sums, circuit->saved_sums, circuit->node_count * sizeof *circuit->sums);
    while (circuit->flipped.size)
        circuit->values[circuit->flipped.items[--circuit->flipped.size]] ^= 1;
}
