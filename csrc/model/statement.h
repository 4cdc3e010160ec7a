/* Variables, constraints and objectives as a user states them. Every reader and front builds a
 * model through these functions, so a number means the same everywhere.
 *
 * After a failure the model means what it meant. DLM_INVALID and DLM_TOO_LARGE come with a `fault`,
 * which is a phrase about the statement. */
#ifndef DLM_STATEMENT_H
#define DLM_STATEMENT_H

#include "common/budget.h"
#include "model/model.h"

/* A term or, if it `joins` the one before, one more literal of that product. The literal of a
 * constant is 0. A variable may stand in several terms. */
typedef struct {
    dlm_number coefficient;
    dlm_lit literal;
    bool joins;
} dlm_summand;

typedef struct {
    const dlm_summand *summands;
    size_t size;
    dlm_range range;
    bool is_strict;
    dlm_demand demand;
    const dlm_lit *conditions; /* it applies only where all of these are true */
    size_t condition_count;
    const dlm_decimal *weight; /* NULL if it is hard */
    int64_t unit;              /* unless it is 0, the weight is paid for each `unit` of the miss */
    bool stays_row;            /* even if it is a clause */
} dlm_statement;

/* Makes a variable that is in no constraint yet an integer or a real one. */
dlm_status dlm_state_variable(dlm_model *model, dlm_var variable, dlm_kind kind, dlm_range bounds,
                              const char **fault);

/* Stores it in the plainest form that says the same: nothing if it always holds, a clause, rows
 * over literals, or else a general constraint. A soft one always takes one clause, for its weight.
 */
dlm_status dlm_state_constraint(dlm_model *model, const dlm_statement *, const char **fault);

typedef struct {
    dlm_number *items;
    size_t count, capacity;
} dlm_numbers;

/* Stores a sum that is to be minimised, as soft clauses and costs.
 * What is constant goes to `constants`, whose items the caller frees. The summands are
 * used as scratch. After a failure the model is to be thrown away. */
dlm_status dlm_state_objective(dlm_model *model, dlm_summand *summands, size_t size,
                               dlm_numbers *constants, dlm_budget *budget, const char **fault);

/* The fault of a sum in which a variable that is not Boolean is negated or multiplied, or NULL. */
const char *dlm_sum_fault(const dlm_model *model, const dlm_summand *summands, size_t size);

#endif
