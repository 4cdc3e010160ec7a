#include "qmf/measures.h"

#include <float.h>
#include <math.h>

#include "common/assertion.h"

/* The bank's response A(w)^2 + A(pi - w)^2 is a cosine series in the even lags of the filter's
 * autocorrelation, so by Parseval's theorem its squared distance from 1 is a sum of squares. */
static double reconstruction_error(dlm_prototype filter) {
    DLM_ASSERT(2 * filter.count <= DLM_MOST_TAPS);
    const int count = filter.count;
    double taps[DLM_MOST_TAPS];
    for (int k = 0; k < count; k++)
        taps[count + k] = taps[count - 1 - k] = filter.half[k];
    /* Nothing smaller can be resolved, and searches take the logarithm of the result. */
    double error = DBL_EPSILON * DBL_EPSILON;
    for (int shift = 0; shift < count; shift++) {
        double half_lag = 0;
        for (int k = 0; k < count - shift; k++)
            half_lag += taps[k] * taps[k + 2 * shift];
        error += shift ? 32 * half_lag * half_lag : (4 * half_lag - 1) * (4 * half_lag - 1);
    }
    return DLM_PI * error;
}

/* The thesis's closed forms subtract terms near 1 and so keep no digit of an energy below 1e-16.
 * A Gauss-Legendre rule of enough nodes is as exact, and adds squares only. */
static double band_energy(const dlm_meter *meter, dlm_prototype filter, double low, double high,
                          double ideal) {
    DLM_ASSERT(meter->nodes % DLM_LANES == 0);
    double energy = 0;
    for (int first = 0; first < meter->nodes; first += DLM_LANES) {
        double at[DLM_LANES];
        for (int lane = 0; lane < DLM_LANES; lane++)
            at[lane] = low + (high - low) * meter->places[first + lane];
        dlm_amplitudes(filter, at);
        for (int lane = 0; lane < DLM_LANES; lane++)
            energy += meter->weights[first + lane] * (at[lane] - ideal) * (at[lane] - ideal);
    }
    return (high - low) * energy;
}

static void sample_slopes(const dlm_meter *meter, const double *half, int first,
                          double slopes[DLM_LANES]) {
    DLM_ASSERT(first % DLM_LANES == 0 && first + DLM_LANES <= meter->samples);
    const double *table = meter->slopes + first * meter->count;
    double sums[DLM_LANES] = {0};
    for (int k = 0; k < meter->count; k++, table += DLM_LANES)
        for (int lane = 0; lane < DLM_LANES; lane++)
            sums[lane] += half[k] * table[lane];
    for (int lane = 0; lane < DLM_LANES; lane++)
        slopes[lane] = sums[lane];
}

static void add_ripple(dlm_reading *reading, dlm_ripple ripple) {
    DLM_ASSERT(reading->ripple_count < DLM_MOST_TAPS / 2);
    reading->ripples[reading->ripple_count++] = ripple;
    if (ripple.frequency < DLM_PI / 2)
        reading->passband_ripples = reading->ripple_count;
}

/* A filter has at most `count` extrema. More changes of sign than that are rounding noise. */
static void find_ripples(const dlm_meter *meter, dlm_prototype filter, dlm_reading *reading) {
    const double spacing = DLM_PI / meter->samples;
    double gain = 0, previous = 0;
    for (int k = 0; k < filter.count; k++)
        gain += 2 * filter.half[k];
    reading->ripple_count = 0;
    add_ripple(reading, (dlm_ripple){0, gain});
    for (int first = 0; first < meter->samples; first += DLM_LANES) {
        double slopes[DLM_LANES];
        sample_slopes(meter, filter.half, first, slopes);
        for (int lane = 0; lane < DLM_LANES; previous = slopes[lane++]) {
            const int sample = first + lane;
            if (!sample || (slopes[lane] < 0) == (previous < 0) ||
                reading->ripple_count == filter.count)
                continue;
            const double high = (sample + 0.5) * spacing;
            add_ripple(reading,
                       dlm_find_ripple(filter, high - spacing, previous, high, slopes[lane]));
        }
    }
}

static double largest_deviation(const dlm_ripple *ripples, int count, double ideal) {
    double largest = 0;
    for (int i = 0; i < count; i++)
        if (fabs(ripples[i].value - ideal) > largest)
            largest = fabs(ripples[i].value - ideal);
    return largest;
}

/* The band edges are not given: each band ends where the response leaves its largest ripple. */
void dlm_measure(const dlm_meter *meter, const double *half, dlm_reading *reading) {
    const dlm_prototype filter = {half, meter->count};
    find_ripples(meter, filter, reading);
    DLM_ASSERT(0 < reading->passband_ripples && reading->passband_ripples <= reading->ripple_count);
    const dlm_ripple *stopband = reading->ripples + reading->passband_ripples;
    const int stopband_ripples = reading->ripple_count - reading->passband_ripples;
    const double passband_ripple =
        largest_deviation(reading->ripples, reading->passband_ripples, 1);
    const double stopband_ripple = largest_deviation(stopband, stopband_ripples, 0);

    const double passband_edge =
        dlm_find_crossing(filter, stopband[-1].frequency, DLM_PI / 2, 1 - passband_ripple);
    const double stopband_edge =
        stopband_ripples
            ? dlm_find_crossing(filter, DLM_PI / 2, stopband->frequency, stopband_ripple)
            : DLM_PI;
    reading->passband_edge = passband_edge;
    reading->stopband_edge = stopband_edge;

    double *measures = reading->measures;
    measures[DLM_RECONSTRUCTION_ERROR] = reconstruction_error(filter);
    measures[DLM_PASSBAND_ENERGY] = band_energy(meter, filter, 0, passband_edge, 1);
    measures[DLM_STOPBAND_ENERGY] = band_energy(meter, filter, stopband_edge, DLM_PI, 0);
    measures[DLM_PASSBAND_RIPPLE] = passband_ripple;
    measures[DLM_STOPBAND_RIPPLE] = stopband_ripple;
    measures[DLM_TRANSITION_WIDTH] = stopband_edge - passband_edge;
}
