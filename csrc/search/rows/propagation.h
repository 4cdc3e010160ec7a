/* Propagation over the hard rows of a flip state: to find the variables that are fixed, and to
 * construct assignments from which to search. */
#ifndef DLM_PROPAGATION_H
#define DLM_PROPAGATION_H

#include "search/rows/state.h"

typedef struct {
    int64_t low, high; /* the activities that the row can still reach */
    int64_t largest;   /* no free term has a larger coefficient */
} dlm_reach;

/* Starts as all zeros. It serves any state of the formula that it was made for. */
typedef struct {
    dlm_value *values; /* DLM_FREE where there is none yet */
    dlm_reach *reaches;
    dlm_list trail;
    uint32_t propagated; /* how much of the trail */
    uint32_t *order;
    bool conflict;
} dlm_propagator;

typedef enum {
    DLM_ALL_FALSE,     /* no propagation */
    DLM_ROW_BY_ROW,    /* each row in turn gets its cheapest terms */
    DLM_GREEDY_SAVING, /* variables in random order take their cheaper value */
} dlm_construction;

dlm_status dlm_propagator_init(dlm_propagator *propagator, const dlm_formula *formula);
void dlm_propagator_release(dlm_propagator *propagator);

/* Extends `fixed` to all that propagation implies. Gives false after a conflict. */
bool dlm_propagate_fixed(dlm_propagator *propagator, dlm_linear_state *state, dlm_value *fixed);

/* Gives every variable a value. A row in conflict is left violated. */
dlm_status dlm_construct(dlm_propagator *propagator, dlm_linear_state *state,
                         const dlm_value *fixed, dlm_construction construction, dlm_budget *budget);

#endif
