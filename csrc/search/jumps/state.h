/* The state of the Lagrangian search over integers and reals.
 *
 * A row that applies and is broken pays its multiplier for being broken, and a hundredth of
 * that for each mean coefficient by which it is missed. The miss counts for so little because its
 * scale says nothing: a big-M row has to compete with one whose values are large. The cost is
 * charged at a multiplier of its own.
 *
 * Only the rows' sums are kept up to date. Gains are worked out when a column is looked at, so a
 * move costs nothing for the length of its rows, and a multiplier changes in constant time. */
#ifndef DLM_JUMP_STATE_H
#define DLM_JUMP_STATE_H

#include <stdbool.h>

#include "common/random.h"
#include "common/status.h"
#include "model/matrix.h"

#define DLM_ROW_TOLERANCE 5e-8

typedef struct {
    double sum, least, most;
    double multiplier;
    double slope;     /* the penalty for each unit of a miss, at a multiplier of 1 */
    int32_t excuses;  /* its false conditions */
    int32_t position; /* among the broken rows, or -1 */
} dlm_jump_row;

typedef struct {
    double value, cost;
    uint64_t tabu_until[2]; /* for a move towards each end, on the count of iterations */
    bool in_trail;
} dlm_jump_column;

/* The point with the fewest broken rows, and of those the least cost. It differs from the current
 * one only in the columns of the trail. */
typedef struct {
    double *values, cost;
    int32_t *trail, trail_size;
    int32_t broken_count;
} dlm_jump_best;

/* Starts as all zeros but for `matrix`, whose bounds are finite, and `random`. */
typedef struct {
    dlm_matrix matrix;
    dlm_jump_row *rows;
    dlm_jump_column *columns;
    int32_t *broken, broken_count;
    double cost, cost_multiplier;

    dlm_jump_best best;

    dlm_random random;
    uint64_t moves, iterations, work;
} dlm_jump_state;

/* Then dlm_jump_assign is due. */
dlm_status dlm_jump_init(dlm_jump_state *state);
void dlm_jump_release(dlm_jump_state *state);

/* Moves to this point, which becomes the best. The multipliers stay. */
void dlm_jump_assign(dlm_jump_state *state, const double *values);

/* Adds up the sums anew, since each move leaves a rounding error in them. */
void dlm_jump_recount(dlm_jump_state *state);

void dlm_jump_set(dlm_jump_state *state, int32_t column, double value);

/* The Lagrangian, from the columns' values alone. It is for checks. */
double dlm_jump_lagrangian(const dlm_jump_state *state);

/* Makes the current point the best if it is better. Tells whether it was. */
bool dlm_jump_record(dlm_jump_state *state);

static inline double dlm_miss(const dlm_jump_row *row, double sum) {
    const double lack = row->least - sum, excess = sum - row->most;
    return lack > excess ? lack : excess;
}

/* As if it applied. */
static inline double dlm_jump_penalty(const dlm_jump_row *row, double sum) {
    const double miss = dlm_miss(row, sum);
    return miss > DLM_ROW_TOLERANCE ? row->multiplier * (1 + row->slope * miss) : 0;
}

static inline bool dlm_condition_holds(double condition, double value) {
    return (condition > 0) == (value > 0.5);
}

#endif
