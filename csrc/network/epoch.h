/* Epoch-wise evaluation: all patterns at once, with vectors that run across patterns.
 *
 * The patterns are transposed into blocks small enough for the first-level cache. A row holds one
 * node's values for the patterns of a block, padded to whole vectors. */
#ifndef DLM_NETWORK_EPOCH_H
#define DLM_NETWORK_EPOCH_H

#include "network/network.h"

/* One thread's working rows. */
typedef struct {
    const dlm_network *network;
    size_t blocks, width;
    double *activations; /* a row per unit; for an output it holds the hits */
    double *deltas;      /* a row per unit: some quantity's derivative by the unit's net input */

    /* The block that dlm_epoch_forward saw last. */
    const double *present;  /* 1 for a pattern and 0 for padding; doubles as the biases' source */
    const double *features; /* a row per input */
    const double *signs;    /* a row per output, 0 for padding */
} dlm_epoch;

/* How many doubles the network's `blocks` take, and how they are made. */
size_t dlm_blocks_size(const dlm_network *network);
void dlm_fill_blocks(const dlm_network *network, double *blocks);

/* Lays the rows out in `scratch`, which has room for dlm_epoch_size doubles. */
size_t dlm_epoch_size(const dlm_network *network);
dlm_epoch dlm_epoch_in(const dlm_network *network, double *scratch);

/* The error of `weights`, and its gradient unless that is NULL. */
double dlm_epoch_error(dlm_epoch *epoch, const double *weights, double *gradient);

/* Fills the activations of one block. Returns its error, without the decay. */
double dlm_epoch_forward(dlm_epoch *epoch, const double *weights, size_t block);

/* Takes the outputs' deltas back to the hidden units. */
void dlm_epoch_backward(dlm_epoch *epoch, const double *weights);

static inline const double *dlm_node_row(const dlm_epoch *epoch, size_t node) {
    DLM_ASSERT(node < epoch->network->nodes);
    const size_t inputs = epoch->network->inputs;
    return node < inputs ? epoch->features + node * epoch->width
                         : epoch->activations + (node - inputs) * epoch->width;
}

static inline double *dlm_delta_row(const dlm_epoch *epoch, size_t node) {
    DLM_ASSERT(epoch->network->inputs <= node && node < epoch->network->nodes);
    return epoch->deltas + (node - epoch->network->inputs) * epoch->width;
}

#endif
