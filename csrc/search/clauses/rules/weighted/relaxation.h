/* Descent on the Lagrangian of "all hard clauses hold, and the cost is below the bound".
 *
 * At a local minimum the multipliers of false hard clauses rise. If the cost is not below the
 * bound, so does either one multiplier on the whole objective (Zheng et al., 2024), or those of the
 * false soft clauses (Chu, Cai and Luo, 2023). Then a false clause is repaired, a hard one if
 * possible. */
#ifndef DLM_RELAXATION_H
#define DLM_RELAXATION_H

#include "search/clauses/rules/weighted/objective.h"

/* Steps are in units of the mean soft weight. */
typedef struct {
    double hard_step;
    double objective_step; /* if 0, each soft clause has a multiplier of its own */
    double soft_step;      /* of those, as a part of the clause's weight */
    uint32_t period;       /* ascents between two decays; 0 for none */
    double noise;          /* the chance that a repair takes a random literal */
    double even_step;      /* added to the soft step, so that light clauses count too */
} dlm_relaxation_settings;

typedef struct {
    const dlm_relaxation_settings *settings;
    double factor, applied; /* on the objective: as it should be, and as the state has it */
    uint64_t applied_at;    /* on the clock of work */
    uint32_t ascents;
} dlm_relaxation;

dlm_relaxation dlm_begin_relaxation(const dlm_relaxation_settings *settings,
                                    const dlm_soft_clauses *objective, dlm_state *state);
void dlm_relaxation_step(dlm_relaxation *relaxation, const dlm_soft_clauses *objective,
                         dlm_state *state, uint64_t bound);

#endif
