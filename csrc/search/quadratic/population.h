/* The tactic for quadratic objectives, such as maximum cut, Ising models and QUBO.
 *
 * A run anneals sixteen replicas at once. At its end each gives the best assignment the regions in
 * which it is better. Turns are of two kinds. In one, the best replicas replace the worst as they
 * cool (Hukushima and Iba, 2003), which pays most on dense and random graphs. In the other they
 * stay independent, and short runs follow on a smaller problem, in which neighbours that agree in
 * several replicas move as one (Houdayer and Martin, 1999). That pays most on grids and sparse
 * graphs.
 *
 * A spin with far more couplings than the others would freeze at random before they begin to order,
 * because its neighbours adapt to it and then hold it in place (the reaction field of Thouless,
 * Anderson and Palmer, 1977). So while a run is warm, such a spin may go uphill by about that much.
 */
#ifndef DLM_POPULATION_H
#define DLM_POPULATION_H

#include "search/clauses/combining.h"
#include "search/quadratic/replicas.h"

/* The progress of one run. Temperatures are in weights. */
typedef struct {
    double hot; /* where it begins, unless it starts warm */
    double first, temperature;
    uint32_t level, levels;
    uint64_t sweep, sweeps; /* at this level */
    uint64_t uphill;        /* moves at this level */
    uint32_t next;          /* spin */
    uint32_t harvested;     /* replicas once it has cooled, each counted twice */
    uint8_t order[DLM_REPLICAS];
    uint64_t began, harvest_ends; /* on the clock of work; the second moves on with each gain */
    bool selects;
} dlm_cooling;

typedef struct {
    dlm_couplings couplings;
    dlm_replicas replicas;
    dlm_cooling run;
    dlm_value *values;     /* scratch for one replica */
    uint16_t *differences; /* by variable: a bit for each replica that ended unlike the best */

    double hot, cold; /* between which a run cools; the first one finds them */
    double typical;   /* of the couplings of single variables */
    uint64_t turns, length;
    uint32_t runs; /* of this turn */
    uint64_t cost; /* the least of any replica so far */
    bool gives_slack;
} dlm_population;

dlm_status dlm_prepare_population(dlm_population *population, const dlm_formula *formula);
void dlm_release_population(dlm_population *population);

/* Starts a turn of about this much work. */
void dlm_begin_population(dlm_population *population, dlm_state *state, uint64_t length);

/* Tries a few spins in all replicas, and counts that as one flip. Gives false once the turn is
 * over. */
bool dlm_population_step(dlm_population *population, dlm_combiner *combiner, dlm_state *state);

#endif
