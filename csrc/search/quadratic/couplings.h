/* A formula of short soft clauses as a quadratic function of spins, which are 1 or -1.
 *
 * A spin stands for a block of variables. They are as in `base` while it is 1, and all flipped
 * while it is -1. The energy is the sum of `strength` times the product of two spins. Spin 0 is
 * always 1, so that couplings with it are the linear terms. Strengths are rounded to fit 16 bits:
 * they only guide the search, and the cost of what it finds is counted on the formula. */
#ifndef DLM_COUPLINGS_H
#define DLM_COUPLINGS_H

#include "model/index.h"

#define DLM_STRONGEST_FIELD 16000 /* the most that the strengths of one spin add up to */

typedef struct {
    uint32_t spin;
    int32_t strength;
} dlm_coupling;

/* Spins are ordered so that those in a row are not neighbours, and have as many couplings. The
 * processor can then work on several at once, and foresee the length of each loop. */
typedef struct {
    uint32_t spins;      /* beside spin 0 */
    uint32_t *spin_of;   /* by variable */
    dlm_value *base;     /* by variable */
    uint32_t *ends;      /* by spin: where its couplings end, and those of the next begin */
    dlm_coupling *items; /* a coupling with spin 0 is the last of its spin */
    double unit;         /* the strength that a weight of 1 gives */
    double typical;      /* the mean norm of a spin's strengths, in weights */

    /* By spin: how far its squared norm exceeds a typical one, divided by the typical norm. This is
     * about the field with which its neighbours hold it once they have adapted to it. */
    float *reactions;

    /* Scratch. Blocks are numbered as they are found, and then ranked to give the spins. */
    dlm_var *members;     /* block after block */
    uint32_t *block_ends; /* in `members` */
    uint32_t *ranks, *blocks;
    double *sums; /* of the strengths from one block to each other; all 0 between uses */
    uint32_t *others, other_count;
} dlm_couplings;

/* Whether all clauses are soft and have at most two literals. */
bool dlm_is_quadratic(const dlm_formula *formula);

dlm_status dlm_reserve_couplings(dlm_couplings *couplings, const dlm_formula *formula);
void dlm_release_couplings(dlm_couplings *couplings);

/* Neighbouring variables share a block if their `marks` agree in the bits of `mask`. With a mask of
 * 0 each is alone. */
void dlm_couple(dlm_couplings *couplings, const dlm_index *index, const dlm_value *base,
                const uint16_t *marks, uint16_t mask);

#endif
