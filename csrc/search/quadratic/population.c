#include "search/quadratic/population.h"

#include <math.h>
#include <stdlib.h>

#include "common/memory.h"

#define SPINS_PER_STEP 64
#define FEWEST_LEVELS 20
#define MOST_LEVELS 200
#define SWEEPS_PER_LEVEL 8 /* between those two */
#define QUENCH_SWEEPS 4
#define LEVELS_PER_SELECTION 2
#define WORK_PER_SELECTION 3 /* in sweeps */

/* The replicas are offered best first, for so small a part of the run's work, or while that pays.
 */
#define WORK_PER_WORK_OF_HARVEST 8

/* The first run cools by a factor, and notes where these parts of the trials go uphill. */
#define COOLING 0.88
#define FIRST_LEVELS 80
#define HOT_RATE 0.04
#define COLD_RATE 0.00015

/* Every so many turns, the replicas start from the best assignment, this far from cold to hot. */
#define TURNS_PER_WARM_START 4
#define WARMTH 0.7

/* The part of its reaction that a spin gets as slack when hot. It is gone this far from cold. */
#define SLACK 0.55
#define WARMTH_WITHOUT_SLACK 0.3

#define REPLICAS_PER_GROUPING 8
#define GROUPINGS (DLM_REPLICAS / REPLICAS_PER_GROUPING)
#define PART_FOR_GROUPINGS 0.5 /* of the work of the run before them */

dlm_status dlm_prepare_population(dlm_population *population, const dlm_formula *formula) {
    population->turns = 0;
    population->cost = UINT64_MAX;
    DLM_TRY(DLM_RESIZE(population->values, (size_t)formula->variables + 1));
    DLM_TRY(DLM_RESIZE(population->differences, (size_t)formula->variables + 1));
    DLM_TRY(dlm_reserve_replicas(&population->replicas, formula->variables));
    return dlm_reserve_couplings(&population->couplings, formula);
}

void dlm_release_population(dlm_population *population) {
    dlm_release_couplings(&population->couplings);
    dlm_release_replicas(&population->replicas);
    free(population->values);
    free(population->differences);
}

static uint64_t work_of(const dlm_couplings *couplings, uint32_t first, uint32_t end) {
    return 1 +
           (3 * (uint64_t)(end - first) + couplings->ends[end - 1] - couplings->ends[first - 1]) /
               6;
}

static uint64_t work_of_sweep(const dlm_couplings *couplings) {
    return work_of(couplings, 1, couplings->spins + 1) +
           5 * (1 + couplings->spins / SPINS_PER_STEP);
}

static bool is_first_run(const dlm_population *population) {
    return population->turns == 1 && population->runs == 1;
}

static float slack_of(const dlm_population *population) {
    const dlm_cooling *run = &population->run;
    const double end = population->cold + (run->hot - population->cold) * WARMTH_WITHOUT_SLACK;
    const bool is_warm = run->temperature > end && run->hot > end;
    if (!population->gives_slack || is_first_run(population) || !is_warm)
        return 0;
    return (float)(SLACK * (run->temperature - end) / (run->hot - end));
}

static void set_temperature(dlm_population *population, dlm_state *state, double temperature) {
    population->run.temperature = temperature;
    dlm_set_temperature(&population->replicas, temperature * population->couplings.unit);
    dlm_set_slacks(&population->replicas, &population->couplings, slack_of(population));
    state->work += DLM_NOISE / 2 + population->couplings.spins / 16;
}

/* With a `mask`, the variables move in blocks; see dlm_couple. */
static void begin_run(dlm_population *population, dlm_state *state, double length, uint16_t mask) {
    dlm_couplings *couplings = &population->couplings;
    dlm_couple(couplings, state->index, state->best.values, population->differences, mask);
    const bool warm = !mask && population->turns % TURNS_PER_WARM_START == 0;
    dlm_reset_replicas(&population->replicas, couplings->spins, !warm, &state->random);
    state->work += 8 * (uint64_t)dlm_literal_count(state->formula) + 4 * DLM_NOISE;
    population->runs++;
    const double sweeps = length / (double)work_of_sweep(couplings);
    const double levels = fmin(fmax(sweeps / SWEEPS_PER_LEVEL, FEWEST_LEVELS), MOST_LEVELS);
    dlm_cooling *run = &population->run;
    *run = (dlm_cooling){
        .levels = (uint32_t)levels, .sweeps = 1 + (uint64_t)(sweeps / levels), .next = 1};
    run->selects = population->turns % 2 && run->sweeps > WORK_PER_SELECTION;
    if (is_first_run(population)) {
        *run = (dlm_cooling){.levels = FIRST_LEVELS, .sweeps = 2, .next = 1};
        population->hot = population->cold = DLM_STRONGEST_FIELD / couplings->unit;
        population->typical = couplings->typical;
    }
    run->hot = population->hot * couplings->typical / population->typical;
    run->first = warm ? population->cold + (run->hot - population->cold) * WARMTH : run->hot;
    run->began = state->work;
    set_temperature(population, state, run->first);
}

