#include "search/quadratic/replicas.h"

#include <stdlib.h>

#include "common/memory.h"
#include "common/vectorised.h"

#define DRAWS (DLM_NOISE + DLM_REPLICAS)

typedef int16_t lanes __attribute__((vector_size(2 * DLM_REPLICAS), may_alias));
typedef int16_t loose_lanes __attribute__((vector_size(2 * DLM_REPLICAS), aligned(2), may_alias));

/* The table holds the expected values of so many exponential draws. They need no logarithm, which
 * would differ between machines. */
dlm_status dlm_reserve_replicas(dlm_replicas *replicas, uint32_t spins) {
    DLM_TRY(DLM_RESIZE(replicas->memory, ((size_t)spins + 2) * DLM_REPLICAS));
    DLM_TRY(DLM_RESIZE(replicas->slacks, (size_t)spins + 1));
    replicas->spins = replicas->memory + -((uintptr_t)replicas->memory / 2) % DLM_REPLICAS;
    double sum = 0;
    for (uint32_t left = DRAWS; left; left--)
        replicas->exponentials[DRAWS - left] = (float)(sum += 1.0 / left);
    return DLM_OK;
}

void dlm_release_replicas(dlm_replicas *replicas) {
    free(replicas->memory);
    free(replicas->slacks);
}

void dlm_reset_replicas(dlm_replicas *replicas, uint32_t spins, bool scatters, dlm_random *random) {
    for (size_t spin = 0; spin <= spins; spin++) {
        const uint64_t flipped = spin && scatters ? dlm_random_next(random) : 0;
        for (unsigned lane = 0; lane < DLM_REPLICAS; lane++)
            replicas->spins[spin * DLM_REPLICAS + lane] = flipped >> lane & 1 ? -1 : 1;
    }
    for (uint32_t left = DRAWS; left > 1; left--) {
        const uint32_t place = dlm_random_below(random, left);
        const float draw = replicas->exponentials[place];
        replicas->exponentials[place] = replicas->exponentials[left - 1];
        replicas->exponentials[left - 1] = draw;
    }
}

/* One draw in sixteen forbids even a flat move, or sweeps could cycle. */
void dlm_set_temperature(dlm_replicas *replicas, double temperature) {
    for (uint32_t i = 0; i < DRAWS; i++) {
        const float exponential = replicas->exponentials[i];
        const float draw = exponential * (float)temperature;
        const int32_t allowed = draw < INT16_MAX ? (int32_t)draw : INT16_MAX;
        replicas->noise[i] = (int16_t)(exponential < 1.0f / 16 ? 0 : -1 - allowed);
    }
}

void dlm_set_slacks(dlm_replicas *replicas, const dlm_couplings *couplings, float part) {
    DLM_ASSERT(0 <= part && part <= 1);
    for (size_t spin = 1; spin <= couplings->spins; spin++)
        replicas->slacks[spin] = (int16_t)(part * couplings->reactions[spin]);
}

/* Half of what flipping the spin would save, in each lane. */
static inline __attribute__((always_inline)) void
measure(lanes *saving, const lanes *spins, const dlm_couplings *couplings, uint32_t spin) {
    lanes field = {0};
    const dlm_coupling *next = couplings->items + couplings->ends[spin - 1];
    for (const dlm_coupling *end = couplings->items + couplings->ends[spin]; next != end; next++)
        field += spins[next->spin] * (int16_t)next->strength;
    *saving = field * spins[spin];
}

DLM_VECTORISED static uint32_t try_spins(dlm_replicas *replicas, dlm_couplings couplings,
                                         uint32_t first, uint32_t end, uint32_t random) {
    lanes *const spins = (lanes *)replicas->spins, uphill = {0}, saving;
    for (uint32_t spin = first; spin < end; spin++) {
        measure(&saving, spins, &couplings, spin);
        random = random * 1664525 + 1013904223;
        const int16_t *draws = replicas->noise + random / (UINT32_MAX / DLM_NOISE + 1);
        const lanes flips = saving + replicas->slacks[spin] > *(const loose_lanes *)draws;
        uphill -= flips & (saving < 0);
        spins[spin] = (spins[spin] ^ flips) - flips;
    }
    uint32_t total = 0;
    for (unsigned lane = 0; lane < DLM_REPLICAS; lane++)
        total += (uint32_t)uphill[lane];
    return total;
}

uint32_t dlm_try_spins(dlm_replicas *replicas, const dlm_couplings *couplings, uint32_t first,
                       uint32_t end, uint32_t seed) {
    DLM_ASSERT(0 < first && end - first <= INT16_MAX && end <= couplings->spins + 1);
    return try_spins(replicas, *couplings, first, end, seed);
}

/* Twice each lane's energy. A coupling is met from both its ends, unless one is spin 0. */
DLM_VECTORISED static void add_energies(int64_t *energies, const lanes *spins,
                                        const dlm_couplings *couplings) {
    for (uint32_t spin = 1; spin <= couplings->spins; spin++) {
        const uint32_t end = couplings->ends[spin];
        lanes terms;
        measure(&terms, spins, couplings, spin);
        if (end > couplings->ends[spin - 1] && !couplings->items[end - 1].spin)
            terms += spins[spin] * (int16_t)couplings->items[end - 1].strength;
        for (unsigned lane = 0; lane < DLM_REPLICAS; lane++)
            energies[lane] += terms[lane];
    }
}

void dlm_rank_replicas(const dlm_replicas *replicas, const dlm_couplings *couplings,
                       uint8_t order[DLM_REPLICAS]) {
    int64_t energies[DLM_REPLICAS] = {0};
    add_energies(energies, (const lanes *)replicas->spins, couplings);
    for (uint8_t lane = 0, place; lane < DLM_REPLICAS; order[place] = lane++)
        for (place = lane; place && energies[order[place - 1]] > energies[lane]; place--)
            order[place] = order[place - 1];
}

void dlm_select_replicas(dlm_replicas *replicas, const dlm_couplings *couplings) {
    uint8_t order[DLM_REPLICAS];
    dlm_rank_replicas(replicas, couplings, order);
    const unsigned best = order[0], worst = order[DLM_REPLICAS - 1];
    for (size_t spin = 1; spin <= couplings->spins; spin++)
        replicas->spins[spin * DLM_REPLICAS + worst] = replicas->spins[spin * DLM_REPLICAS + best];
}
