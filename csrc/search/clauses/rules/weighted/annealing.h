/* Annealing on the Lagrangian, with multipliers on the hard clauses (Wah and Wang's constrained
 * simulated annealing). The schedule is one of acceptance rates, which the temperature is adapted
 * to follow, so it needs no knowledge of the weights. */
#ifndef DLM_ANNEALING_H
#define DLM_ANNEALING_H

#include "search/clauses/rules/weighted/objective.h"

typedef struct {
    double temperature;
    double first_rate; /* of trials that go uphill */
    uint64_t began, length;
    dlm_var last;                  /* tried; the trials sweep the variables in order */
    uint32_t trials, uphill_moves; /* since the temperature was last adapted */
    uint32_t sweeps;
} dlm_annealing;

/* Cools over `length` units of work. One that starts `cool` keeps most of the assignment. */
dlm_annealing dlm_begin_annealing(const dlm_state *state, uint64_t length, bool cool);
void dlm_annealing_step(dlm_annealing *annealing, dlm_state *state);

#endif
