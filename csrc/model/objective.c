/* An objective as soft clauses, costs and constants, with no new variable. */
#include <stdlib.h>

#include "common/memory.h"
#include "model/numbers/weights.h"
#include "model/statement.h"

#define LONGEST_EXPANDED 16 /* a negative product takes clauses of the square of its length */
#define COST_DIGITS INT64_C(1000000000000000000)

/* Its literals are distinct and in order. */
typedef struct {
    const dlm_summand *factors;
    size_t size;
} product;

typedef struct {
    dlm_model *model;
    dlm_numbers *constants;
    product *products; /* those of two literals or more */
    size_t product_count, product_capacity;
    dlm_summand *singles;
    size_t single_count, single_capacity;
    dlm_lit *clause;
    size_t clause_capacity;
    const char **fault;
} objective;

/* Numbers stay apart if their sum would be too long, or would pass for a rounded number. */
static bool merge(dlm_number *sum, dlm_number other) {
    dlm_number both = *sum;
    if (!dlm_number_add(&both, other) ||
        (dlm_number_is_rounded(both) && !dlm_number_is_rounded(*sum) &&
         !dlm_number_is_rounded(other)))
        return false;
    *sum = both;
    return true;
}

static dlm_status add_constant(objective *o, dlm_number number) {
    dlm_numbers *constants = o->constants;
    if (constants->count && dlm_number_add(&constants->items[constants->count - 1], number))
        return DLM_OK;
    DLM_TRY(DLM_RESERVE(constants->items, constants->capacity, constants->count + 1));
    constants->items[constants->count++] = number;
    return DLM_OK;
}

static dlm_status add_single(objective *o, dlm_number coefficient, dlm_lit literal) {
    if (!literal || dlm_is_negated(literal))
        DLM_TRY(add_constant(o, coefficient));
    if (!literal)
        return DLM_OK;
    DLM_TRY(DLM_RESERVE(o->singles, o->single_capacity, o->single_count + 1));
    o->singles[o->single_count++] =
        dlm_is_negated(literal)
            ? (dlm_summand){dlm_number_negated(coefficient), dlm_not(literal), false}
            : (dlm_summand){coefficient, literal, false};
    return DLM_OK;
}

static int by_literal(const void *one, const void *other) {
    const dlm_lit a = ((const dlm_summand *)one)->literal,
                  b = ((const dlm_summand *)other)->literal;
    return (a > b) - (a < b);
}

static int by_factors(const void *one, const void *other) {
    const product *a = one, *b = other;
    for (size_t i = 0; i < a->size && i < b->size; i++)
        if (a->factors[i].literal != b->factors[i].literal)
            return by_literal(&a->factors[i], &b->factors[i]);
    return (a->size > b->size) - (a->size < b->size);
}

/* The same, but equal ones keep their order, so that every machine merges them alike. */
static int by_factors_and_place(const void *one, const void *other) {
    const int order = by_factors(one, other);
    return order                                                                 ? order
           : ((const product *)one)->factors < ((const product *)other)->factors ? -1
                                                                                 : 1;
}

static dlm_status add_term(objective *o, dlm_summand *factors, size_t size) {
    const dlm_number coefficient = factors->coefficient;
    if (coefficient.is_cut && !dlm_number_is_rounded(coefficient)) {
        *o->fault = "a coefficient passes the limit of 36 significant digits";
        return DLM_INVALID;
    }
    qsort(factors, size, sizeof *factors, by_literal);
    size_t kept = 1;
    for (size_t i = 1; i < size; i++) {
        if (factors[i].literal == dlm_not(factors[kept - 1].literal))
            return DLM_OK;
        if (factors[i].literal != factors[kept - 1].literal)
            factors[kept++] = factors[i];
    }
    factors->coefficient = coefficient;
    if (kept == 1)
        return add_single(o, coefficient, factors->literal);
    DLM_TRY(DLM_RESERVE(o->products, o->product_capacity, o->product_count + 1));
    o->products[o->product_count++] = (product){factors, kept};
    return DLM_OK;
}

/* The weight is the magnitude of the number. */
static dlm_status spell(objective *o, dlm_number number, char text[static 64],
                        dlm_decimal *weight) {
    dlm_number_spell(number, text, weight);
    return (*o->fault = dlm_weight_fault(weight)) ? DLM_INVALID : DLM_OK;
}

static dlm_status add_soft(objective *o, const dlm_lit *literals, size_t size, dlm_number number) {
    char text[64];
    dlm_decimal weight;
    DLM_TRY(spell(o, number, text, &weight));
    return dlm_formula_add_soft(o->model->formula, literals, size, &weight);
}

