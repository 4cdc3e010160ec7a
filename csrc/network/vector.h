/* The loops that the network's kernels spend their time in.
 *
 * Sums always run in DLM_LANES partial sums, so every instruction set gives the same bits. */
#ifndef DLM_NETWORK_VECTOR_H
#define DLM_NETWORK_VECTOR_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "common/vectorised.h"

/* Inlining is what gives a helper the instruction set of its caller. */
#define DLM_INLINE static inline __attribute__((always_inline))

#define DLM_LANES 4
typedef double dlm_lanes
    __attribute__((vector_size(DLM_LANES * sizeof(double)), aligned(sizeof(double)), may_alias));

#define DLM_LANES_AT(address) (*(dlm_lanes *)(address))
#define DLM_SUM_OF(lanes) (((lanes)[0] + (lanes)[2]) + ((lanes)[1] + (lanes)[3]))

DLM_INLINE size_t dlm_whole_lanes(size_t count) {
    return (count + DLM_LANES - 1) / DLM_LANES * DLM_LANES;
}

/* The first place in an array from which no vector straddles two cache lines. */
DLM_INLINE double *dlm_aligned(double *array) {
    return array + -((uintptr_t)array / sizeof *array) % DLM_LANES;
}

DLM_INLINE double dlm_dot(const double *left, const double *right, size_t count) {
    dlm_lanes even = {0}, odd = {0};
    size_t i = 0;
    for (; i + 2 * DLM_LANES <= count; i += 2 * DLM_LANES) {
        even += DLM_LANES_AT(left + i) * DLM_LANES_AT(right + i);
        odd += DLM_LANES_AT(left + i + DLM_LANES) * DLM_LANES_AT(right + i + DLM_LANES);
    }
    even += odd;
    double sum = DLM_SUM_OF(even);
    for (; i < count; i++)
        sum += left[i] * right[i];
    return sum;
}

DLM_INLINE void dlm_add_scaled(double *restrict sum, double factor, const double *restrict term,
                               size_t count) {
    for (size_t i = 0; i < count; i++)
        sum[i] += factor * term[i];
}

#define DLM_SATURATION 32.0

/* Replaces each z by 1 / (1 + exp(-z)), with a relative error below 1e-14.
 *
 * The C library's exp does not vectorise and differs between systems. Here -z = k ln 2 + r, and
 * exp(r) is its Pade approximant (even + odd) / (even - odd), whose division merges with the
 * sigmoid's own. Holding z within the saturation keeps the result strictly between 0 and 1. */
DLM_INLINE void dlm_sigmoid(double *values, size_t count) {
    const double ln2 = 0.6931471805599453;
    const double rounder = 0x1.8p52 + 1023; /* leaves the exponent field of 2^k in the low bits */
    for (size_t i = 0; i < count; i++) {
        const double size = fabs(values[i]);
        values[i] = copysign(size < DLM_SATURATION ? size : DLM_SATURATION, values[i]);
    }
    for (size_t i = 0; i < count; i++) {
        double power = rounder - values[i] * (1 / ln2);
        const double r = (rounder - power) * ln2 - values[i], square = r * r;
        const double even = 30240 + square * (3360 + square * 30);
        const double odd = r * (15120 + square * (420 + square));
        uint64_t bits;
        memcpy(&bits, &power, sizeof bits);
        bits <<= 52;
        memcpy(&power, &bits, sizeof bits);
        values[i] = (even - odd) / ((even - odd) + power * (even + odd));
    }
}

/* Turns derivatives by the values of sigmoid units into derivatives by their net inputs. */
DLM_INLINE void dlm_scale_by_slopes(double *restrict deltas, const double *restrict values,
                                    size_t count) {
    for (size_t i = 0; i < count; i++)
        deltas[i] *= values[i] * (1 - values[i]);
}

#endif
