#include "network/curvature.h"

#include <stdlib.h>

#include "network/loss.h"

/* Products are summed in square tiles, so that each row that is loaded serves several sums.
 * Nine sums and their operands fill the sixteen vector registers. */
#define TILE 3

dlm_status dlm_curvature_init(dlm_curvature *curvature, const dlm_epoch *epoch) {
    const size_t weights = epoch->network->weights;
    const size_t rows = 1 + weights + TILE; /* the last tile may overhang */
    *curvature = (dlm_curvature){
        .stride = dlm_whole_lanes(weights),
        .matrix = calloc(weights, dlm_whole_lanes(weights) * sizeof(double)),
        .slope = calloc(weights, sizeof(double)),
        .memory = calloc(rows * epoch->width + DLM_LANES, sizeof(double)),
        .weight_of_row = calloc(weights, sizeof(size_t)),
    };
    if (!curvature->matrix || !curvature->slope || !curvature->memory || !curvature->weight_of_row)
        return DLM_NO_MEMORY;
    curvature->residuals = dlm_aligned(curvature->memory);
    curvature->jacobian = curvature->residuals + epoch->width;
    return DLM_OK;
}

void dlm_curvature_free(dlm_curvature *curvature) {
    free(curvature->matrix);
    free(curvature->slope);
    free(curvature->memory);
    free(curvature->weight_of_row);
}

/* Chooses the residuals of one output so that J'r is half the gradient, whatever the loss. */
static void seed_output(dlm_curvature *curvature, dlm_epoch *epoch, size_t output) {
    DLM_ASSERT(output < epoch->network->outputs);
    const dlm_network *network = epoch->network;
    const size_t first = dlm_output_layer(network)->first_unit, width = epoch->width;
    const double *hits = dlm_node_row(epoch, first + output),
                 *signs = epoch->signs + output * width;
    double *deltas = dlm_delta_row(epoch, first + output);
    memset(dlm_delta_row(epoch, first), 0, network->outputs * width * sizeof(double));
    for (size_t i = 0; i < width; i++) {
        const double bend = dlm_output_bend(network, hits[i]);
        deltas[i] = bend * epoch->present[i];
        curvature->residuals[i] = dlm_output_delta(network, hits[i], signs[i]) / bend;
    }
}

/* Fills the Jacobian from the deltas of `output`, in the order of the weights. Returns its rows. */
DLM_INLINE size_t fill_jacobian(dlm_curvature *curvature, const dlm_epoch *epoch, size_t output) {
    const dlm_network *network = epoch->network;
    size_t rows = 0;
    for (size_t index = 0; index < network->layer_count; index++) {
        const dlm_layer *layer = &network->layers[index];
        const bool last = index + 1 == network->layer_count;
        const size_t first = last ? output : 0, end = last ? output + 1 : layer->units;
        for (size_t line = 0; line <= layer->sources; line++) {
            const double *source =
                line ? dlm_node_row(epoch, layer->first_source + line - 1) : epoch->present;
            for (size_t unit = first; unit < end; unit++) {
                const double *delta = dlm_delta_row(epoch, layer->first_unit + unit);
                double *restrict row = curvature->jacobian + rows * epoch->width;
                for (size_t i = 0; i < epoch->width; i++)
                    row[i] = delta[i] * source[i];
                curvature->weight_of_row[rows++] = layer->first_weight + line * layer->units + unit;
            }
        }
    }
    return rows;
}

DLM_INLINE void multiply_tile(double products[TILE][TILE], const double *left, const double *right,
                              size_t width) {
    dlm_lanes sums[TILE][TILE] = {0};
    for (size_t i = 0; i < width; i += DLM_LANES)
        for (size_t a = 0; a < TILE; a++)
            for (size_t b = 0; b < TILE; b++)
                sums[a][b] +=
                    DLM_LANES_AT(left + a * width + i) * DLM_LANES_AT(right + b * width + i);
    for (size_t a = 0; a < TILE; a++)
        for (size_t b = 0; b < TILE; b++)
            products[a][b] = DLM_SUM_OF(sums[a][b]);
}

DLM_VECTORISED static void add_output(dlm_curvature *curvature, const dlm_epoch *epoch,
                                      size_t output) {
    const size_t width = epoch->width, stride = curvature->stride;
    const size_t rows = fill_jacobian(curvature, epoch, output);
    DLM_ASSERT(rows <= epoch->network->weights);
    const size_t *weight = curvature->weight_of_row;
    const double *jacobian = curvature->jacobian;
    for (size_t row = 0; row < rows; row++)
        curvature->slope[weight[row]] +=
            dlm_dot(jacobian + row * width, curvature->residuals, width);
    for (size_t row = 0; row < rows; row += TILE)
        for (size_t column = 0; column <= row; column += TILE) {
            double products[TILE][TILE];
            multiply_tile(products, jacobian + row * width, jacobian + column * width, width);
            for (size_t a = 0; a < TILE && row + a < rows; a++)
                for (size_t b = 0; b < TILE && column + b <= row + a; b++)
                    curvature->matrix[weight[column + b] * stride + weight[row + a]] +=
                        products[a][b];
        }
}

void dlm_curvature_at(dlm_curvature *curvature, dlm_epoch *epoch, const double *weights) {
    const dlm_network *network = epoch->network;
    memset(curvature->matrix, 0, network->weights * curvature->stride * sizeof(double));
    for (size_t i = 0; i < network->weights; i++) {
        curvature->matrix[i * curvature->stride + i] = network->decay;
        curvature->slope[i] = network->decay * weights[i];
    }
    for (size_t block = 0; block < epoch->blocks; block++) {
        dlm_epoch_forward(epoch, weights, block);
        for (size_t output = 0; output < network->outputs; output++) {
            seed_output(curvature, epoch, output);
            dlm_epoch_backward(epoch, weights);
            add_output(curvature, epoch, output);
        }
    }
}
