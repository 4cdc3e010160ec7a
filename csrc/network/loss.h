/* The error of output units, for epoch-wise and pattern-wise learning alike. */
#ifndef DLM_NETWORK_LOSS_H
#define DLM_NETWORK_LOSS_H

#include "network/network.h"
#include "network/vector.h"

/* A product of hits that is smaller than this could underflow with the next one. */
#define DLM_LEAST_PRODUCT 1e-280

/* Turns the net inputs in `values` into hits, and returns their error. */
DLM_INLINE double dlm_output_error(const dlm_network *network, double *restrict values,
                                   const double *restrict signs, size_t count) {
    double error = 0, product = 1;
    for (size_t i = 0; i < count; i++) {
        values[i] *= signs[i];
        if (values[i] < -DLM_SATURATION && !network->squared) /* what the sigmoid will cut off */
            error -= 2 * (values[i] + DLM_SATURATION);
    }
    dlm_sigmoid(values, count);
    if (network->squared) {
        for (size_t i = 0; i < count; i++)
            error += (1 - values[i]) * (1 - values[i]);
        return error;
    }
    /* One logarithm serves many outputs. */
    for (size_t i = 0; i < count; i++) {
        product *= values[i];
        if (product < DLM_LEAST_PRODUCT) {
            error -= 2 * log(product);
            product = 1;
        }
    }
    return error - 2 * log(product);
}

/* Half the derivative of an output's error by its net input. */
DLM_INLINE double dlm_output_delta(const dlm_network *network, double hit, double sign) {
    return sign * (hit - 1) * (network->squared ? hit * (1 - hit) : 1);
}

/* The square root of half the second derivative, in the Gauss-Newton sense. It is never 0. */
DLM_INLINE double dlm_output_bend(const dlm_network *network, double hit) {
    return network->squared ? hit * (1 - hit) : sqrt(hit * (1 - hit));
}

#endif
