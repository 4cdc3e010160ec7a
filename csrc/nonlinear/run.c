#include "nonlinear/run.h"

#include <stdlib.h>
#include <string.h>

/* Using the whole tolerance costs this share of the objective. */
#define TOLERANCE_CHARGE 1e-3

/* A smaller relative gain leaves the credit with the engine that had it. */
#define CREDITED_GAIN 1e-6

/* The square root of the precision balances truncation against rounding. */
#define DIFFERENCE_STEP 0x1p-26

/* Reports are at least 1/REPORT_SPACING of the evaluations so far apart. */
#define REPORT_SPACING 32

dlm_status dlm_run_init(dlm_run *run, const dlm_problem *problem, uint64_t seed, uint64_t stream) {
    const size_t n = problem->variables, values = 1 + problem->constraints;
    const size_t rows = 1 + problem->kernel.rows;
    *run = (dlm_run){
        .problem = problem,
        .random = dlm_random_seeded(seed, stream),
        .budget = dlm_budget_of(DLM_UNLIMITED),
        .target = -INFINITY,
        .most_evaluations = DLM_UNLIMITED,
        .best = {calloc(n, sizeof(double)), calloc(values, sizeof(double)), INFINITY, INFINITY, 0,
                 INFINITY},
        .rows = calloc(rows, sizeof(double)),
        .scratch = calloc(1 + problem->kernel.scratch_size, sizeof(double)),
        .nudged = calloc(n, sizeof(double)),
        .nudged_values = calloc(values, sizeof(double)),
    };
    const bool complete = run->best.x && run->best.values && run->rows && run->scratch &&
                          run->nudged && run->nudged_values;
    return complete ? DLM_OK : DLM_NO_MEMORY;
}

void dlm_run_free(dlm_run *run) {
    free(run->best.x);
    free(run->best.values);
    free(run->rows);
    free(run->row_gradients);
    free(run->scratch);
    free(run->nudged);
    free(run->nudged_values);
}

double dlm_merit(const dlm_run *run, double objective, double violation) {
    if (violation > run->tolerance || objective == INFINITY)
        return INFINITY;
    if (violation == 0)
        return objective;
    const double charge = fmax(run->charge, TOLERANCE_CHARGE * (1 + fabs(objective)));
    return objective + charge * (violation / run->tolerance);
}

void dlm_offer_judged(dlm_run *run, const double *x, const double *values, double violation) {
    const dlm_problem *problem = run->problem;
    dlm_incumbent *best = &run->best;
    const double merit = dlm_merit(run, values[0], violation);
    const bool reached = merit < INFINITY && values[0] <= run->target * problem->sides[0].factor;
    const bool better = best->merit < INFINITY ? merit < best->merit : violation < best->violation;
    if (run->reached_target || !(better || reached) || !dlm_on_grid(problem, x))
        return;
    memcpy(best->x, x, problem->variables * sizeof *x);
    memcpy(best->values, values, (1 + problem->constraints) * sizeof *values);
    best->violation = violation;
    best->merit = merit;
    if (merit + CREDITED_GAIN * fabs(merit) <= best->credited_merit) {
        best->engine = run->engine;
        best->credited_merit = merit;
    }
    run->unreported = true;
    run->reached_target = reached;
    run->ended |= reached;
}

void dlm_offer(dlm_run *run, const double *x, const double *values) {
    if (dlm_is_wanted(run, values[0]))
        dlm_offer_judged(run, x, values, dlm_largest_violation(run->problem, values));
}

static void split_rows(const dlm_problem *problem, const double *rows, double *values) {
    bool finite = true;
    for (size_t k = 0; k <= problem->constraints; k++) {
        const dlm_side *side = &problem->sides[k];
        values[k] = side->factor * (rows[side->output] - side->limit);
        finite &= isfinite(values[k]) != 0;
    }
    if (!finite) {
        memset(values, 0, (1 + problem->constraints) * sizeof *values);
        values[0] = INFINITY;
    }
}

static bool listener_objects(dlm_run *run) {
    if (!run->unreported || !run->report || run->evaluations < run->next_report)
        return false;
    run->unreported = false;
    run->next_report = run->evaluations + run->evaluations / REPORT_SPACING;
    return run->report(run->listener) != 0;
}

bool dlm_may_evaluate(dlm_run *run) {
    run->ended |= run->budget.ended || run->evaluations >= run->most_evaluations;
    return !run->ended;
}

