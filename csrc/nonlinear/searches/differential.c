#include "nonlinear/searches/differential.h"

#include <string.h>

#define FEWEST_MEMBERS 6
#define MOST_MEMBERS 1000
#define MEMORIES 6
#define ELITE_SHARE 0.2
#define STRICT_FROM 0.7 /* the part of the run after which no violation is allowed */

typedef struct {
    double *genes; /* continuous even for discrete variables, so that differences do not die out */
    double objective, violation;
    double excess; /* the violation, or 0 if it is within the allowance */
} member;

/* The length of a step, and the share of the variables that it changes. */
typedef struct {
    double stride, crossover;
} control;

typedef struct {
    dlm_run *run;
    dlm_point *point; /* where genes are expressed */
    uint32_t size;
    member *members, child;
    double *row_weights; /* make the violations of different constraints comparable */
    double allowance;
    control memories[MEMORIES];
} evolution;

static int by_fitness(const member *a, const member *b) {
    if (a->excess != b->excess)
        return a->excess < b->excess ? -1 : 1;
    return (a->objective > b->objective) - (a->objective < b->objective);
}

/* An insertion sort treats ties alike on every platform, and the order changes little. */
static void rank_members(evolution *search) {
    for (uint32_t k = 0; k < search->size; k++) {
        member next = search->members[k];
        next.excess = next.violation > search->allowance ? next.violation : 0;
        uint32_t place = k;
        for (; place > 0 && by_fitness(&next, &search->members[place - 1]) < 0; place--)
            search->members[place] = search->members[place - 1];
        search->members[place] = next;
    }
}

static void express(evolution *search, member *individual) {
    const dlm_problem *problem = search->run->problem;
    dlm_point *point = search->point;
    for (size_t i = 0; i < problem->variables; i++)
        point->x[i] = dlm_axis_snap(&problem->axes[i], individual->genes[i]);
    dlm_probe(search->run, point->x, point->values);
    double violation = point->values[0] == INFINITY ? INFINITY : 0;
    for (size_t j = 0; j < problem->constraints; j++) {
        const double slack = j < problem->equalities ? search->run->tolerance / 2 : 0;
        const double amount = dlm_violation(problem, point->values, j) - slack;
        violation += amount > 0 ? search->row_weights[j] * amount : 0;
    }
    const double excess = violation > search->allowance ? violation : 0;
    *individual = (member){individual->genes, point->values[0], violation, excess};
}

static void weigh_rows(evolution *search) {
    const size_t constraints = search->run->problem->constraints;
    dlm_point *point = search->point;
    for (uint32_t k = 0; k < FEWEST_MEMBERS && dlm_probe_random(search->run, point); k++)
        for (size_t j = 0; j < constraints; j++)
            search->row_weights[j] += fabs(point->values[1 + j]);
    for (size_t j = 0; j < constraints; j++)
        search->row_weights[j] = 1 / dlm_clamp(search->row_weights[j], 1e-6, 1e100);
}

static control draw_control(evolution *search) {
    dlm_run *run = search->run;
    const control mean = search->memories[dlm_random_below(&run->random, MEMORIES)];
    double stride = 0;
    while (stride <= 0)
        stride = mean.stride + 0.1 * dlm_cauchy(run);
    const double spread = dlm_signed_unit(run);
    const double crossover = mean.crossover + 0.125 * (spread + dlm_signed_unit(run));
    return (control){fmin(stride, 1), dlm_clamp(crossover, 0, 1)};
}

static const double *genes_among(evolution *search, uint32_t best_few) {
    return search->members[dlm_random_below(&search->run->random, best_few)].genes;
}

