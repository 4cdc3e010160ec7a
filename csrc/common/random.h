/* The random generator of every solver: a SplitMix64 sequence (Steele, Lea and Flood, 2014).
 * One word of state fits a register in the flip loop, and the output is the same everywhere. */
#ifndef DLM_RANDOM_H
#define DLM_RANDOM_H

#include <stdbool.h>
#include <stdint.h>

#include "common/assertion.h"

typedef struct {
    uint64_t state;
} dlm_random;

static inline uint64_t dlm_random_next(dlm_random *random) {
    uint64_t bits = random->state += UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ (bits >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94d049bb133111eb);
    return bits ^ (bits >> 31);
}

/* Searches that share a seed, such as the threads of one run, take different streams. */
static inline dlm_random dlm_random_seeded(uint64_t seed, uint64_t stream) {
    dlm_random random = {seed};
    random.state = dlm_random_next(&random) + stream;
    random.state = dlm_random_next(&random);
    return random;
}

/* An integer in [0, bound). */
static inline uint32_t dlm_random_below(dlm_random *random, uint32_t bound) {
    DLM_ASSERT(bound > 0);
    return (uint32_t)(((dlm_random_next(random) >> 32) * bound) >> 32);
}

/* A real number in [0, 1). */
static inline double dlm_random_unit(dlm_random *random) {
    return (double)(int64_t)(dlm_random_next(random) >> 11) * 0x1p-53;
}

/* The Metropolis rule for a move uphill. (1 - x/16)^16 stands in for exp(-x): it is cheaper, and
 * the same on every machine. */
static inline bool dlm_random_accepts(dlm_random *random, double rise, double temperature) {
    double chance = 1 - rise / (16 * temperature);
    if (chance <= 0)
        return false;
    for (int squarings = 0; squarings < 4; squarings++)
        chance *= chance;
    return dlm_random_unit(random) < chance;
}

#endif
