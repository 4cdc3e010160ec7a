#include "nonlinear/searches/annealing.h"

/* The constants of the paper's sections 3 and 5.1. */
#define COOLING_RATE 0.8
#define COLDEST 1e-6
#define MOST_SAMPLES 100
#define TRIALS_PER_VARIABLE 20
#define HIGH_ACCEPTANCE 0.3
#define LOW_ACCEPTANCE 0.2
#define WIDENING 7
#define NARROWING 2

#define PAIRED_SHARE 0.3
#define SAMPLE_SPACING 4  /* the fewest trials between two looks at the balance */
#define LEAST_SAMPLES 20  /* in a round, however many constraints a look has to read */
#define BALANCED_STEP 0.1 /* the most of a balanced multiplier that one trial changes */

/* Below this share of the objective, a temperature only trims violations, so it passes quickly. */
#define FROZEN 1e-6
#define FROZEN_HASTE 8
#define LAST_STAGES 10

static dlm_cooling cooling_between(double hottest, double coldest, uint64_t rounds, bool hastens) {
    const double stages = fmax(0, log(coldest / hottest) / log(COOLING_RATE));
    return (dlm_cooling){.hottest = hottest,
                         .temperature = hottest,
                         .stages = 1 + (uint64_t)stages,
                         .rounds = rounds ? rounds : 1,
                         .hastens = hastens};
}

/* The paper starts at the largest violation or local change of the Lagrangian in a sample. The
 * spread of the objective stands in for the latter, whose step of 0.001 suits one scale only;
 * for the same reason an objective that spreads less than 1 is cooled further. Balanced
 * multipliers bring the violations to the objective's scale, so it alone counts then. */
dlm_cooling dlm_cooling_for(dlm_run *run, const dlm_annealing_rules *rules, dlm_point *sample,
                            uint64_t probes, uint64_t rounds) {
    if (rules->hottest > 0)
        return cooling_between(rules->hottest, COLDEST * fmin(1, 10 * rules->hottest), rounds,
                               rules->balanced);
    double least = INFINITY, most = -INFINITY, violation = 0;
    for (uint64_t k = 0; k < MOST_SAMPLES && k < 4 + probes / 32; k++) {
        if (!dlm_probe_random(run, sample) || sample->values[0] == INFINITY)
            continue;
        least = fmin(least, sample->values[0]);
        most = fmax(most, sample->values[0]);
        violation = fmax(violation, dlm_largest_violation(run->problem, sample->values));
    }
    const double spread = most > least ? dlm_clamp(most - least, 1e-100, 1e100) : 1;
    const double hottest = rules->balanced ? spread : dlm_clamp(violation, spread, 1e100);
    return cooling_between(hottest, COLDEST * fmin(1, spread), rounds, rules->balanced);
}

bool dlm_cool(dlm_cooling *cooling, double objective) {
    const bool frozen = objective < INFINITY && cooling->temperature < FROZEN * fabs(objective);
    cooling->round += frozen && cooling->hastens ? FROZEN_HASTE : 1;
    const double progress = fmin(1, (double)cooling->round / (double)cooling->rounds);
    const uint64_t stage = (uint64_t)(progress * (double)cooling->stages);
    if (stage == cooling->stage)
        return false;
    cooling->stage = stage;
    cooling->temperature = cooling->hottest * pow(COOLING_RATE, (double)stage);
    return true;
}

double dlm_adapted_weight(double weight, double violation, double temperature) {
    return violation > temperature          ? 1.25 * weight
           : violation < 0.01 * temperature ? 0.8 * weight
                                            : weight;
}

