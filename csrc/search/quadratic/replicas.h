/* Sixteen assignments of the spins, one in each lane of a vector. Metropolis trials on all of them
 * cost about as much as on one. */
#ifndef DLM_REPLICAS_H
#define DLM_REPLICAS_H

#include "common/random.h"
#include "search/quadratic/couplings.h"

#define DLM_REPLICAS 16
#define DLM_NOISE 2048 /* places in the table at which a trial may read its draws */

typedef struct {
    int16_t *memory, *spins; /* the second is the first, aligned; DLM_REPLICAS for each spin */

    /* A spin flips unless that raises the energy by more than its slack and a draw from `noise`. */
    int16_t *slacks;
    float exponentials[DLM_NOISE + DLM_REPLICAS];
    int16_t noise[DLM_NOISE + DLM_REPLICAS];
} dlm_replicas;

dlm_status dlm_reserve_replicas(dlm_replicas *replicas, uint32_t spins);
void dlm_release_replicas(dlm_replicas *replicas);

/* Makes the spins random, or else all 1, and draws the noise anew. */
void dlm_reset_replicas(dlm_replicas *replicas, uint32_t spins, bool scatters, dlm_random *random);

/* In units of strength. */
void dlm_set_temperature(dlm_replicas *replicas, double temperature);

/* Gives each spin this part, at most 1, of the reaction on it as its slack. */
void dlm_set_slacks(dlm_replicas *replicas, const dlm_couplings *couplings, float part);

/* Tries the spins from `first` up to `end` in every lane, and gives the number of uphill moves. */
uint32_t dlm_try_spins(dlm_replicas *replicas, const dlm_couplings *couplings, uint32_t first,
                       uint32_t end, uint32_t seed);

/* Lists the lanes by rising energy. */
void dlm_rank_replicas(const dlm_replicas *replicas, const dlm_couplings *couplings,
                       uint8_t order[DLM_REPLICAS]);

/* The lane with the least energy takes the place of the one with the most. */
void dlm_select_replicas(dlm_replicas *replicas, const dlm_couplings *couplings);

static inline dlm_value dlm_replica_value(const dlm_replicas *replicas,
                                          const dlm_couplings *couplings, unsigned lane,
                                          dlm_var variable) {
    const size_t spin = couplings->spin_of[variable];
    return couplings->base[variable] ^ (replicas->spins[spin * DLM_REPLICAS + lane] < 0);
}

#endif
