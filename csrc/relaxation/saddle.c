#include "relaxation/saddle.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"

#define EQUILIBRATIONS 4 /* rounds that bring each row's and column's largest entry near 1 */
#define CHECK_INTERVAL 20

/* A restart is due if the residual has fallen to the first of these since the last one, or to the
 * second and is rising again, or if the last one is this part of all iterations ago. */
#define SUFFICIENT_FALL 0.2
#define NECESSARY_FALL 0.8
#define LONGEST_EPOCH 0.36

#define GAP_TOLERANCE 1e-6
#define VIOLATION_TOLERANCE 1e-5

/* A clause or a row, with its terms in whichever form they are stored. */
typedef struct {
    const dlm_lit *literals;
    const dlm_term *terms;
    const int32_t *columns;
    const double *entries;
    uint32_t size;
    double least, most; /* `most` is infinite if the sum cannot pass it */
    double weight;      /* infinite if it is hard */
} constraint;

static inline constraint constraint_at(const dlm_saddle *saddle, size_t number) {
    const dlm_formula *formula = saddle->formula;
    if (!formula) {
        const dlm_lines *rows = &saddle->matrix.rows;
        return (constraint){.columns = rows->indices + rows->starts[number],
                            .entries = rows->values + rows->starts[number],
                            .size = (uint32_t)dlm_line_size(rows, (int32_t)number),
                            .least = saddle->matrix.limits[DLM_LOW][number],
                            .most = saddle->matrix.limits[DLM_HIGH][number],
                            .weight = INFINITY};
    }
    if (number >= formula->clauses) {
        const dlm_row *row = &formula->rows.items[number - formula->clauses];
        return (constraint){.terms = formula->rows.terms + row->start,
                            .size = row->size,
                            .least = (double)row->least,
                            .most = row->most < row->total ? (double)row->most : INFINITY,
                            .weight = INFINITY};
    }
    const uint32_t clause = (uint32_t)number;
    const uint64_t weight = dlm_clause_weight(formula, clause);
    return (constraint){.literals = dlm_clause_begin(formula, clause),
                        .size = dlm_clause_size(formula, clause),
                        .least = 1,
                        .most = INFINITY,
                        .weight = weight == DLM_HARD ? INFINITY : (double)weight};
}

static inline dlm_lit literal_of(constraint row, uint32_t i) {
    if (row.columns)
        return dlm_lit_of((dlm_var)row.columns[i] + 1, false);
    return row.terms ? row.terms[i].literal : row.literals[i];
}

static inline double coefficient_of(constraint row, uint32_t i) {
    return row.columns ? row.entries[i] : row.terms ? (double)row.terms[i].coefficient : 1;
}

/* The compiler makes a loop for each form. */
static inline double activity(constraint row, const double *truths) {
    double sum = 0;
    for (uint32_t i = 0; i < row.size; i++)
        sum += coefficient_of(row, i) * truths[literal_of(row, i)];
    return sum;
}

static inline void pay(constraint row, double *credit, double multiplier) {
    for (uint32_t i = 0; i < row.size; i++)
        credit[literal_of(row, i)] += coefficient_of(row, i) * multiplier;
}

static inline double bound_of(const dlm_saddle *saddle, dlm_var variable, dlm_end end) {
    return saddle->formula ? end : saddle->matrix.bounds[end][variable - 1];
}

static inline double clamped(double value, double least, double most) {
    return value < least ? least : value > most ? most : value;
}

/* Setting up. Until the steps are set, they hold the scales of the rows and the columns. */

static void take_sizes(dlm_saddle *saddle) {
    const dlm_formula *formula = saddle->formula;
    const dlm_lines *rows = &saddle->matrix.rows;
    saddle->variable_count = formula ? formula->variables : (dlm_var)saddle->matrix.columns.count;
    saddle->constraints =
        formula ? (size_t)formula->clauses + formula->rows.count : (size_t)rows->count - 1;
    saddle->size = 2 * (saddle->constraints + saddle->variable_count) +
                   (formula ? dlm_literal_count(formula) + formula->rows.term_count
                            : (size_t)rows->starts[rows->count]);
}

static void take_objective(dlm_saddle *saddle) {
    const dlm_formula *formula = saddle->formula;
    for (size_t number = 0; number < saddle->constraints; number++) {
        const constraint row = constraint_at(saddle, number);
        const bool is_cost =
            formula && number < formula->clauses && dlm_is_objective(formula, (uint32_t)number);
        saddle->multipliers[number].step = !is_cost;
        if (is_cost && row.size)
            saddle->costs[dlm_var_of(row.literals[0])] +=
                dlm_is_negated(row.literals[0]) ? row.weight : -row.weight;
    }
    const constraint costs = formula ? (constraint){0} : constraint_at(saddle, saddle->constraints);
    for (uint32_t i = 0; i < costs.size; i++)
        saddle->costs[costs.columns[i] + 1] = costs.entries[i];
    for (dlm_var variable = 1; variable <= saddle->variable_count; variable++)
        saddle->variables[variable].step = 1;
}

