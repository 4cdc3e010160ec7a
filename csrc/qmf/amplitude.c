#include "qmf/amplitude.h"

#include <math.h>

#include "common/assertion.h"

/* Bisection alone would reach the precision of a double in fewer steps than this. */
#define MOST_STEPS 60

typedef struct {
    double value, slope, curvature;
} derivatives;

/* The cosines and sines come from turning a unit vector, at a rounding error a turn. */
static derivatives differentiate(dlm_prototype filter, double frequency) {
    double cosine = cos(frequency / 2), sine = sin(frequency / 2);
    const double turn_cosine = cosine * cosine - sine * sine, turn_sine = 2 * cosine * sine;
    derivatives sum = {0, 0, 0};
    for (int k = 0; k < filter.count; k++) {
        const double weight = 2 * filter.half[k], order = k + 0.5;
        sum.value += weight * cosine;
        sum.slope -= weight * order * sine;
        sum.curvature -= weight * order * order * cosine;
        const double turned = cosine * turn_cosine - sine * turn_sine;
        sine = sine * turn_cosine + cosine * turn_sine;
        cosine = turned;
    }
    return sum;
}

/* Clenshaw's recurrence. The lanes are independent, so the compiler makes vector code of them. */
void dlm_amplitudes(dlm_prototype filter, double frequencies[DLM_LANES]) {
    DLM_ASSERT(filter.count > 0);
    double half_cosine[DLM_LANES], twice_cosine[DLM_LANES];
    double last[DLM_LANES] = {0}, before[DLM_LANES] = {0};
    for (int lane = 0; lane < DLM_LANES; lane++) {
        half_cosine[lane] = cos(frequencies[lane] / 2);
        twice_cosine[lane] = 4 * half_cosine[lane] * half_cosine[lane] - 2;
    }
    for (int k = filter.count - 1; k >= 0; k--)
        for (int lane = 0; lane < DLM_LANES; lane++) {
            const double next = filter.half[k] - before[lane] + twice_cosine[lane] * last[lane];
            before[lane] = last[lane];
            last[lane] = next;
        }
    for (int lane = 0; lane < DLM_LANES; lane++)
        frequencies[lane] = 2 * half_cosine[lane] * (last[lane] - before[lane]);
}

/* Newton's step, or bisection where that would leave the bracket (Shang, section 5.4.2). */
static double within(double low, double high, double proposed) {
    return proposed >= low && proposed <= high ? proposed : (low + high) / 2;
}

dlm_ripple dlm_find_ripple(dlm_prototype filter, double low, double low_slope, double high,
                           double high_slope) {
    DLM_ASSERT(low < high && (low_slope < 0) != (high_slope < 0));
    /* The last step is taken on the parabola, which leaves an error of the step cubed. */
    const double tolerance = 1e-3 / filter.count;
    double frequency = low + (high - low) * low_slope / (low_slope - high_slope);
    for (int steps = 0;; steps++) {
        const derivatives at = differentiate(filter, frequency);
        const double step = -at.slope / at.curvature;
        if (fabs(step) < tolerance)
            return (dlm_ripple){frequency + step, at.value + at.slope * step / 2};
        if (steps == MOST_STEPS)
            return (dlm_ripple){frequency, at.value};
        if ((at.slope < 0) == (low_slope < 0))
            low = frequency;
        else
            high = frequency;
        frequency = within(low, high, frequency + step);
    }
}

double dlm_find_crossing(dlm_prototype filter, double low, double high, double level) {
    double frequency = (low + high) / 2;
    for (int steps = 0; steps < MOST_STEPS; steps++) {
        const derivatives at = differentiate(filter, frequency);
        if (at.value > level)
            low = frequency;
        else
            high = frequency;
        const double next = within(low, high, frequency - (at.value - level) / at.slope);
        if (fabs(next - frequency) < 1e-9)
            return next;
        frequency = next;
    }
    return frequency;
}
