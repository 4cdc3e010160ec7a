/* A point that probes its neighbours, and then moves to one or stays.
 *
 * On formulas a probe runs only the instructions that depend on the moved variables, and touches
 * only the values that hold them. Other kernels are evaluated whole, and touch every value. */
#ifndef DLM_CURSOR_H
#define DLM_CURSOR_H

#include "nonlinear/point.h"

/* New values for one variable, or for two different ones. */
typedef struct {
    size_t count;
    size_t variables[2];
    double values[2];
} dlm_move;

static inline dlm_move dlm_single_move(size_t variable, double value) {
    return (dlm_move){1, {variable}, {value}};
}

typedef struct {
    dlm_run *run;
    dlm_point point;

    /* Of the last probe. `trial` differs from the point's values only where it was touched. */
    double *trial;
    dlm_indices touched;
    dlm_move way_back;
    bool was_whole;
    double *overwritten; /* slots, in the order in which they were */
    size_t overwritten_count;

    dlm_move marked;
    double *marked_values;

    /* A neighbour can be a new best point only if no violation is above the bar. */
    double bar;
    size_t above_bar, trial_above_bar;
    uint64_t next_offer;

    uint32_t *every_value, *united;
} dlm_cursor;

/* The cursor moves `point` itself. It is usable unless the arena has failed, once it is placed. */
dlm_cursor dlm_cursor_on(dlm_run *run, dlm_arena *arena, dlm_point point);

/* Takes up the point, whose values are known. Call it after anything else has changed the point
 * or has evaluated through the run. */
void dlm_cursor_place(dlm_cursor *cursor);

/* Probes a neighbour. Returns as dlm_probe does; either way, keep or undo it next. */
bool dlm_cursor_probe(dlm_cursor *cursor, dlm_move move);

/* By how much the probe raised the Lagrangian. From one rejected point to another it is NaN. */
double dlm_cursor_rise(const dlm_cursor *cursor);

void dlm_cursor_keep(dlm_cursor *cursor);
void dlm_cursor_undo(dlm_cursor *cursor);

/* Remembers the probe, so that it can be recalled without an evaluation. Keep it after that. */
void dlm_cursor_mark(dlm_cursor *cursor);
void dlm_cursor_recall(dlm_cursor *cursor);

#endif
