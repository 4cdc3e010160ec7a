/* The error of a network as a problem for the optimisers. `network` must outlive the kernel. */
#ifndef DLM_NETWORK_OBJECTIVE_H
#define DLM_NETWORK_OBJECTIVE_H

#include "network/network.h"
#include "nonlinear/kernel.h"

/* The error of all patterns and its gradient. */
dlm_kernel dlm_epoch_kernel(dlm_network *network);

/* Estimates of both. Each call sees one more pattern: the gradient is that pattern's alone, and
 * the error is a running mean. */
dlm_kernel dlm_pattern_kernel(dlm_network *network);

#endif
