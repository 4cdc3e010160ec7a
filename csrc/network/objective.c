#include "network/objective.h"

#include <string.h>

#include "network/epoch.h"
#include "network/pattern.h"

/* The running mean of the error looks back on about this many patterns. */
#define MEMORY 32.0

/* Whoever asks for the error wants the gradient next, so both come from one pass. */
static int evaluate_epoch(void *data, const double *weights, double *error, double *scratch) {
    const dlm_network *network = data;
    dlm_epoch epoch = dlm_epoch_in(network, scratch + network->weights);
    *error = dlm_epoch_error(&epoch, weights, scratch);
    return 0;
}

static int differentiate_epoch(void *data, const double *weights, double *gradient,
                               double *scratch) {
    (void)weights;
    const dlm_network *network = data;
    memcpy(gradient, scratch, network->weights * sizeof *gradient);
    return 0;
}

dlm_kernel dlm_epoch_kernel(dlm_network *network) {
    return (dlm_kernel){
        .variables = network->weights,
        .scratch_size = network->weights + dlm_epoch_size(network),
        .cost = 1 + network->patterns * network->weights / 8,
        .data = network,
        .evaluate = evaluate_epoch,
        .differentiate = differentiate_epoch,
    };
}

/* What the pattern kernel keeps at the start of its scratch. */
enum { CALLS, MEAN_ERROR, PATTERN_SCRATCH };

static int evaluate_pattern(void *data, const double *weights, double *error, double *scratch) {
    const dlm_network *network = data;
    const double calls = ++scratch[CALLS];
    dlm_random random = {(uint64_t)calls};
    const size_t pattern = dlm_random_next(&random) % network->patterns;
    const double latest = dlm_pattern_error(network, weights, pattern, scratch + PATTERN_SCRATCH);
    scratch[MEAN_ERROR] += (latest - scratch[MEAN_ERROR]) / (calls < MEMORY ? calls : MEMORY);
    *error = (double)network->patterns * scratch[MEAN_ERROR];
    return 0;
}

static int differentiate_pattern(void *data, const double *weights, double *gradient,
                                 double *scratch) {
    const dlm_network *network = data;
    for (size_t i = 0; i < network->weights; i++)
        gradient[i] = 2 * network->decay * weights[i];
    dlm_add_pattern_gradient(network, scratch + PATTERN_SCRATCH, (double)network->patterns,
                             gradient);
    return 0;
}

dlm_kernel dlm_pattern_kernel(dlm_network *network) {
    return (dlm_kernel){
        .variables = network->weights,
        .scratch_size = PATTERN_SCRATCH + dlm_pattern_size(network),
        .cost = network->weights,
        .data = network,
        .evaluate = evaluate_pattern,
        .differentiate = differentiate_pattern,
    };
}