/* Steps towards one of the elite and along the difference of two other members. */
static void conceive(evolution *search, const double *parent, control step) {
    dlm_run *run = search->run;
    const double *elite = genes_among(search, 2 + (uint32_t)(ELITE_SHARE * search->size));
    const double *from = genes_among(search, search->size), *to = from;
    while (to == from)
        to = genes_among(search, search->size);
    const size_t certain = dlm_any_variable(run);
    for (size_t i = 0; i < run->problem->variables; i++) {
        const dlm_axis *axis = &run->problem->axes[i];
        const bool crosses = (dlm_random_unit(&run->random) < step.crossover) | (i == certain);
        const double gene =
            parent[i] + crosses * step.stride * (elite[i] - parent[i] + to[i] - from[i]);
        const double inside = dlm_clamp(gene, axis->lower, axis->upper);
        search->child.genes[i] = inside == gene ? gene : (inside + parent[i]) / 2;
    }
}

/* Successful controls are remembered by a mean that leans to long strides, since short ones
 * succeed more often and gain less. */
static void generation(evolution *search, control *memory) {
    double successes = 0, strides = 0, squares = 0, crossovers = 0;
    for (uint32_t k = 0; k < search->size && !search->run->ended; k++) {
        const member parent = search->members[k];
        const control step = draw_control(search);
        conceive(search, parent.genes, step);
        express(search, &search->child);
        const int order = by_fitness(&search->child, &parent);
        if (order <= 0) {
            search->members[k] = search->child;
            search->child = parent;
        }
        if (order < 0) {
            successes++;
            strides += step.stride;
            squares += step.stride * step.stride;
            crossovers += step.crossover;
        }
    }
    if (successes)
        *memory = (control){squares / strides, crossovers / successes};
}

static bool has_converged(const evolution *search) {
    const member *best = &search->members[0], *worst = &search->members[search->size - 1];
    return worst->violation == 0 &&
           worst->objective - best->objective < 1e-10 * fabs(best->objective);
}

static void found_population(evolution *search) {
    const dlm_problem *problem = search->run->problem;
    memcpy(search->members[0].genes, search->point->x, problem->variables * sizeof(double));
    weigh_rows(search);
    for (uint32_t k = 0; k < search->size; k++) {
        if (k > 0)
            dlm_draw_point(problem, &search->run->random, search->members[k].genes);
        express(search, &search->members[k]);
    }
    for (int k = 0; k < MEMORIES; k++)
        search->memories[k] = (control){0.5, 0.2 + 0.7 * k / (MEMORIES - 1)};
    rank_members(search);
}

static void evolve(evolution *search, uint64_t probes) {
    dlm_run *run = search->run;
    const uint64_t start = run->evaluations;
    const uint32_t first_size = search->size;
    found_population(search);
    const double first_allowance = fmin(search->members[first_size / 5].violation, 1e100);
    for (uint64_t age = 0; !run->ended; age++) {
        const double progress = (double)(run->evaluations - start) / (double)probes;
        search->allowance = first_allowance * pow(fmax(0, 1 - progress / STRICT_FROM), 8);
        rank_members(search);
        if (progress >= 1 || (age > MEMORIES && has_converged(search)))
            break;
        search->size = first_size - (uint32_t)(progress * (first_size - FEWEST_MEMBERS));
        generation(search, &search->memories[age % MEMORIES]);
    }
    express(search, &search->members[0]);
}

dlm_status dlm_evolve_differentially(dlm_run *run, dlm_point *point, uint64_t probes) {
    const size_t n = run->problem->variables;
    const double size = dlm_clamp(sqrt((double)probes) / 2, FEWEST_MEMBERS, MOST_MEMBERS);
    dlm_arena arena = {0};
    evolution search = {.run = run, .point = point, .size = (uint32_t)size};
    DLM_TAKE(&arena, search.row_weights, run->problem->constraints);
    DLM_TAKE(&arena, search.child.genes, n);
    DLM_TAKE(&arena, search.members, search.size);
    for (uint32_t k = 0; k < search.size && !arena.failed; k++)
        DLM_TAKE(&arena, search.members[k].genes, n);
    if (!arena.failed)
        evolve(&search, probes ? probes : 1);
    return dlm_release(&arena);
}
