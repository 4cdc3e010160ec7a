#include "network/pattern.h"

#include <stdlib.h>

#include "network/loss.h"

/* A descent shows this many patterns at least, so that a small set gets more epochs. */
#define LEAST_SHOWN 200000
#define LEAST_EPOCHS 100

/* Squared error has the sigmoid's slope, at most 1/4, as a further factor in its gradient. */
#define LOG_RATE 0.1
#define SQUARED_RATE 1.0

/* The scratch holds each node's value and then each node's delta. */
size_t dlm_pattern_size(const dlm_network *network) {
    return 2 * network->nodes;
}

DLM_INLINE double *sum_inputs(const dlm_layer *layer, const double *weights, double *values) {
    double *nets = values + layer->first_unit;
    memcpy(nets, weights + layer->first_weight, layer->units * sizeof *nets);
    for (size_t source = 0; source < layer->sources; source++) {
        const double value = values[layer->first_source + source];
        if (value != 0)
            dlm_add_scaled(nets, value, weights + dlm_weight_row(layer, source), layer->units);
    }
    return nets;
}

DLM_INLINE void backward(const dlm_network *network, const double *weights, const double *values,
                         double *deltas) {
    for (const dlm_layer *layer = dlm_output_layer(network); layer != network->layers; layer--) {
        for (size_t source = 0; source < layer->sources; source++)
            if (layer->first_source + source >= network->inputs)
                deltas[layer->first_source + source] +=
                    dlm_dot(weights + dlm_weight_row(layer, source), deltas + layer->first_unit,
                            layer->units);
        const dlm_layer *below = layer - 1;
        dlm_scale_by_slopes(deltas + below->first_unit, values + below->first_unit, below->units);
    }
}

DLM_VECTORISED static double propagate(const dlm_network *network, const double *weights,
                                       const double *signs, double *values, double *deltas) {
    const dlm_layer *layer = network->layers;
    for (; layer != dlm_output_layer(network); layer++)
        dlm_sigmoid(sum_inputs(layer, weights, values), layer->units);
    double *hits = sum_inputs(layer, weights, values);
    const double error = dlm_output_error(network, hits, signs, layer->units);
    for (size_t i = 0; i < layer->units; i++)
        deltas[layer->first_unit + i] = 2 * dlm_output_delta(network, hits[i], signs[i]);
    backward(network, weights, values, deltas);
    return error;
}

double dlm_pattern_error(const dlm_network *network, const double *weights, size_t pattern,
                         double *scratch) {
    DLM_ASSERT(pattern < network->patterns);
    double *deltas = scratch + network->nodes;
    memcpy(scratch, network->features + pattern * network->inputs,
           network->inputs * sizeof *scratch);
    memset(deltas + network->inputs, 0, dlm_unit_count(network) * sizeof *deltas);
    return propagate(network, weights, network->signs + pattern * network->outputs, scratch,
                     deltas);
}

DLM_VECTORISED static void add_layer_gradient(const dlm_layer *layer, const double *values,
                                              const double *deltas, double factor, double *sum) {
    dlm_add_scaled(sum + layer->first_weight, factor, deltas, layer->units);
    for (size_t source = 0; source < layer->sources; source++) {
        const double value = values[layer->first_source + source];
        if (value != 0)
            dlm_add_scaled(sum + dlm_weight_row(layer, source), factor * value, deltas,
                           layer->units);
    }
}

void dlm_add_pattern_gradient(const dlm_network *network, const double *scratch, double factor,
                              double *sum) {
    for (size_t index = 0; index < network->layer_count; index++) {
        const dlm_layer *layer = &network->layers[index];
        add_layer_gradient(layer, scratch, scratch + network->nodes + layer->first_unit, factor,
                           sum);
    }
}

/* The decay is applied once, since it touches every weight, and in a form that cannot overshoot. */
static bool run_epoch(const dlm_network *network, double *weights, double rate, dlm_random *random,
                      double *scratch, dlm_budget *budget) {
    DLM_ASSERT(rate > 0);
    for (size_t shown = 0; shown < network->patterns; shown++) {
        if (!dlm_spend(budget, network->weights))
            return false;
        const size_t pattern = dlm_random_next(random) % network->patterns;
        dlm_pattern_error(network, weights, pattern, scratch);
        dlm_add_pattern_gradient(network, scratch, -rate, weights);
    }
    for (size_t i = 0; i < network->weights; i++)
        weights[i] /= 1 + 2 * rate * network->decay;
    return true;
}

/* The rate falls to nothing: early noise shakes the weights loose, and late calm lets them rest. */
dlm_status dlm_backpropagate(const dlm_network *network, double *weights, dlm_random random,
                             dlm_budget *budget) {
    double *scratch = calloc(dlm_pattern_size(network), sizeof *scratch);
    if (!scratch)
        return DLM_NO_MEMORY;
    const double epochs = fmax(LEAST_EPOCHS, LEAST_SHOWN / (double)network->patterns);
    const double first_rate = network->squared ? SQUARED_RATE : LOG_RATE;
    for (double left = epochs; left > 0; left--)
        if (!run_epoch(network, weights, first_rate * left / epochs, &random, scratch, budget))
            break;
    free(scratch);
    return DLM_OK;
}
