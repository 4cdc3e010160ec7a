/* Which variables each slot of a tape depends on, and which instructions each variable affects.
 * The first gives the derivatives their patterns, and the second lets a move run a few
 * instructions in place of the whole tape. */
#ifndef DLM_SPARSITY_H
#define DLM_SPARSITY_H

#include "nonlinear/formulas/tape.h"

/* Fills in the tape's supports and dependents. A tape whose lists would be too long gets none. */
dlm_status dlm_find_sparsity(dlm_tape *tape);

typedef struct {
    const uint32_t *items;
    size_t count;
} dlm_indices;

static inline dlm_indices dlm_support(const dlm_tape *tape, size_t slot) {
    const size_t *first = tape->first_support;
    return (dlm_indices){tape->supports + first[slot], first[slot + 1] - first[slot]};
}

/* Writes the union of two rising lists, and returns its length. */
size_t dlm_unite(dlm_indices a, dlm_indices b, uint32_t *both);

#endif