bool dlm_count_evaluation(dlm_run *run, uint64_t work) {
    run->evaluations++;
    if (listener_objects(run) || !dlm_spend(&run->budget, work))
        run->ended = true;
    return !run->ended;
}

bool dlm_probe(dlm_run *run, const double *x, double *values) {
    const dlm_kernel *kernel = &run->problem->kernel;
    if (!dlm_may_evaluate(run) || kernel->evaluate(kernel->data, x, run->rows, run->scratch) != 0) {
        run->ended = true;
        return false;
    }
    split_rows(run->problem, run->rows, values);
    dlm_offer(run, x, values);
    return dlm_count_evaluation(run, kernel->cost);
}

dlm_status dlm_allow_dense_gradients(dlm_run *run) {
    const dlm_kernel *kernel = &run->problem->kernel;
    if (!run->row_gradients)
        run->row_gradients = calloc(1 + kernel->rows, kernel->variables * sizeof(double));
    return run->row_gradients ? DLM_OK : DLM_NO_MEMORY;
}

static bool exact_gradients(dlm_run *run, const double *x, double *jacobian) {
    const dlm_problem *problem = run->problem;
    const dlm_kernel *kernel = &problem->kernel;
    const size_t n = problem->variables;
    if (run->ended || run->budget.ended ||
        kernel->differentiate(kernel->data, x, run->row_gradients, run->scratch) != 0 ||
        !dlm_spend(&run->budget, kernel->cost + n * problem->constraints)) {
        run->ended = true;
        return false;
    }
    run->gradients++;
    for (size_t k = 0; k <= problem->constraints; k++) {
        const dlm_side *side = &problem->sides[k];
        for (size_t i = 0; i < n; i++)
            jacobian[k * n + i] = side->factor * run->row_gradients[side->output * n + i];
    }
    return true;
}

/* A close neighbour of `x` in `direction`, or `x` itself if the range ends there. */
static double neighbour(const dlm_axis *axis, double x, int direction) {
    if (axis->count) {
        const int64_t position = dlm_axis_position(axis, x) + direction;
        return position < 0 || position >= axis->count ? x : dlm_axis_value(axis, position);
    }
    const double size = fmax(fabs(x), fmin(1, axis->upper - axis->lower));
    const double moved = x + direction * DIFFERENCE_STEP * size;
    return (direction > 0 ? moved > axis->upper : moved < axis->lower) ? x : moved;
}

/* Takes a forward difference, or a backward one at a bound or at the edge of a rejected region. */
static bool difference(dlm_run *run, size_t i, const double *values, double *jacobian) {
    const dlm_problem *problem = run->problem;
    const double x = run->nudged[i];
    for (int direction = 1; direction >= -1; direction -= 2) {
        const double moved = neighbour(&problem->axes[i], x, direction);
        if (moved == x)
            continue;
        run->nudged[i] = moved;
        if (!dlm_probe(run, run->nudged, run->nudged_values))
            return false;
        run->nudged[i] = x;
        if (run->nudged_values[0] == INFINITY)
            continue;
        for (size_t j = 0; j <= problem->constraints; j++)
            jacobian[j * problem->variables + i] =
                (run->nudged_values[j] - values[j]) / (moved - x);
        break;
    }
    return true;
}

static bool estimated_gradients(dlm_run *run, const double *x, const double *values,
                                double *jacobian, const unsigned char *wanted) {
    memcpy(run->nudged, x, run->problem->variables * sizeof *x);
    for (size_t i = 0; i < run->problem->variables; i++)
        if ((!wanted || wanted[i]) && !difference(run, i, values, jacobian))
            return false;
    return true;
}

bool dlm_gradients(dlm_run *run, const double *x, const double *values, double *jacobian) {
    return dlm_some_gradients(run, x, values, jacobian, NULL);
}

bool dlm_some_gradients(dlm_run *run, const double *x, const double *values, double *jacobian,
                        const unsigned char *wanted) {
    const size_t entries = (1 + run->problem->constraints) * run->problem->variables;
    memset(jacobian, 0, entries * sizeof *jacobian);
    if (values[0] == INFINITY)
        return !run->ended;
    if (!(run->problem->kernel.differentiate
              ? exact_gradients(run, x, jacobian)
              : estimated_gradients(run, x, values, jacobian, wanted)))
        return false;
    for (size_t k = 0; k < entries; k++)
        jacobian[k] = isfinite(jacobian[k]) ? jacobian[k] : 0;
    return true;
}
