#include "nonlinear/moves/balance.h"

#define PACE 0.4           /* of the logarithm of a multiplier, per unit of leaning */
#define CLEARLY_SLACK 1e-2 /* a weighted slack, as a share of the objective */
#define WARMING 0.1        /* for each round that a strained chain stays stuck */
#define FLOOR_DECAY 0.95

/* In equilibrium a weighted violation is about the temperature. These are multiples of it. */
#define LEAST_FELT 0.1
#define CALM 5
#define STRAINED 10
#define RUNAWAY 30

/* A higher aim widens the groove but risks losing the constraint. Which matters more depends on
 * the problem, so each chain draws its own. */
dlm_balance dlm_balance_for(dlm_run *run, dlm_arena *arena) {
    const dlm_problem *problem = run->problem;
    dlm_balance balance = {.problem = problem, .refuge = dlm_take_point(arena, problem)};
    balance.aimed_leaning = 0.45 + 0.35 * dlm_random_unit(&run->random);
    DLM_TAKE(arena, balance.leanings, problem->constraints);
    DLM_TAKE(arena, balance.violations, problem->constraints);
    DLM_TAKE(arena, balance.floors, problem->constraints);
    DLM_TAKE(arena, balance.settled, problem->constraints);
    return balance;
}

void dlm_balance_sample(dlm_balance *balance, const double *values) {
    balance->samples++;
    for (size_t j = 0; j < balance->problem->constraints; j++) {
        const double violation = dlm_violation(balance->problem, values, j);
        balance->violations[j] += violation;
        balance->leanings[j] += violation > 0 ? copysign(1, values[1 + j]) : 0;
    }
}

/* Beyond a constraint the objective may fall without end, faster than a multiplier can follow. */
static bool has_run_away(const dlm_balance *balance, const dlm_point *point, double temperature) {
    const double before = balance->refuge.values[0], fall = before - point->values[0];
    return balance->has_refuge && fall > RUNAWAY * temperature && fall > fabs(before) / 2 &&
           dlm_largest_violation(balance->problem, point->values) > 0;
}

static void retreat(dlm_balance *balance, dlm_point *point, double temperature) {
    for (size_t j = 0; j < balance->problem->constraints; j++) {
        const double violation = dlm_violation(balance->problem, point->values, j);
        if (violation == 0)
            continue;
        const double raised = fmax(2 * point->multipliers[j], temperature / violation);
        point->multipliers[j] = fmin(raised, DLM_LARGEST_MULTIPLIER);
        balance->floors[j] = point->multipliers[j] / temperature;
    }
    dlm_copy_position(balance->problem, point, &balance->refuge);
}

/* Returns whether constraint `j` is in equilibrium. */
static bool steer(dlm_balance *balance, dlm_point *point, size_t j, double temperature) {
    const double leaning = fabs(balance->leanings[j]) / balance->samples;
    const double violation = balance->violations[j] / balance->samples;
    double multiplier = point->multipliers[j];
    const double strain = multiplier * dlm_violation(balance->problem, point->values, j);
    const bool calm = multiplier * violation < CALM * temperature;
    if (leaning > 0 && leaning < 1 && calm && balance->least_multiplier == 0)
        balance->settled[j] = multiplier;
    if (leaning > balance->aimed_leaning)
        multiplier = fmax(multiplier, LEAST_FELT * temperature / violation);
    multiplier *= exp(PACE * (leaning - balance->aimed_leaning));
    balance->floors[j] *= FLOOR_DECAY;
    const double least = fmax(balance->least_multiplier, balance->floors[j] * temperature);
    multiplier = fmin(fmax(multiplier, least), DLM_LARGEST_MULTIPLIER);
    point->multipliers[j] = multiplier;
    balance->least_temperature =
        fmax(balance->least_temperature, multiplier * violation / STRAINED);
    return leaning < 1 && strain < CALM * temperature;
}

void dlm_rebalance(dlm_balance *balance, dlm_point *point, double temperature) {
    const size_t constraints = balance->problem->constraints;
    balance->least_temperature = 0;
    if (has_run_away(balance, point, temperature)) {
        retreat(balance, point, temperature);
    } else if (balance->samples > 0) {
        bool in_equilibrium = point->values[0] < INFINITY;
        bool stuck = false;
        for (size_t j = 0; j < constraints; j++) {
            in_equilibrium &= steer(balance, point, j, temperature);
            stuck |= fabs(balance->leanings[j]) == balance->samples;
        }
        balance->stuck_rounds = stuck ? balance->stuck_rounds + 1 : 0;
        if (balance->least_temperature > temperature)
            balance->least_temperature *= 1 + WARMING * balance->stuck_rounds;
        if (in_equilibrium)
            dlm_copy_position(balance->problem, &balance->refuge, point);
        balance->has_refuge |= in_equilibrium;
    }
    for (size_t j = 0; j < constraints; j++)
        balance->leanings[j] = balance->violations[j] = 0;
    balance->samples = 0;
}

void dlm_balance_conclude(const dlm_balance *balance, dlm_point *point) {
    for (size_t j = 0; j < balance->problem->constraints; j++) {
        const double settled = balance->settled[j];
        const bool slack = j >= balance->problem->equalities &&
                           -point->values[1 + j] * settled > CLEARLY_SLACK * fabs(point->values[0]);
        if (settled > 0)
            point->multipliers[j] = slack ? 0 : settled;
    }
}
