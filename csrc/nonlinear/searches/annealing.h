/* Constrained simulated annealing (Wah and Wang, "Simulated Annealing with Asymptotic
 * Convergence for Nonlinear Constrained Global Optimization"): Metropolis descents of the
 * Lagrangian in the variables, and Metropolis ascents in the multipliers. */
#ifndef DLM_ANNEALING_H
#define DLM_ANNEALING_H

#include "nonlinear/moves/balance.h"
#include "nonlinear/moves/cursor.h"

typedef struct {
    bool balanced;  /* steer the multipliers as in balance.h, which the paper does not */
    bool paired;    /* also move two variables at once, which the paper does not */
    double hottest; /* the first temperature; if 0, a sample of the problem sets it */
} dlm_annealing_rules;

/* Geometric cooling, stretched over a given number of rounds. */
typedef struct {
    double hottest, temperature;
    uint64_t stages, stage; /* temperatures in all, and how many have passed */
    uint64_t rounds, round;
    bool hastens; /* when frozen; the published ascents need those temperatures to catch up */
} dlm_cooling;

/* Samples the problem with a small part of `probes`, to start hot enough for nearly any move.
 * `sample` is working space. */
dlm_cooling dlm_cooling_for(dlm_run *run, const dlm_annealing_rules *rules, dlm_point *sample,
                            uint64_t probes, uint64_t rounds);

/* Ends a round of a search that stands at `objective`. Returns whether the temperature fell. */
bool dlm_cool(dlm_cooling *cooling, double objective);

/* Equation 25: the step of a multiplier grows while its constraint lags behind the temperature,
 * and shrinks while it is ahead. */
double dlm_adapted_weight(double weight, double violation, double temperature);

/* One Markov chain, with the sizes of its steps. */
typedef struct {
    dlm_run *run;
    dlm_point point;
    const dlm_annealing_rules *rules;
    dlm_cursor cursor;
    double *scales, *weights; /* the paper's sigma and w */
    uint32_t *tried, *accepted;
    dlm_balance balance;
} dlm_chain;

/* The chain moves `start` itself. It is usable unless the arena has failed. */
dlm_chain dlm_chain_at(dlm_run *run, const dlm_annealing_rules *rules, dlm_arena *arena,
                       dlm_point start);

/* The evaluations that one round takes. */
uint64_t dlm_round_probes(const dlm_problem *problem);

/* One round of trials, after which the step of each variable is adapted. */
void dlm_chain_round(dlm_chain *chain, double temperature);

/* Adapts the multipliers' steps, and their floor, after the temperature has fallen. */
void dlm_chain_cooled(dlm_chain *chain, const dlm_cooling *cooling);

/* Cools once from `point` in about `probes` evaluations, and leaves it where the chain ended. */
dlm_status dlm_anneal(dlm_run *run, const dlm_annealing_rules *rules, dlm_point *point,
                      uint64_t probes);

#endif
