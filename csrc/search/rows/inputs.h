/* Annealing over the inputs of a circuit, whose gates follow at once.
 *
 * It keeps the cost below that of the best model, and anneals the violation of the rows that are no
 * gates. Each time that reaches zero, there is a better model. */
#ifndef DLM_INPUTS_H
#define DLM_INPUTS_H

#include "search/rows/circuit.h"

/* Starts as all zeros. */
typedef struct {
    dlm_circuit circuit;
    double cost,
        violation; /* the second is infinite at a model, which is to be left at any price */
    double moves;  /* since the last model */
} dlm_input_search;

/* Goes to the state's best assignment, which is a model. */
void dlm_begin_with_inputs(dlm_input_search *search, dlm_linear_state *state);

/* Makes one move, or takes it back. That counts as one flip. The state moves only to new models. */
void dlm_try_inputs(dlm_input_search *search, dlm_linear_state *state);

#endif
