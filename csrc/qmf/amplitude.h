/* The amplitude response of an even-length symmetric filter (Shang, eq. 5.17, times two):
 *
 *     A(w) = 2 sum_k half[k] cos((k + 1/2) w),
 *
 * where half[0] is a centre tap and half[count - 1] an outermost one. */
#ifndef DLM_QMF_AMPLITUDE_H
#define DLM_QMF_AMPLITUDE_H

#define DLM_PI 3.14159265358979323846

/* How many frequencies dlm_amplitudes takes at once. */
#define DLM_LANES 8

typedef struct {
    const double *half;
    int count;
} dlm_prototype;

typedef struct {
    double frequency;
    double value;
} dlm_ripple;

/* Replaces each of the frequencies by the amplitude there. */
void dlm_amplitudes(dlm_prototype filter, double frequencies[DLM_LANES]);

/* The extremum between two frequencies at which the slopes differ in sign. */
dlm_ripple dlm_find_ripple(dlm_prototype filter, double low, double low_slope, double high,
                           double high_slope);

/* Where the amplitude, which falls all the way from `low` to `high`, passes `level`. */
double dlm_find_crossing(dlm_prototype filter, double low, double high, double level);

#endif