dlm_chain dlm_chain_at(dlm_run *run, const dlm_annealing_rules *rules, dlm_arena *arena,
                       dlm_point start) {
    const dlm_problem *problem = run->problem;
    dlm_chain chain = {.run = run, .rules = rules, .point = start};
    chain.balance = dlm_balance_for(run, arena);
    chain.cursor = dlm_cursor_on(run, arena, start);
    DLM_TAKE(arena, chain.scales, problem->variables);
    DLM_TAKE(arena, chain.weights, problem->constraints);
    DLM_TAKE(arena, chain.tried, problem->variables);
    DLM_TAKE(arena, chain.accepted, problem->variables);
    if (arena->failed)
        return chain;
    for (size_t i = 0; i < problem->variables; i++)
        chain.scales[i] = (problem->axes[i].upper - problem->axes[i].lower) / 10;
    for (size_t j = 0; j < problem->constraints; j++)
        chain.weights[j] = 1;
    dlm_probe(run, start.x, start.values);
    return chain;
}

/* A chain on a rejected point has a rise of NaN to another one, and so walks on. */
static bool metropolis(dlm_run *run, double rise, double temperature) {
    if (!(rise > 0))
        return true;
    return rise < 40 * temperature && dlm_random_unit(&run->random) < exp(-rise / temperature);
}

/* Makes the move if it passes. */
static bool accepts(dlm_chain *chain, dlm_move move, double temperature) {
    dlm_cursor *cursor = &chain->cursor;
    const bool passes = dlm_cursor_probe(cursor, move) &&
                        metropolis(chain->run, dlm_cursor_rise(cursor), temperature);
    if (passes)
        dlm_cursor_keep(cursor);
    else
        dlm_cursor_undo(cursor);
    return passes;
}

/* Equation 21: a uniform share of a Cauchy step. */
static double stepped(dlm_chain *chain, size_t i) {
    const double distance = dlm_signed_unit(chain->run) * chain->scales[i] * dlm_cauchy(chain->run);
    return dlm_axis_move(&chain->run->problem->axes[i], chain->point.x[i], distance);
}

static void try_variable(dlm_chain *chain, double temperature) {
    const size_t i = dlm_any_variable(chain->run);
    chain->tried[i]++;
    chain->accepted[i] += accepts(chain, dlm_single_move(i, stepped(chain, i)), temperature);
}

/* An exchange, or a transfer from one variable to another, keeps a sum as it is. Single moves
 * could do the same only by way of an infeasible point. */
static void try_pair(dlm_chain *chain, double temperature) {
    dlm_run *run = chain->run;
    const dlm_axis *axes = run->problem->axes;
    const double *x = chain->point.x;
    const size_t i = dlm_any_variable(run);
    size_t j = dlm_any_variable(run);
    for (int draws = 0; draws < 8 && x[j] == x[i]; draws++)
        j = dlm_any_variable(run);
    if (i == j)
        return;
    const double to =
        dlm_random_below(&run->random, 2) ? dlm_axis_snap(&axes[i], x[j]) : stepped(chain, i);
    const double other_to = dlm_axis_snap(&axes[j], x[j] - (to - x[i]));
    accepts(chain, (dlm_move){2, {i, j}, {to, other_to}}, temperature);
}

/* Equations 22 and 24. The multiplier of a satisfied constraint stays as it is. */
static void try_multiplier(dlm_chain *chain, size_t j, double temperature) {
    const double violation = dlm_violation(chain->run->problem, chain->point.values, j);
    if (violation == 0)
        return;
    double *multiplier = &chain->point.multipliers[j];
    const double widest = chain->rules->balanced ? BALANCED_STEP * *multiplier : INFINITY;
    const double step = dlm_signed_unit(chain->run) * fmin(chain->weights[j] * violation, widest);
    const double change = dlm_clamp(*multiplier + step, 0, DLM_LARGEST_MULTIPLIER) - *multiplier;
    if (metropolis(chain->run, -change * violation, temperature))
        *multiplier += change;
}

