/* The seven genetic operators of Michalewicz's Genocop, which Chen's searches use. */
#ifndef DLM_BREEDING_H
#define DLM_BREEDING_H

#include "nonlinear/point.h"

/* Writes a child of two parents, by an operator chosen at random. Mutations change `fitter`,
 * and some of them narrow as `progress` goes from 0 to 1. */
void dlm_breed(dlm_run *run, const double *fitter, const double *other, double progress,
               double *child);

#endif
