/* The variables that threshold rows define, as in `y = (a + b + c >= 2)`, and their evaluation.
 *
 * Such a gate is a pair of rows, one for each value of its output. In a deep circuit, one changed
 * input changes hundreds of gates. The flip state would have to rescore all their terms. This keeps
 * only a sum for each gate and each other row, and so follows a change a hundred times as fast. */
#ifndef DLM_CIRCUIT_H
#define DLM_CIRCUIT_H

#include "search/rows/state.h"

typedef struct {
    uint32_t row;   /* in the flip state */
    dlm_lit output; /* true exactly if the other terms leave the row violated; 0 if it is no gate */
} dlm_node;

typedef struct {
    uint32_t node;
    int32_t rise; /* of its sum when the variable turns true */
} dlm_wire;

/* Starts as all zeros. */
typedef struct {
    dlm_node *nodes; /* the gates, each after those that it reads, and then the other rows */
    uint32_t gate_count, node_count;
    dlm_list inputs; /* the variables that are in some row, and that no gate defines */

    uint32_t *first_wire; /* by variable, and one more */
    dlm_wire *wires;
    int32_t *sums, *saved_sums; /* by node */
    dlm_value *values;
    dlm_list flipped; /* since the last save */
} dlm_circuit;

/* Leaves `gate_count` at 0 unless gates have most of the terms, no cycle and small sums. */
dlm_status dlm_circuit_find(dlm_circuit *circuit, const dlm_linear_state *state);
void dlm_circuit_release(dlm_circuit *circuit);

/* These give their work. */

/* The values must be a model. */
uint64_t dlm_circuit_assign(dlm_circuit *circuit, const dlm_linear_state *state,
                            const dlm_value *values);

/* At most twice for each variable between two saves. */
uint64_t dlm_circuit_flip(dlm_circuit *circuit, dlm_var variable);

/* Gives each gate's output the value that its inputs ask for. */
uint64_t dlm_circuit_settle(dlm_circuit *circuit, const dlm_linear_state *state);

void dlm_circuit_save(dlm_circuit *circuit);
void dlm_circuit_go_back(dlm_circuit *circuit);

#endif
