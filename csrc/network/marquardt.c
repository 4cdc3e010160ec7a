#include "network/marquardt.h"

#include <stdlib.h>

#include "network/curvature.h"
#include "network/vector.h"

/* The descent has settled when a window of steps gains less than this share of the error. Most
 * descents end in a poor minimum, and the time is better spent on the next one. */
#define WINDOW 10
#define LEAST_GAIN 3e-3
#define MOST_STEPS 1000

#define LEAST_DAMPING 1e-12
#define MOST_DAMPING 1e12

typedef struct {
    dlm_epoch epoch;
    dlm_curvature curvature;
    double *weights, error;
    double damping;
    double *factor, *step, *trial;
} descent;

/* Solves (J'J + damping) step = -J'r by symmetric elimination. Rows are updated in whole vectors,
 * which spoils only cells below the diagonal. Fails if rounding makes the matrix indefinite. */
DLM_VECTORISED static bool solve_step(descent *d) {
    DLM_ASSERT(d->damping >= LEAST_DAMPING && d->curvature.stride % DLM_LANES == 0);
    const size_t n = d->epoch.network->weights, stride = d->curvature.stride;
    memcpy(d->factor, d->curvature.matrix, n * stride * sizeof(double));
    for (size_t i = 0; i < n; i++)
        d->step[i] = -d->curvature.slope[i];
    for (size_t i = 0; i < n; i++) {
        double *row = d->factor + i * stride;
        row[i] += d->damping;
        if (!(row[i] > 0))
            return false;
        const double inverse = 1 / row[i];
        for (size_t j = i + 1; j < n; j++) {
            const double multiple = row[j] * inverse;
            for (size_t k = j - j % DLM_LANES; k < stride; k += DLM_LANES)
                DLM_LANES_AT(d->factor + j * stride + k) -= multiple * DLM_LANES_AT(row + k);
            d->step[j] -= multiple * d->step[i];
        }
    }
    for (size_t i = n; i--;) {
        const double *row = d->factor + i * stride;
        d->step[i] = (d->step[i] - dlm_dot(row + i + 1, d->step + i + 1, n - i - 1)) / row[i];
    }
    return true;
}

/* Takes the step if it lowers the error. The better the model foretold the gain, the more the
 * damping is eased. */
static bool try_step(descent *d) {
    const size_t n = d->epoch.network->weights;
    for (size_t i = 0; i < n; i++)
        d->trial[i] = d->weights[i] + d->step[i];
    const double error = dlm_epoch_error(&d->epoch, d->trial, NULL);
    if (!(error < d->error))
        return false;
    const double foretold =
        d->damping * dlm_dot(d->step, d->step, n) - dlm_dot(d->step, d->curvature.slope, n);
    const double trust = 2 * (d->error - error) / foretold - 1;
    d->damping = fmax(d->damping * fmax(1.0 / 3, 1 - trust * trust * trust), LEAST_DAMPING);
    d->error = error;
    memcpy(d->weights, d->trial, n * sizeof(double));
    return true;
}

static bool advance(descent *d) {
    dlm_curvature_at(&d->curvature, &d->epoch, d->weights);
    for (double growth = 2; d->damping < MOST_DAMPING; growth *= 2) {
        if (solve_step(d) && try_step(d))
            return true;
        d->damping *= growth;
    }
    return false;
}

static void descend(descent *d, dlm_budget *budget) {
    const dlm_network *network = d->epoch.network;
    const uint64_t cost = network->patterns * network->weights * network->weights / 16;
    double earlier = d->error = dlm_epoch_error(&d->epoch, d->weights, NULL);
    for (int steps = 1; steps <= MOST_STEPS && dlm_spend(budget, cost) && advance(d); steps++) {
        if (steps % WINDOW)
            continue;
        if (earlier - d->error < LEAST_GAIN * d->error)
            return;
        earlier = d->error;
    }
}

dlm_status dlm_marquardt(const dlm_network *network, double *weights, dlm_budget *budget) {
    const size_t n = network->weights, stride = dlm_whole_lanes(n);
    double *memory = calloc(DLM_LANES + (n + 2) * stride + dlm_epoch_size(network), sizeof *memory);
    if (!memory)
        return DLM_NO_MEMORY;
    descent d = {.weights = weights, .damping = 1, .factor = dlm_aligned(memory)};
    d.step = d.factor + n * stride;
    d.trial = d.step + stride;
    d.epoch = dlm_epoch_in(network, d.trial + stride);
    const dlm_status status = dlm_curvature_init(&d.curvature, &d.epoch);
    if (status == DLM_OK)
        descend(&d, budget);
    dlm_curvature_free(&d.curvature);
    free(memory);
    return status;
}
