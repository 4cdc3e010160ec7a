#include "qmf/kernel.h"

#include <math.h>

#include "common/assertion.h"

static int evaluate(void *data, const double *x, double *output, double *half) {
    const dlm_bank_problem *problem = data;
    const int count = problem->meter->count;
    double squares = 0;
    for (int k = 0; k < count; k++)
        squares += x[k] * x[k];
    const double scale = sqrt(squares) / x[count];
    for (int k = 0; k < count; k++)
        half[k] = x[k] / scale;

    dlm_reading reading;
    dlm_measure(problem->meter, half, &reading);
    for (int i = 0; i < DLM_MEASURES; i++)
        output[i] = reading.measures[i] / problem->limits[i] - (i != DLM_RECONSTRUCTION_ERROR);
    return 0;
}

dlm_kernel dlm_bank_kernel(dlm_bank_problem *problem) {
    DLM_ASSERT(problem->meter->count > 0);
    const size_t count = (size_t)problem->meter->count;
    return (dlm_kernel){
        .variables = count + 1,
        .rows = DLM_MEASURES - 1,
        .scratch_size = count,
        .cost = 100 * count + 4 * count * count,
        .data = problem,
        .evaluate = evaluate,
    };
}
