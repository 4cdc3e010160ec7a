/* The six measures of a QMF prototype (Shang, eqs. 5.18 to 5.23). */
#ifndef DLM_QMF_MEASURES_H
#define DLM_QMF_MEASURES_H

#include "qmf/amplitude.h"

#define DLM_MOST_TAPS 512

enum {
    DLM_RECONSTRUCTION_ERROR,
    DLM_PASSBAND_ENERGY,
    DLM_STOPBAND_ENERGY,
    DLM_PASSBAND_RIPPLE,
    DLM_STOPBAND_RIPPLE,
    DLM_TRANSITION_WIDTH,
    DLM_MEASURES
};

/* The tables for filters of one length. They are only read, so threads may share them. */
typedef struct {
    int count;            /* half the taps */
    int samples;          /* of the slope, at (j + 1/2) pi / samples; a multiple of DLM_LANES */
    const double *slopes; /* of each tap's cosine at each sample, [samples / LANES][count][LANES] */
    int nodes;            /* of a Gauss-Legendre rule on [0, 1]; a multiple of DLM_LANES */
    const double *places; /* [nodes] */
    const double *weights; /* [nodes] */
} dlm_meter;

typedef struct {
    double measures[DLM_MEASURES];
    double passband_edge, stopband_edge;
    /* The extrema by frequency, from the one at 0. Those below pi / 2 belong to the passband. */
    int ripple_count, passband_ripples;
    dlm_ripple ripples[DLM_MOST_TAPS / 2];
} dlm_reading;

void dlm_measure(const dlm_meter *meter, const double *half, dlm_reading *reading);

#endif
