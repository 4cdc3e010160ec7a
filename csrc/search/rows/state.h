/* The flip state for linear constraints, in which clauses, hard or soft, are rows as well.
 *
 * The Lagrangian is the cost times one multiplier, plus each hard row's violation times its own
 * (Shang, 1997, section 3.9). A violation is the distance of the row's activity from its bounds,
 * measured in the row's mean coefficient, so that rows of any magnitude compete on equal terms.
 * Each bound of a row has a multiplier of its own, so an equality learns on which side it fails.
 * A row's penalty is rounded to an integer, and a gain is a difference of two penalties. So scores
 * cannot drift, and a flip negates those of its own variable.
 *
 * A row's true terms come before its false ones. A flip visits only the side whose gains change,
 * and a move finds the terms that can repair a row without a search for them.
 *
 * A tight row changes the gains of all its terms with every flip of one. So the longest rows are
 * left out of the scores, and are added when a variable is looked at. */
#ifndef DLM_LINEAR_STATE_H
#define DLM_LINEAR_STATE_H

#include "common/budget.h"
#include "search/clauses/state.h"

#define DLM_PENALTY_UNIT 4096                    /* of a violation by the mean coefficient */
#define DLM_MULTIPLIER_LIMIT (UINT32_C(1) << 18) /* so that no score overflows */
#define DLM_FREE 2 /* in place of the value of a variable that is fixed */

typedef enum { DLM_LONG_ROW, DLM_HARD_ROW, DLM_SOFT_ROW, DLM_ROW_KINDS } dlm_row_kind;

typedef enum { DLM_LACK, DLM_EXCESS, DLM_SIDES } dlm_side_of_row;

typedef struct {
    int64_t activity;
    int64_t least, most;         /* `most` is INT64_MAX if it cannot be passed */
    int64_t largest;             /* coefficient */
    double factors[DLM_SIDES];   /* the penalty for a violation of 1 */
    uint32_t start, middle, end; /* its slots; the false terms begin in the middle */
    uint32_t position;           /* in its list of violated rows */
    dlm_row_kind kind;
    uint32_t multipliers[DLM_SIDES]; /* if it is hard */
    union {
        double scale;    /* if it is hard: the factor for a multiplier of 1 */
        uint64_t weight; /* if it is soft */
    };
} dlm_row_state;

typedef struct {
    int64_t coefficient;
    dlm_lit literal;
    uint32_t occurrence;
} dlm_slot;

typedef struct {
    uint32_t row, slot;
} dlm_row_occurrence;

typedef struct {
    int64_t score;  /* what a flip gains in the hard rows that are not long */
    int64_t saving; /* what it gains in cost, in units of 2 ** `cost_shift` */
    uint64_t flipped_at;
    bool in_improving, in_trail, in_long_row;
} dlm_linear_variable;

/* Starts as all zeros but for `random`. */
typedef struct {
    uint32_t variable_count, row_count, slot_count;
    uint32_t long_count, hard_count; /* rows are ordered by kind; the long ones are hard too */
    dlm_row_state *rows;
    dlm_slot *slots;
    uint32_t *first_occurrence;      /* by variable, and one more */
    dlm_row_occurrence *occurrences; /* a variable's are in the order of their rows */

    dlm_value *values;
    dlm_linear_variable *variables;
    dlm_list violated[DLM_ROW_KINDS];
    uint64_t cost, fixed_cost; /* the second is the part that no flip can save */
    unsigned cost_shift;
    double cost_scale;  /* makes the mean weight worth DLM_PENALTY_UNIT */
    double cost_factor; /* `cost_scale` times the multiplier of the cost */

    /* Variables whose gain, apart from long rows, was positive when it last rose. */
    dlm_list improving;

    /* The assignment with the fewest violated hard rows, and of those the least cost. It differs
     * from `values` only in variables of the trail. */
    struct {
        dlm_value *values;
        dlm_list trail;
        uint32_t violated;
        uint64_t cost;
    } best;

    dlm_random random;
    uint64_t flips, iterations, ascents, work;
} dlm_linear_state;

/* Building */

/* Takes the formula without the variables that are not DLM_FREE in `fixed`. These keep their values
 * for good. The rest of the state is set by the first dlm_linear_assign. */
dlm_status dlm_linear_build(dlm_linear_state *state, const dlm_formula *formula,
                            const dlm_value *fixed, dlm_budget *budget);

void dlm_linear_release(dlm_linear_state *state);

/* Moving */

/* Moves to these values at once, in time linear in the formula. Fixed variables must agree. */
void dlm_linear_assign(dlm_linear_state *state, const dlm_value *values);

void dlm_linear_flip(dlm_linear_state *state, dlm_var variable);

void dlm_set_row_multiplier(dlm_linear_state *state, uint32_t row, dlm_side_of_row side,
                            uint32_t multiplier);

/* Recomputes everything from scratch and tells whether it agrees. */
bool dlm_linear_is_consistent(const dlm_linear_state *state, const dlm_formula *formula);

/* Reading */

static inline uint32_t dlm_violated_count(const dlm_linear_state *state) {
    return state->violated[DLM_LONG_ROW].size + state->violated[DLM_HARD_ROW].size;
}

static inline int64_t dlm_violation(const dlm_row_state *row, int64_t activity) {
    const int64_t lack = row->least > activity ? row->least - activity : 0;
    return activity > row->most ? activity - row->most : lack;
}

static inline int64_t dlm_penalty(const dlm_row_state *row, int64_t activity) {
    return (int64_t)((double)dlm_violation(row, activity) * row->factors[activity > row->most]);
}

/* Leaves the scores as they are, so dlm_linear_assign is due. */
static inline void dlm_put_multiplier(dlm_row_state *row, dlm_side_of_row side,
                                      uint32_t multiplier) {
    row->multipliers[side] = multiplier;
    row->factors[side] = row->scale * multiplier;
}

/* How a flip would change the activity of the row in which this occurrence lies. */
static inline int64_t dlm_activity_change(const dlm_linear_state *state, dlm_row_occurrence at) {
    const dlm_row_state *row = &state->rows[at.row]; /* far likelier in the cache than the slot */
    const int64_t coefficient = row->largest == 1 ? 1 : state->slots[at.slot].coefficient;
    return at.slot < row->middle ? -coefficient : coefficient;
}

static inline int64_t dlm_row_gain(const dlm_row_state *row, int64_t change) {
    return dlm_penalty(row, row->activity) - dlm_penalty(row, row->activity + change);
}

static inline double dlm_kept_gain(const dlm_linear_state *state,
                                   const dlm_linear_variable *record) {
    return (double)record->score + state->cost_factor * (double)record->saving;
}

static inline const dlm_row_occurrence *dlm_row_occurrences(const dlm_linear_state *state,
                                                            dlm_var variable) {
    DLM_ASSERT(1 <= variable && variable <= state->variable_count + 1);
    return state->occurrences + state->first_occurrence[variable];
}

/* Declares `at` and runs the statement that follows for each occurrence of the variable. */
#define DLM_EACH_ROW_OF(at, state, variable)                                                       \
    for (const dlm_row_occurrence *at = dlm_row_occurrences(state, variable),                      \
                                  *at##_end = dlm_row_occurrences(state, (variable) + 1);          \
         at != at##_end; at++)

#endif
