/* The tactics between which the self-tuning rule chooses. All start from multipliers of zero. */
#ifndef DLM_TACTICS_H
#define DLM_TACTICS_H

#include "sat/state.h"

/* The base weight of every clause. It is large so that multipliers can be fractions of it. */
#define DLM_UNIT 1024

/* How many improving variables a pick compares at most. */
#define DLM_SAMPLES 50

/* Descent with multipliers that grow and decay */

typedef struct {
    int32_t step;       /* the rise of a multiplier at a local minimum */
    double flat_chance; /* of a flat move in place of that rise */
    uint32_t period;    /* rises between decays */
} dlm_descent_settings;

typedef struct {
    dlm_descent_settings settings;
    uint32_t rises;
} dlm_descent;

void dlm_descend(dlm_descent *descent, dlm_state *state);

#endif
