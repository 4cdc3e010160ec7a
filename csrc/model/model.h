/* All that a problem has beside its clauses and its rows over literals: integer and real variables,
 * their costs, and general constraints.
 *
 * These variables are numbered among the others, and are in no clause and no row of `formula`. A
 * point has a scalar at the index of each variable, in which a truth value is a whole 0 or 1. */
#ifndef DLM_MODEL_H
#define DLM_MODEL_H

#include "model/numbers/number.h"

typedef union {
    int64_t whole;
    double real;
} dlm_scalar;

typedef enum { DLM_BOOLEAN, DLM_INTEGER, DLM_REAL } dlm_kind;

/* A missing bound is an infinity for a real variable, and INT64_MIN for an integer. */
typedef struct {
    dlm_scalar lower, upper;
    dlm_kind kind;
} dlm_column;

#define DLM_NO_BOUND INT64_MIN

/* For each unit of a variable: `digits` times ten to the `exponent`. A variable may have several.
 */
typedef struct {
    int64_t digits;
    int exponent;
    dlm_var variable;
} dlm_cost;

/* A term or, if it `joins` the one before, one more literal of that product. */
typedef struct {
    dlm_scalar coefficient;
    dlm_lit literal;
    bool joins;
} dlm_entry;

typedef enum {
    DLM_WITHIN,         /* the sum is within the limits */
    DLM_DIFFERS,        /* it is not; such a constraint is exact, and its limits are equal */
    DLM_WITHIN_OR_ZERO, /* a semi-continuous variable */
    DLM_ONE_NONZERO,    /* at most one of the variables is not 0: a special ordered set */
} dlm_demand;

typedef union {
    dlm_wide whole; /* DLM_UNBOUNDED in size if it is missing */
    double real;
} dlm_limit;

/* Its entries are `conditions` literals, and then `size` for its sum. It applies only where all the
 * conditions are true. The numbers of an exact one are whole, and the magnitudes of its
 * coefficients add up to at most INT64_MAX. Any other has real numbers, and holds within
 * DLM_TOLERANCE. */
typedef struct {
    dlm_limit lower, upper;
    int64_t scale;   /* unless it is 0, the weight is paid for each `scale` by which it is missed */
    uint32_t weight; /* 0 if it is hard; else 1 plus the clause, always true, that has its weight */
    uint32_t start, conditions, size;
    dlm_demand demand;
    bool is_exact;
} dlm_constraint;

/* Starts as all zeros but for `formula`. */
typedef struct {
    dlm_formula *formula;
    dlm_column *columns; /* by variable, up to the last that is not Boolean */
    dlm_cost *costs;     /* to be minimised */
    dlm_constraint *constraints;
    dlm_entry *entries;
    uint32_t column_count, cost_count, constraint_count, entry_count;
    size_t column_capacity, cost_capacity, constraint_capacity, entry_capacity;
} dlm_model;

void dlm_model_release(dlm_model *model);

static inline dlm_kind dlm_kind_of(const dlm_model *model, dlm_var variable) {
    return variable < model->column_count ? model->columns[variable].kind : DLM_BOOLEAN;
}

/* Each of these declares the variables that it names, and changes nothing if it fails. */
dlm_status dlm_model_set_column(dlm_model *model, dlm_var variable, dlm_column column);
dlm_status dlm_model_append_cost(dlm_model *model, dlm_cost cost);
dlm_status dlm_model_append_constraint(dlm_model *, dlm_constraint, const dlm_entry *entries);

/* By how much the point misses the constraint, in the member that suits that; 0 if it holds. */
dlm_limit dlm_miss_of(const dlm_model *model, const dlm_constraint *, const dlm_scalar *point);

static inline bool dlm_is_miss(const dlm_constraint *constraint, dlm_limit miss) {
    return constraint->is_exact ? miss.whole != 0 : miss.real != 0;
}

/* Whether each value is within its bounds, and each hard general constraint holds. */
bool dlm_model_admits(const dlm_model *model, const dlm_scalar *point);

#endif
