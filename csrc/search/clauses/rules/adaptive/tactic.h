/* What the tactics of the self-tuning rule share. Each begins its turn with multipliers of zero. */
#ifndef DLM_TACTIC_H
#define DLM_TACTIC_H

#include "search/clauses/state.h"

/* The base weight of every clause. It is large so that multipliers can be fractions of it. */
#define DLM_UNIT 1024

/* How many improving variables a pick compares at most. */
#define DLM_SAMPLES 50

static inline bool dlm_chance(dlm_state *state, double probability) {
    return probability > 0 && dlm_random_unit(&state->random) < probability;
}

#endif
