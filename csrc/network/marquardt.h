/* Levenberg-Marquardt descent, the local search for small networks.
 *
 * The error of a network lies in long curved valleys, along which gradient steps crawl. A step
 * here takes some microseconds, less than a call through Python would, hence no library. */
#ifndef DLM_NETWORK_MARQUARDT_H
#define DLM_NETWORK_MARQUARDT_H

#include "common/budget.h"
#include "common/status.h"
#include "network/network.h"

/* Moves `weights` downhill until the error settles or the budget ends. */
dlm_status dlm_marquardt(const dlm_network *network, double *weights, dlm_budget *budget);

#endif
