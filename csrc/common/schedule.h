/* Iterative deepening (Chen, 2001, section 3.2): a fixed number of tries at each length, then
 * twice the length. The total work stays within a constant factor of what the best length,
 * known beforehand, would have taken. */
#ifndef DLM_SCHEDULE_H
#define DLM_SCHEDULE_H

#include <stdint.h>

#include "common/assertion.h"

/* The length of try number `index`, counted from 0. Saturates instead of overflowing. */
static inline uint64_t dlm_deepened_length(uint64_t first, uint64_t tries_per_length,
                                           uint64_t index) {
    DLM_ASSERT(tries_per_length > 0);
    const uint64_t doublings = index / tries_per_length;
    return doublings >= 63 || first > (UINT64_MAX >> 1) >> doublings ? UINT64_MAX >> 1
                                                                     : first << doublings;
}

#endif