/* Divides each scale by the root of its largest scaled entry or, the `last` time, makes it a step.
 */
static void rescale(dlm_saddle *saddle, bool last) {
    double *columns = saddle->point;
    for (size_t number = 0; number < saddle->constraints; number++) {
        const constraint row = constraint_at(saddle, number);
        double *scale = &saddle->multipliers[number].step, norm = 0;
        for (uint32_t i = 0; i < row.size && *scale; i++) {
            const dlm_var variable = dlm_var_of(literal_of(row, i));
            const double entry =
                fabs(coefficient_of(row, i)) * *scale * saddle->variables[variable].step;
            norm = last ? norm + entry : fmax(norm, entry);
            columns[variable] = last ? columns[variable] + entry : fmax(columns[variable], entry);
        }
        if (norm)
            *scale *= last ? *scale / norm : 1 / sqrt(norm);
    }
    for (dlm_var variable = 1; variable <= saddle->variable_count; variable++) {
        double *scale = &saddle->variables[variable].step;
        if (columns[variable])
            *scale *= last ? *scale / columns[variable] : 1 / sqrt(columns[variable]);
        columns[variable] = 0;
    }
    saddle->work += 3 * saddle->size;
}

/* Multipliers are in units of cost, so their steps must grow with the costs. */
static double first_balance(const dlm_saddle *saddle) {
    double costs = 0, bounds = 0;
    for (dlm_var variable = 1; variable <= saddle->variable_count; variable++)
        costs +=
            saddle->variables[variable].step * saddle->costs[variable] * saddle->costs[variable];
    for (size_t number = 0; number < saddle->constraints; number++) {
        const constraint row = constraint_at(saddle, number);
        const double step = saddle->multipliers[number].step;
        costs += step && isfinite(row.weight) ? row.weight * row.weight : 0;
        const double limit = isfinite(row.least) ? row.least : isfinite(row.most) ? row.most : 0;
        bounds += step * limit * limit;
    }
    return costs && bounds ? sqrt(costs / bounds) : 1;
}

dlm_status dlm_saddle_init(dlm_saddle *saddle) {
    const dlm_formula *formula = saddle->formula;
    take_sizes(saddle);
    const size_t variables = (size_t)saddle->variable_count + 1;
    saddle->variables = calloc(variables, sizeof *saddle->variables);
    saddle->multipliers = calloc(saddle->constraints + 1, sizeof *saddle->multipliers);
    saddle->costs = calloc(variables, sizeof(double));
    saddle->point = calloc(variables, sizeof(double));
    saddle->truths = calloc(2 * variables, sizeof(double));
    saddle->credit = calloc(2 * variables, sizeof(double));
    saddle->prices = calloc(saddle->constraints + 1, sizeof(double));
    saddle->best_prices = calloc(saddle->constraints + 1, sizeof(double));
    if (!(saddle->variables && saddle->multipliers && saddle->costs && saddle->point &&
          saddle->truths && saddle->credit && saddle->prices && saddle->best_prices))
        return DLM_NO_MEMORY;
    take_objective(saddle);
    for (int round = 0; round < EQUILIBRATIONS && (!formula || formula->rows.count); round++)
        rescale(saddle, false);
    rescale(saddle, true);
    saddle->balance = first_balance(saddle);
    return DLM_OK;
}

void dlm_saddle_release(dlm_saddle *saddle) {
    free(saddle->variables);
    free(saddle->multipliers);
    free(saddle->costs);
    free(saddle->point);
    free(saddle->truths);
    free(saddle->credit);
    free(saddle->prices);
    free(saddle->best_prices);
    free(saddle->bound.reduced);
    *saddle = (dlm_saddle){0};
}

/* Iterating. Each of the two halves gives the square of its step's length. */

/* Moves to the reflection in `next`, drawn towards the anchor; or at a restart to `next` itself. */
static inline void move(dlm_coordinate *coordinate, double next, double pull, bool restarts) {
    const double reflected = 2 * next - coordinate->value;
    coordinate->value = restarts ? next : reflected + pull * (coordinate->anchor - reflected);
}

static double descend(dlm_saddle *saddle, double pull) {
    const double rate = 1 / saddle->balance;
    double squares = 0;
    for (dlm_var variable = 1; variable <= saddle->variable_count; variable++) {
        dlm_coordinate *own = &saddle->variables[variable];
        double *credit = &saddle->credit[dlm_lit_of(variable, false)];
        const double reduced = saddle->costs[variable] - credit[0] + credit[1];
        const double next =
            clamped(own->value - rate * own->step * reduced, bound_of(saddle, variable, DLM_LOW),
                    bound_of(saddle, variable, DLM_HIGH));
        squares += (next - own->value) * (next - own->value) / own->step;
        saddle->point[variable] = next;
        saddle->truths[dlm_lit_of(variable, false)] = 2 * next - own->value;
        saddle->truths[dlm_lit_of(variable, true)] = 1 - (2 * next - own->value);
        credit[0] = credit[1] = 0;
        move(own, next, pull, saddle->restarts);
    }
    return squares * saddle->balance;
}

