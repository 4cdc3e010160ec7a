#include "nonlinear/searches/genetic.h"

#include "nonlinear/moves/breeding.h"

/* Section 4.1.3 probes ten times per variable for each probe of a multiplier. */
#define CHILDREN_PER_VARIABLE 10

/* Section 4.1.2 anneals for a sixth of the run between two genetic phases. */
#define GENETIC_PHASES 6

typedef struct {
    dlm_run *run;
    uint32_t size;
    dlm_point *members;
    double *levels;      /* the Lagrangian of each member, which is its fitness */
    double *multipliers; /* by which all are judged */
    dlm_point child;
} population;

static population populate(dlm_run *run, dlm_arena *arena, const dlm_point *first, uint32_t size) {
    const dlm_problem *problem = run->problem;
    population all = {.run = run, .size = size, .multipliers = first->multipliers};
    all.child = dlm_take_point(arena, problem);
    DLM_TAKE(arena, all.levels, size);
    DLM_TAKE(arena, all.members, size);
    for (uint32_t k = 0; k < size && !arena->failed; k++)
        all.members[k] = dlm_take_point(arena, problem);
    if (arena->failed)
        return all;
    dlm_copy_position(problem, &all.members[0], first);
    for (uint32_t k = 1; k < size; k++)
        dlm_draw_point(problem, &run->random, all.members[k].x);
    return all;
}

static void judge(population *all) {
    for (uint32_t k = 0; k < all->size; k++)
        all->levels[k] =
            dlm_lagrangian(all->run->problem, all->members[k].values, all->multipliers);
}

/* A child competes with its weaker parent alone, which keeps the population varied. */
static void breed_once(population *all, double progress) {
    dlm_run *run = all->run;
    const uint32_t one = dlm_random_below(&run->random, all->size);
    const uint32_t two = (one + 1 + dlm_random_below(&run->random, all->size - 1)) % all->size;
    const uint32_t fitter = all->levels[one] <= all->levels[two] ? one : two;
    const uint32_t weaker = one + two - fitter;
    dlm_breed(run, all->members[fitter].x, all->members[weaker].x, progress, all->child.x);
    if (!dlm_probe(run, all->child.x, all->child.values))
        return;
    const double level = dlm_lagrangian(run->problem, all->child.values, all->multipliers);
    if (level <= all->levels[weaker] && level != all->levels[fitter]) {
        dlm_copy_position(run->problem, &all->members[weaker], &all->child);
        all->levels[weaker] = level;
    }
}

static void generation(population *all, const dlm_cooling *cooling) {
    const size_t children = CHILDREN_PER_VARIABLE * all->run->problem->variables;
    judge(all);
    for (size_t k = 0; k < children && !all->run->ended; k++)
        breed_once(all, fmin(1, (double)cooling->round / (double)cooling->rounds));
}

static void keep_fittest(population *all, dlm_point *point) {
    uint32_t fittest = 0;
    judge(all);
    for (uint32_t k = 1; k < all->size; k++)
        fittest = all->levels[k] < all->levels[fittest] ? k : fittest;
    dlm_copy_position(all->run->problem, point, &all->members[fittest]);
}

/* Equation 4.1. */
static double worst_violation(const population *all, size_t j) {
    double worst = 0;
    for (uint32_t k = 0; k < all->size; k++)
        worst = fmax(worst, dlm_violation(all->run->problem, all->members[k].values, j));
    return worst;
}

static void evolve(population *all, double *weights, uint64_t probes) {
    dlm_run *run = all->run;
    const dlm_problem *problem = run->problem;
    for (uint32_t k = 0; k < all->size; k++)
        dlm_probe(run, all->members[k].x, all->members[k].values);
    for (size_t j = 0; j < problem->constraints; j++)
        weights[j] = 1;
    const uint64_t generations = probes / (CHILDREN_PER_VARIABLE * problem->variables);
    dlm_cooling cooling =
        dlm_cooling_for(run, &(dlm_annealing_rules){0}, &all->child, probes, generations);
    while (cooling.round < cooling.rounds && !run->ended) {
        generation(all, &cooling);
        const bool cooled = dlm_cool(&cooling, all->members->values[0]);
        for (size_t j = 0; j < problem->constraints; j++) {
            const double worst = worst_violation(all, j);
            const double rise = dlm_random_unit(&run->random) * weights[j] * worst;
            all->multipliers[j] = fmin(all->multipliers[j] + rise, DLM_LARGEST_MULTIPLIER);
            if (cooled)
                weights[j] = dlm_adapted_weight(weights[j], worst, cooling.temperature);
        }
    }
}

dlm_status dlm_evolve(dlm_run *run, dlm_point *point, uint64_t probes, uint32_t size) {
    dlm_arena arena = {0};
    double *weights;
    DLM_TAKE(&arena, weights, run->problem->constraints);
    population all = populate(run, &arena, point, size);
    if (!arena.failed) {
        evolve(&all, weights, probes);
        keep_fittest(&all, point);
    }
    return dlm_release(&arena);
}

static void average_multipliers(population *all) {
    for (size_t j = 0; j < all->run->problem->constraints; j++) {
        all->multipliers[j] = 0;
        for (uint32_t k = 0; k < all->size; k++)
            all->multipliers[j] += all->members[k].multipliers[j] / all->size;
    }
}

static void anneal_and_evolve(population *all, dlm_chain *chains, uint64_t probes) {
    dlm_run *run = all->run;
    const uint64_t rounds = probes / dlm_round_probes(run->problem) / all->size;
    dlm_cooling cooling = dlm_cooling_for(run, chains->rules, &all->child, probes, rounds);
    const uint64_t phase_length = 1 + cooling.rounds / GENETIC_PHASES;
    uint64_t next_phase = phase_length;
    while (cooling.round < cooling.rounds && !run->ended) {
        for (uint32_t k = 0; k < all->size; k++)
            dlm_chain_round(&chains[k], cooling.temperature);
        if (dlm_cool(&cooling, all->members->values[0]))
            for (uint32_t k = 0; k < all->size; k++)
                dlm_chain_cooled(&chains[k], &cooling);
        average_multipliers(all);
        if (cooling.round >= next_phase || cooling.round >= cooling.rounds) {
            generation(all, &cooling);
            next_phase += phase_length;
        }
    }
    for (uint32_t k = 0; k < all->size; k++)
        dlm_balance_conclude(&chains[k].balance, &chains[k].point);
    average_multipliers(all);
}

dlm_status dlm_anneal_and_evolve(dlm_run *run, const dlm_annealing_rules *rules, dlm_point *point,
                                 uint64_t probes, uint32_t size) {
    dlm_arena arena = {0};
    dlm_chain *chains;
    DLM_TAKE(&arena, chains, size);
    population all = populate(run, &arena, point, size);
    for (uint32_t k = 0; k < size && !arena.failed; k++)
        chains[k] = dlm_chain_at(run, rules, &arena, all.members[k]);
    if (!arena.failed) {
        anneal_and_evolve(&all, chains, probes);
        keep_fittest(&all, point);
    }
    return dlm_release(&arena);
}