void dlm_begin_population(dlm_population *population, dlm_state *state, uint64_t length) {
    population->turns++;
    population->runs = 0;
    population->length = length;
    begin_run(population, state, (double)length, 0);
}

static double next_temperature(dlm_population *population) {
    const dlm_cooling *run = &population->run;
    if (!is_first_run(population))
        return run->first + (population->cold - run->first) * run->level / (run->levels - 1);
    const double trials = (double)run->sweeps * population->couplings.spins * DLM_REPLICAS;
    const double next = COOLING * run->temperature;
    if ((double)run->uphill > HOT_RATE * trials)
        population->hot = next;
    if ((double)run->uphill > COLD_RATE * trials)
        population->cold = next;
    return next;
}

static void end_level(dlm_population *population, dlm_state *state) {
    dlm_cooling *run = &population->run;
    if (++run->level % LEVELS_PER_SELECTION == 0 && run->selects) {
        dlm_select_replicas(&population->replicas, &population->couplings);
        state->work += WORK_PER_SELECTION * work_of_sweep(&population->couplings);
    }
    const bool quenches = run->level >= run->levels;
    set_temperature(population, state, quenches ? 0 : next_temperature(population));
    run->sweeps = quenches ? QUENCH_SWEEPS : run->sweeps;
    run->sweep = run->uphill = 0;
    if (run->level > run->levels) {
        dlm_rank_replicas(&population->replicas, &population->couplings, run->order);
        run->harvest_ends = state->work + (state->work - run->began) / WORK_PER_WORK_OF_HARVEST;
    }
}

static void try_some_spins(dlm_population *population, dlm_state *state) {
    const dlm_couplings *couplings = &population->couplings;
    dlm_cooling *run = &population->run;
    const uint32_t left = couplings->spins + 1 - run->next;
    const uint32_t end = run->next + (left < SPINS_PER_STEP ? left : SPINS_PER_STEP);
    const uint32_t seed = (uint32_t)dlm_random_next(&state->random);
    run->uphill += dlm_try_spins(&population->replicas, couplings, run->next, end, seed);
    state->work += work_of(couplings, run->next, end);
    state->flips++;
    run->next = end <= couplings->spins ? end : 1;
    if (run->next == 1 && ++run->sweep == run->sweeps)
        end_level(population, state);
}

/* A cut is the same with all its variables flipped, so each replica is offered both ways. */
static void harvest(dlm_population *population, dlm_combiner *combiner, dlm_state *state) {
    dlm_cooling *run = &population->run;
    const unsigned lane = run->order[run->harvested / 2], flipped = run->harvested++ % 2;
    const uint64_t began = state->work, before = state->best.cost;
    for (dlm_var variable = 1; variable <= state->variable_count; variable++)
        population->values[variable] =
            dlm_replica_value(&population->replicas, &population->couplings, lane, variable) ^
            flipped;
    state->work += state->variable_count;
    const uint64_t cost = dlm_combine(combiner, state, population->values);
    population->cost = cost < population->cost ? cost : population->cost;
    if (state->best.cost < before)
        run->harvest_ends += 4 * (state->work - began);
}

static void note_differences(dlm_population *population, dlm_state *state) {
    for (dlm_var variable = 1; variable <= state->variable_count; variable++) {
        unsigned bits = 0;
        for (unsigned lane = 0; lane < DLM_REPLICAS; lane++)
            bits |= (unsigned)(dlm_replica_value(&population->replicas, &population->couplings,
                                                 lane, variable) ^
                               state->best.values[variable])
                    << lane;
        population->differences[variable] = (uint16_t)bits;
    }
    state->work += 8 * (uint64_t)state->variable_count;
}

static bool begin_next_run(dlm_population *population, dlm_state *state) {
    if (population->turns % 2 || population->runs > GROUPINGS)
        return false;
    if (population->runs == 1)
        note_differences(population, state);
    const unsigned group = (1u << REPLICAS_PER_GROUPING) - 1;
    begin_run(population, state, (double)population->length * PART_FOR_GROUPINGS / GROUPINGS,
              (uint16_t)(group << (population->runs - 1) * REPLICAS_PER_GROUPING));
    return true;
}

bool dlm_population_step(dlm_population *population, dlm_combiner *combiner, dlm_state *state) {
    if (population->run.level <= population->run.levels)
        try_some_spins(population, state);
    else if (population->run.harvested < 2 * DLM_REPLICAS &&
             state->work <= population->run.harvest_ends)
        harvest(population, combiner, state);
    else
        return begin_next_run(population, state);
    return true;
}