/* A reward, which is lost unless all the literals are true. */
static dlm_status add_reward(objective *o, product term, dlm_number coefficient) {
    char text[64];
    dlm_decimal weight;
    DLM_TRY(spell(o, coefficient, text, &weight));
    dlm_summand *count = malloc(term.size * sizeof *count);
    if (!count)
        return DLM_NO_MEMORY;
    for (size_t i = 0; i < term.size; i++)
        count[i] = (dlm_summand){{1, 0, false}, term.factors[i].literal, false};
    const dlm_range all = {.lower.digits = term.size, .has_lower = true};
    const dlm_statement statement = {count, term.size, all, .weight = &weight};
    const dlm_status status = dlm_state_constraint(o->model, &statement, o->fault);
    free(count);
    return status;
}

/* A negative product is rewritten by -ab = a(1-b) + (1-a) - 1, and so on. */
static dlm_status store_product(objective *o, product term, dlm_number coefficient) {
    DLM_TRY(DLM_RESERVE(o->clause, o->clause_capacity, term.size));
    for (size_t i = 0; i < term.size; i++)
        o->clause[i] = dlm_not(term.factors[i].literal);
    if (coefficient.digits >= 0)
        return coefficient.digits ? add_soft(o, o->clause, term.size, coefficient) : DLM_OK;
    if (term.size > LONGEST_EXPANDED) {
        DLM_TRY(add_constant(o, coefficient));
        return add_reward(o, term, coefficient);
    }
    for (size_t size = term.size; size > 1; size--) {
        o->clause[size - 1] = dlm_not(o->clause[size - 1]);
        DLM_TRY(add_soft(o, o->clause, size, coefficient));
    }
    return add_single(o, coefficient, term.factors->literal);
}

static dlm_status store_single(objective *o, dlm_lit literal, dlm_number coefficient) {
    const dlm_var variable = dlm_var_of(literal);
    if (!coefficient.digits)
        return DLM_OK;
    if (dlm_kind_of(o->model, variable) == DLM_BOOLEAN) {
        const dlm_lit cheap = coefficient.digits > 0 ? dlm_not(literal) : literal;
        DLM_TRY(coefficient.digits < 0 ? add_constant(o, coefficient) : DLM_OK);
        return add_soft(o, &cheap, 1, coefficient);
    }
    if (abs(coefficient.exponent) > 250) {
        *o->fault =
            "the coefficient of an integer or real variable passes the limits of 1e-250 and 1e250";
        return DLM_INVALID;
    }
    for (; coefficient.digits; coefficient.digits /= COST_DIGITS, coefficient.exponent += 18)
        if (coefficient.digits % COST_DIGITS)
            DLM_TRY(dlm_model_append_cost(o->model,
                                          (dlm_cost){(int64_t)(coefficient.digits % COST_DIGITS),
                                                     coefficient.exponent, variable}));
    return DLM_OK;
}

/* Merges like terms, which have been sorted. */
static dlm_status store_terms(objective *o, product *terms, size_t count, dlm_budget *budget) {
    if (count)
        qsort(terms, count, sizeof *terms, by_factors_and_place);
    for (size_t i = 0; i < count;) {
        const product term = terms[i];
        dlm_number sum = term.factors->coefficient;
        for (i++; i < count && !by_factors(&term, &terms[i]) &&
                  merge(&sum, terms[i].factors->coefficient);)
            i++;
        DLM_TRY(term.size > 1 ? store_product(o, term, sum)
                              : store_single(o, term.factors->literal, sum));
        if (!dlm_spend(budget, 100))
            return DLM_STOPPED;
    }
    return DLM_OK;
}

static dlm_status store_all(objective *o, dlm_summand *summands, size_t size, dlm_budget *budget) {
    dlm_formula *formula = o->model->formula;
    if (!formula->weighted)
        DLM_TRY(dlm_formula_make_weighted(formula, DLM_HARD));
    for (size_t i = 0; i < size; i++)
        if (dlm_var_of(summands[i].literal) > formula->variables)
            formula->variables = dlm_var_of(summands[i].literal);
    for (size_t first = 0, next; first < size; first = next) {
        for (next = first + 1; next < size && summands[next].joins;)
            next++;
        DLM_TRY(add_term(o, summands + first, next - first));
    }
    DLM_TRY(store_terms(o, o->products, o->product_count, budget));
    DLM_TRY(DLM_RESERVE(o->products, o->product_capacity, o->single_count));
    for (size_t i = 0; i < o->single_count; i++)
        o->products[i] = (product){&o->singles[i], 1};
    return store_terms(o, o->products, o->single_count, budget);
}

dlm_status dlm_state_objective(dlm_model *model, dlm_summand *summands, size_t size,
                               dlm_numbers *constants, dlm_budget *budget, const char **fault) {
    if ((*fault = dlm_sum_fault(model, summands, size)))
        return DLM_INVALID;
    objective o = {model, constants, .fault = fault};
    const dlm_status status = store_all(&o, summands, size, budget);
    free(o.products);
    free(o.singles);
    free(o.clause);
    if (status == DLM_TOO_LARGE)
        *fault = "it passes the limit on the size of a formula";
    return status;
}
