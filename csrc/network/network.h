/* A feed-forward network of sigmoid units together with the patterns that it is to learn.
 *
 * Nodes are numbered: the inputs, then the units of each layer in turn; the last layer is the
 * output. A layer reads a run of earlier nodes, which covers both layered networks and those with
 * shortcuts. Its weights are a matrix with a column per unit: a row of biases, then a row per
 * source. Training only reads this structure, so threads share one. */
#ifndef DLM_NETWORK_H
#define DLM_NETWORK_H

#include <stdbool.h>
#include <stddef.h>

#include "common/assertion.h"

typedef struct {
    size_t first_source, sources;
    size_t first_unit, units;
    size_t first_weight;
} dlm_layer;

/* The arrays belong to the caller. */
typedef struct {
    const dlm_layer *layers;
    size_t layer_count;
    size_t inputs, outputs, nodes, weights;

    size_t patterns;
    const double *features; /* patterns x inputs */
    const double *signs;    /* patterns x outputs: 1 where the output should be 1, else -1 */
    const double *blocks;   /* the same once more, as dlm_fill_blocks lays them out */

    /* An output's hit is its value if it should be 1, and else 1 less its value. The error sums
     * (1 - hit)^2 (Shang, 1997, eq. 4.2) or -2 log hit, and adds `decay` times each weight^2. */
    bool squared;
    double decay;
} dlm_network;

/* Where the weight from source number `source` of `layer` into its first unit is. */
static inline size_t dlm_weight_row(const dlm_layer *layer, size_t source) {
    DLM_ASSERT(source < layer->sources);
    return layer->first_weight + (source + 1) * layer->units;
}

static inline const dlm_layer *dlm_output_layer(const dlm_network *network) {
    DLM_ASSERT(network->layer_count > 0);
    return &network->layers[network->layer_count - 1];
}

static inline size_t dlm_unit_count(const dlm_network *network) {
    DLM_ASSERT(network->inputs + network->outputs <= network->nodes);
    return network->nodes - network->inputs;
}

#endif
