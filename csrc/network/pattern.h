/* Pattern-wise learning: one pattern at a time, with vectors that run across a layer's units.
 * Inputs that are zero cost nothing, which suits unary encodings. */
#ifndef DLM_NETWORK_PATTERN_H
#define DLM_NETWORK_PATTERN_H

#include "common/budget.h"
#include "common/random.h"
#include "common/status.h"
#include "network/network.h"

/* The doubles of scratch that one pattern needs. */
size_t dlm_pattern_size(const dlm_network *network);

/* The error of one pattern, without the decay. Leaves in `scratch` what the next function needs. */
double dlm_pattern_error(const dlm_network *network, const double *weights, size_t pattern,
                         double *scratch);

/* Adds `factor` times the gradient of that error to `sum`, which may be the weights. */
void dlm_add_pattern_gradient(const dlm_network *network, const double *scratch, double factor,
                              double *sum);

/* Back-propagation on patterns drawn at random, until its schedule or the budget ends. */
dlm_status dlm_backpropagate(const dlm_network *network, double *weights, dlm_random random,
                             dlm_budget *budget);

#endif
