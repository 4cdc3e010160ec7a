#include "network/epoch.h"

#include "network/loss.h"

#define WIDEST_BLOCK 128

static size_t block_count(const dlm_network *network) {
    DLM_ASSERT(network->patterns > 0);
    return (network->patterns + WIDEST_BLOCK - 1) / WIDEST_BLOCK;
}

static size_t block_width(const dlm_network *network) {
    return dlm_whole_lanes((network->patterns + block_count(network) - 1) / block_count(network));
}

/* A block has the row `present`, then the features, then the signs. */
static size_t block_rows(const dlm_network *network) {
    return 1 + network->inputs + network->outputs;
}

size_t dlm_blocks_size(const dlm_network *network) {
    return block_count(network) * block_rows(network) * block_width(network);
}

void dlm_fill_blocks(const dlm_network *network, double *blocks) {
    const size_t width = block_width(network), inputs = network->inputs;
    memset(blocks, 0, dlm_blocks_size(network) * sizeof *blocks);
    for (size_t pattern = 0; pattern < network->patterns; pattern++) {
        double *column = blocks + pattern / width * block_rows(network) * width + pattern % width;
        column[0] = 1;
        for (size_t i = 0; i < inputs; i++)
            column[(1 + i) * width] = network->features[pattern * inputs + i];
        for (size_t i = 0; i < network->outputs; i++)
            column[(1 + inputs + i) * width] = network->signs[pattern * network->outputs + i];
    }
}

size_t dlm_epoch_size(const dlm_network *network) {
    return 2 * dlm_unit_count(network) * block_width(network) + DLM_LANES;
}

dlm_epoch dlm_epoch_in(const dlm_network *network, double *scratch) {
    const size_t width = block_width(network);
    double *rows = dlm_aligned(scratch);
    return (dlm_epoch){
        .network = network,
        .blocks = block_count(network),
        .width = width,
        .activations = rows,
        .deltas = rows + dlm_unit_count(network) * width,
    };
}

/* Writes the net inputs of a layer into its rows of activations, and returns the first row. */
DLM_INLINE double *sum_inputs(dlm_epoch *epoch, const dlm_layer *layer, const double *weights) {
    DLM_ASSERT(layer->first_source + layer->sources <= layer->first_unit);
    const size_t width = epoch->width;
    double *rows = epoch->activations + (layer->first_unit - epoch->network->inputs) * width;
    for (size_t unit = 0; unit < layer->units; unit++) {
        double *net = rows + unit * width;
        const double bias = weights[layer->first_weight + unit];
        for (size_t i = 0; i < width; i++)
            net[i] = bias;
        for (size_t source = 0; source < layer->sources; source++)
            dlm_add_scaled(net, weights[dlm_weight_row(layer, source) + unit],
                           dlm_node_row(epoch, layer->first_source + source), width);
    }
    return rows;
}

DLM_VECTORISED static double forward(dlm_epoch *epoch, const double *weights, size_t patterns) {
    const dlm_network *network = epoch->network;
    const size_t width = epoch->width;
    const dlm_layer *layer = network->layers;
    for (; layer != dlm_output_layer(network); layer++)
        dlm_sigmoid(sum_inputs(epoch, layer, weights), layer->units * width);
    double *outputs = sum_inputs(epoch, layer, weights), error = 0;
    for (size_t row = 0; row < network->outputs * width; row += width) {
        error += dlm_output_error(network, outputs + row, epoch->signs + row, patterns);
        for (size_t i = patterns; i < width; i++)
            outputs[row + i] = 0.5;
    }
    return error;
}

double dlm_epoch_forward(dlm_epoch *epoch, const double *weights, size_t block) {
    DLM_ASSERT(block < epoch->blocks && block * epoch->width < epoch->network->patterns);
    const dlm_network *network = epoch->network;
    const size_t width = epoch->width, left = network->patterns - block * width;
    epoch->present = network->blocks + block * block_rows(network) * width;
    epoch->features = epoch->present + width;
    epoch->signs = epoch->features + network->inputs * width;
    return forward(epoch, weights, left < width ? left : width);
}

DLM_INLINE void pass_back(dlm_epoch *epoch, const dlm_layer *layer, const double *weights) {
    for (size_t source = 0; source < layer->sources; source++) {
        const size_t node = layer->first_source + source;
        if (node < epoch->network->inputs)
            continue;
        for (size_t unit = 0; unit < layer->units; unit++)
            dlm_add_scaled(dlm_delta_row(epoch, node),
                           weights[dlm_weight_row(layer, source) + unit],
                           dlm_delta_row(epoch, layer->first_unit + unit), epoch->width);
    }
}

DLM_VECTORISED static void backward(dlm_epoch *epoch, const double *weights) {
    const dlm_network *network = epoch->network;
    for (const dlm_layer *layer = dlm_output_layer(network); layer != network->layers; layer--) {
        pass_back(epoch, layer, weights);
        const dlm_layer *below = layer - 1;
        dlm_scale_by_slopes(dlm_delta_row(epoch, below->first_unit),
                            dlm_node_row(epoch, below->first_unit), below->units * epoch->width);
    }
}

void dlm_epoch_backward(dlm_epoch *epoch, const double *weights) {
    const size_t hidden = dlm_unit_count(epoch->network) - epoch->network->outputs;
    memset(epoch->deltas, 0, hidden * epoch->width * sizeof(double));
    backward(epoch, weights);
}

DLM_VECTORISED static void seed_output_deltas(dlm_epoch *epoch) {
    const dlm_layer *layer = dlm_output_layer(epoch->network);
    const double *hits = dlm_node_row(epoch, layer->first_unit);
    double *restrict deltas = dlm_delta_row(epoch, layer->first_unit);
    for (size_t i = 0; i < layer->units * epoch->width; i++)
        deltas[i] = 2 * dlm_output_delta(epoch->network, hits[i], epoch->signs[i]);
}

DLM_VECTORISED static void add_gradient(const dlm_epoch *epoch, const dlm_layer *layer,
                                        double *gradient) {
    for (size_t unit = 0; unit < layer->units; unit++) {
        const double *delta = dlm_delta_row(epoch, layer->first_unit + unit);
        gradient[layer->first_weight + unit] += dlm_dot(delta, epoch->present, epoch->width);
        for (size_t source = 0; source < layer->sources; source++)
            gradient[dlm_weight_row(layer, source) + unit] +=
                dlm_dot(delta, dlm_node_row(epoch, layer->first_source + source), epoch->width);
    }
}

double dlm_epoch_error(dlm_epoch *epoch, const double *weights, double *gradient) {
    const dlm_network *network = epoch->network;
    double error = network->decay * dlm_dot(weights, weights, network->weights);
    for (size_t i = 0; gradient && i < network->weights; i++)
        gradient[i] = 2 * network->decay * weights[i];
    for (size_t block = 0; block < epoch->blocks; block++) {
        error += dlm_epoch_forward(epoch, weights, block);
        if (!gradient)
            continue;
        seed_output_deltas(epoch);
        dlm_epoch_backward(epoch, weights);
        for (size_t layer = 0; layer < network->layer_count; layer++)
            add_gradient(epoch, &network->layers[layer], gradient);
    }
    return error;
}
