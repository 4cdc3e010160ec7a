/* Genetic search in the Lagrangian space (Chen, 2001, section 4.1).
 *
 * Both searches take about `probes` evaluations and a population of two or more, of which `point`
 * is the first. They leave the fittest individual and the shared multipliers in `point`. */
#ifndef DLM_GENETIC_H
#define DLM_GENETIC_H

#include "nonlinear/searches/annealing.h"

/* CGA, figure 4.1: the individuals share multipliers, which rise with their worst violations. */
dlm_status dlm_evolve(dlm_run *run, dlm_point *point, uint64_t probes, uint32_t population);

/* CSAGA, figure 4.2: each individual is annealed, and now and then they breed. */
dlm_status dlm_anneal_and_evolve(dlm_run *run, const dlm_annealing_rules *rules, dlm_point *point,
                                 uint64_t probes, uint32_t population);

#endif
