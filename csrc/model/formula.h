/* A formula in conjunctive normal form, plain or weighted, to which clauses can be appended.
 *
 * Clauses keep their order and their numbers. Repeated literals are dropped as a clause is added,
 * and a clause that holds a literal and its negation is stored as just those two. Beside the
 * clauses there may be rows: hard linear constraints, which rows.h adds. */
#ifndef DLM_FORMULA_H
#define DLM_FORMULA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/assertion.h"
#include "common/status.h"

#define DLM_MAX_VARIABLES ((UINT32_C(1) << 28) - 1)
#define DLM_MAX_CLAUSES ((UINT32_C(1) << 31) - 1)
#define DLM_MAX_LITERALS ((UINT32_C(1) << 31) - 1)
#define DLM_MAX_WEIGHT ((uint64_t)INT64_MAX)
#define DLM_MAX_TOTAL_WEIGHT (UINT64_MAX - 1)
#define DLM_HARD UINT64_MAX /* the weight of a clause that must hold */

typedef uint32_t dlm_var; /* numbered from 1 as in DIMACS; 0 is no variable */
typedef uint32_t dlm_lit; /* twice the variable, plus one if negated */

/* An assignment is an array of 0s and 1s indexed by variable, so item 0 is unused. */
typedef uint8_t dlm_value;

static inline dlm_lit dlm_lit_of(dlm_var variable, bool negated) {
    DLM_ASSERT(variable <= DLM_MAX_VARIABLES);
    return 2 * variable + negated;
}

static inline dlm_var dlm_var_of(dlm_lit literal) {
    return literal >> 1;
}

static inline bool dlm_is_negated(dlm_lit literal) {
    return literal & 1;
}

static inline dlm_lit dlm_not(dlm_lit literal) {
    return literal ^ 1;
}

static inline bool dlm_is_true(const dlm_value *values, dlm_lit literal) {
    return values[dlm_var_of(literal)] ^ (literal & 1);
}

static inline dlm_lit dlm_from_dimacs(int32_t number) {
    DLM_ASSERT(number != 0 && number != INT32_MIN);
    return dlm_lit_of((dlm_var)(number < 0 ? -number : number), number < 0);
}

static inline int32_t dlm_to_dimacs(dlm_lit literal) {
    return dlm_is_negated(literal) ? -(int32_t)dlm_var_of(literal) : (int32_t)dlm_var_of(literal);
}

/* A part of a clause's weight that rounding cut off: `digits` times ten to the `exponent`. */
typedef struct {
    uint64_t digits;
    int exponent;
    uint32_t clause;
} dlm_remainder;

typedef struct {
    int64_t coefficient;
    dlm_lit literal;
} dlm_term;

/* The coefficients of the true literals add up to between `least` and `most`. They are positive,
 * their variables are distinct, and their sum is `total`. A row with terms has 0 < least <= most
 * <= total. One without any holds always or, if `least` is 1, never. */
typedef struct {
    int64_t least, most, total;
    uint32_t start, size; /* of its terms */
} dlm_row;

typedef struct {
    dlm_row *items;
    dlm_term *terms;
    uint32_t count, term_count;
    size_t capacity, term_capacity;
} dlm_rows;

/* All zeros is the empty plain formula. */
typedef struct {
    uint32_t variables; /* at least the largest one used; callers may raise it */
    uint32_t clauses;
    uint32_t *starts; /* clause i is literals[starts[i]] up to literals[starts[i + 1]] */
    dlm_lit *literals;
    dlm_rows rows;

    bool weighted;         /* MAX-SAT; set by dlm_formula_make_weighted */
    uint64_t *weights;     /* one per clause if weighted */
    uint64_t total_weight; /* of the soft clauses */
    int decimals;          /* weights are the user's times ten to this power, rounded down */

    dlm_remainder *remainders; /* in no order, and any number for a clause; see weights.h */
    size_t remainder_count;

    size_t starts_capacity, literals_capacity, weights_capacity, remainders_capacity;
    dlm_lit *seen; /* scratch for the longest clause; all zero between calls */
    size_t seen_capacity;
} dlm_formula;