/* Equation 23 keeps the share of accepted moves between a fifth and three tenths. */
static void adapt_scale(dlm_chain *chain, size_t i) {
    const dlm_axis *axis = &chain->run->problem->axes[i];
    const double width = axis->upper - axis->lower;
    const double acceptance = (double)chain->accepted[i] / chain->tried[i];
    double scale = chain->scales[i];
    if (acceptance > HIGH_ACCEPTANCE)
        scale *= 1 + WIDENING * (acceptance - HIGH_ACCEPTANCE) / (1 - HIGH_ACCEPTANCE);
    else if (acceptance < LOW_ACCEPTANCE)
        scale /= 1 + NARROWING * (LOW_ACCEPTANCE - acceptance) / LOW_ACCEPTANCE;
    const double finest = axis->count ? width / (double)axis->count : 1e-14 * width;
    chain->scales[i] = dlm_clamp(scale, finest, width);
    chain->tried[i] = chain->accepted[i] = 0;
}

uint64_t dlm_round_probes(const dlm_problem *problem) {
    return TRIALS_PER_VARIABLE * problem->variables;
}

void dlm_chain_round(dlm_chain *chain, double scheduled) {
    const double temperature = fmax(scheduled, chain->balance.least_temperature);
    dlm_run *run = chain->run;
    const dlm_problem *problem = run->problem;
    const uint32_t trials = (uint32_t)(dlm_round_probes(problem) + problem->constraints);
    const uint32_t spacing = (uint32_t)fmax(
        SAMPLE_SPACING, fmin((double)problem->constraints / 4, trials / LEAST_SAMPLES));
    dlm_cursor_place(&chain->cursor);
    for (uint32_t k = 0; k < trials && !run->ended; k++) {
        const uint32_t choice = dlm_random_below(&run->random, trials);
        if (choice < problem->constraints)
            try_multiplier(chain, choice, temperature);
        else if (chain->rules->paired && dlm_random_unit(&run->random) < PAIRED_SHARE)
            try_pair(chain, temperature);
        else
            try_variable(chain, temperature);
        if (k % spacing == 0)
            dlm_balance_sample(&chain->balance, chain->point.values);
    }
    if (chain->rules->balanced)
        dlm_rebalance(&chain->balance, &chain->point, scheduled);
    for (size_t i = 0; i < problem->variables; i++)
        if (chain->tried[i])
            adapt_scale(chain, i);
}

/* The balanced multiplier of a constraint that the objective does not press on falls with the
 * temperature, and its violation stays. The last stages press that into the tolerance. */
void dlm_chain_cooled(dlm_chain *chain, const dlm_cooling *cooling) {
    const dlm_problem *problem = chain->run->problem;
    const double temperature = cooling->temperature;
    if (cooling->stage + LAST_STAGES >= cooling->stages && chain->balance.least_multiplier == 0)
        chain->balance.least_multiplier = 10 * temperature / fmax(chain->run->tolerance, 1e-9);
    for (size_t j = 0; j < problem->constraints; j++) {
        const double violation = dlm_violation(problem, chain->point.values, j);
        chain->weights[j] = dlm_adapted_weight(chain->weights[j], violation, temperature);
    }
}

static void anneal(dlm_chain *chain, dlm_point *sample, uint64_t probes) {
    dlm_run *run = chain->run;
    const uint64_t rounds = probes / dlm_round_probes(run->problem);
    dlm_cooling cooling = dlm_cooling_for(run, chain->rules, sample, probes, rounds);
    while (cooling.round < cooling.rounds && !run->ended) {
        dlm_chain_round(chain, cooling.temperature);
        if (dlm_cool(&cooling, chain->point.values[0]))
            dlm_chain_cooled(chain, &cooling);
    }
    dlm_balance_conclude(&chain->balance, &chain->point);
}

dlm_status dlm_anneal(dlm_run *run, const dlm_annealing_rules *rules, dlm_point *point,
                      uint64_t probes) {
    dlm_arena arena = {0};
    dlm_point sample = dlm_take_point(&arena, run->problem);
    dlm_chain chain = dlm_chain_at(run, rules, &arena, *point);
    if (!arena.failed)
        anneal(&chain, &sample, probes);
    return dlm_release(&arena);
}
