/* Shang's problem 6.23, the multiplierless design, in the form that the shared optimisers take. */
#ifndef DLM_QMF_KERNEL_H
#define DLM_QMF_KERNEL_H

#include "nonlinear/kernel.h"
#include "qmf/measures.h"

typedef struct {
    const dlm_meter *meter;
    const double *limits; /* the reference's reconstruction error, then the five bounds */
} dlm_bank_problem;

/* The variables are half of the taps, in any unit, and then the Euclidean norm that they are scaled
 * to. With the norm held, changing one tap does not shift the gain of the whole bank. The objective
 * and the rows are the measures as shares of their limits, the rows less 1.
 *
 * `problem` must outlive the kernel. */
dlm_kernel dlm_bank_kernel(dlm_bank_problem *problem);

#endif