static double ascend(dlm_saddle *saddle, double pull) {
    double squares = 0;
    for (size_t number = 0; number < saddle->constraints; number++) {
        dlm_coordinate *own = &saddle->multipliers[number];
        if (!own->step)
            continue;
        const constraint row = constraint_at(saddle, number);
        const double step = saddle->balance * own->step, sum = activity(row, saddle->truths);
        const double from_below = clamped(own->value + step * (row.least - sum), 0, row.weight);
        const double from_above = own->value + step * (row.most - sum);
        const double next = from_above < 0 ? from_above : from_below;
        squares += (next - own->value) * (next - own->value) / step;
        saddle->prices[number] = next;
        move(own, next, pull, saddle->restarts);
        if (own->value)
            pay(row, saddle->credit, own->value);
    }
    return squares;
}

/* Anchors each coordinate where it is, and gives the square of the way from the last anchor. */
static double anchor(dlm_coordinate *coordinates, size_t count) {
    double squares = 0;
    for (dlm_coordinate *own = coordinates; own < coordinates + count; own++) {
        if (own->step)
            squares += (own->value - own->anchor) * (own->value - own->anchor) / own->step;
        own->anchor = own->value;
    }
    return squares;
}

/* The balance moves halfway to the one at which the two kinds would have moved equally far. */
static void restart(dlm_saddle *saddle) {
    const double primal = anchor(saddle->variables + 1, saddle->variable_count);
    const double dual = anchor(saddle->multipliers, saddle->constraints);
    if (primal > 0 && dual > 0)
        saddle->balance = sqrt(saddle->balance * sqrt(dual / primal));
    saddle->since_restart = 0;
    saddle->restarts = false;
}

/* Whether the point nearly satisfies the constraints, at a cost that leaves nothing to gain. */
static bool has_converged(dlm_saddle *saddle) {
    for (dlm_var variable = 1; variable <= saddle->variable_count; variable++) {
        saddle->truths[dlm_lit_of(variable, false)] = saddle->point[variable];
        saddle->truths[dlm_lit_of(variable, true)] = 1 - saddle->point[variable];
    }
    double cost = 0;
    for (size_t number = 0; number < saddle->constraints; number++) {
        const constraint row = constraint_at(saddle, number);
        const double sum = activity(row, saddle->truths);
        const double violation = fmax(0, fmax(row.least - sum, sum - row.most));
        if (isfinite(row.weight))
            cost += row.weight * violation;
        else if (violation > VIOLATION_TOLERANCE * fmax(1, row.least / row.size))
            return false;
    }
    return cost - saddle->best_value <= GAP_TOLERANCE * (1 + cost);
}

dlm_status dlm_saddle_consider(dlm_saddle *saddle, const double *prices) {
    DLM_TRY(dlm_evaluate_bound(&saddle->bound, saddle->formula, prices));
    const double value = ldexp((double)saddle->bound.least, -saddle->bound.shift);
    if (value > saddle->best_value) {
        saddle->best_value = value;
        memcpy(saddle->best_prices, prices, saddle->constraints * sizeof(double));
    }
    return DLM_OK;
}

static dlm_status check_progress(dlm_saddle *saddle, double residual) {
    saddle->converged = !isfinite(residual) || residual == 0;
    if (saddle->formula) {
        DLM_TRY(dlm_saddle_consider(saddle, saddle->prices));
        saddle->converged |= dlm_whole_bound(&saddle->bound) > saddle->formula->total_weight ||
                             has_converged(saddle);
        saddle->work += 2 * saddle->size;
    }
    saddle->restarts =
        residual <= SUFFICIENT_FALL * saddle->first_residual ||
        (residual <= NECESSARY_FALL * saddle->first_residual && residual > saddle->last_residual) ||
        (double)saddle->since_restart >= LONGEST_EPOCH * (double)saddle->iterations;
    saddle->last_residual = residual;
    return DLM_OK;
}

dlm_status dlm_saddle_run(dlm_saddle *saddle, dlm_budget *budget) {
    for (uint64_t booked = saddle->work; !saddle->converged;) {
        if (!dlm_spend(budget, saddle->work - booked))
            break;
        booked = saddle->work;
        const double pull = 1 / (double)(saddle->since_restart + 2);
        const double squares = descend(saddle, pull);
        const double residual = sqrt(squares + ascend(saddle, pull));
        saddle->work += 1 + saddle->size * 2 / 3;
        if (!saddle->since_restart++)
            saddle->first_residual = saddle->last_residual = residual;
        if (saddle->restarts)
            restart(saddle);
        if (++saddle->iterations % CHECK_INTERVAL == 0)
            DLM_TRY(check_progress(saddle, residual));
    }
    return DLM_OK;
}

dlm_status dlm_saddle_bound(dlm_saddle *saddle) {
    saddle->work += 2 * saddle->size;
    return dlm_evaluate_bound(&saddle->bound, saddle->formula, saddle->best_prices);
}