void dlm_formula_release(dlm_formula *formula);

/* `copy` must be empty, and is to be released after a failure too. */
dlm_status dlm_formula_copy(dlm_formula *copy, const dlm_formula *formula);

/* Appends a clause. The weight of a plain formula's clauses is DLM_HARD. Gives DLM_TOO_LARGE past
 * a limit above. After any failure the formula is as it was. */
dlm_status dlm_formula_add(dlm_formula *formula, const dlm_lit *literals, size_t size,
                           uint64_t weight);

/* Appends the clauses in `stream`, each closed by a 0, or after a failure none of them. A soft
 * `weight` makes a plain formula weighted, and its clauses so far stay hard. */
dlm_status dlm_formula_add_all(dlm_formula *formula, const dlm_lit *stream, size_t length,
                               uint64_t weight);

/* Takes back the clauses added since `before`, which is a copy of the structure alone. */
void dlm_formula_roll_back(dlm_formula *formula, const dlm_formula *before);

/* Turns a plain formula into a weighted one whose clauses so far all have `weight`. */
dlm_status dlm_formula_make_weighted(dlm_formula *formula, uint64_t weight);

/* Whether `values` satisfies all that is hard; `cost` gets the weight of the false soft clauses. */
bool dlm_formula_evaluate(const dlm_formula *formula, const dlm_value *values, uint64_t *cost);

static inline const dlm_lit *dlm_clause_begin(const dlm_formula *formula, uint32_t clause) {
    DLM_ASSERT(clause < formula->clauses);
    return formula->literals + formula->starts[clause];
}

static inline const dlm_lit *dlm_clause_end(const dlm_formula *formula, uint32_t clause) {
    DLM_ASSERT(clause < formula->clauses);
    return formula->literals + formula->starts[clause + 1];
}

static inline uint32_t dlm_clause_size(const dlm_formula *formula, uint32_t clause) {
    DLM_ASSERT(clause < formula->clauses);
    DLM_ASSERT(formula->starts[clause] <= formula->starts[clause + 1]);
    return formula->starts[clause + 1] - formula->starts[clause];
}

static inline uint32_t dlm_literal_count(const dlm_formula *formula) {
    return formula->clauses ? formula->starts[formula->clauses] : 0;
}

static inline uint64_t dlm_clause_weight(const dlm_formula *formula, uint32_t clause) {
    DLM_ASSERT(clause < formula->clauses);
    return formula->weighted ? formula->weights[clause] : DLM_HARD;
}

static inline bool dlm_is_tautology(const dlm_formula *formula, uint32_t clause) {
    const dlm_lit *literals = dlm_clause_begin(formula, clause);
    return dlm_clause_size(formula, clause) == 2 && literals[0] == dlm_not(literals[1]);
}

/* The literal stored `distance` places after this one, or the last. A pass over all clauses uses
 * it to fetch ahead what belongs to variables, which on a large formula is never in the cache. */
static inline dlm_lit dlm_literal_ahead(const dlm_formula *formula, const dlm_lit *literal,
                                        size_t distance) {
    const size_t left = (size_t)(formula->literals + formula->starts[formula->clauses] - literal);
    DLM_ASSERT(left > 0);
    return literal[distance < left ? distance : left - 1];
}

bool dlm_clause_holds(const dlm_formula *formula, uint32_t clause, const dlm_value *values);
bool dlm_rows_hold(const dlm_rows *rows, const dlm_value *values);

/* Declares `literal` and runs the statement that follows for each one in the clause.
 * `literal_at`, by whichever name, is where it is stored. */
#define DLM_EACH_LITERAL(literal, formula, clause)                                                 \
    for (dlm_lit literal, *literal##_at = (formula)->literals + (formula)->starts[clause],         \
                          *literal##_end = (formula)->literals + (formula)->starts[(clause) + 1];  \
         literal##_at != literal##_end && (literal = *literal##_at, true); literal##_at++)

#endif
