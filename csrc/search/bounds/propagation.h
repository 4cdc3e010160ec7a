/* Narrows the bounds of a matrix's columns by its rows, and dives by fixing one after another.
 *
 * The least and greatest sum of each row are kept up to date only to tell which rows are worth a
 * visit. A visit computes them anew and allows for rounding, so no solution is ever ruled out. */
#ifndef DLM_BOUNDS_PROPAGATION_H
#define DLM_BOUNDS_PROPAGATION_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/status.h"

/* Line i of a matrix has its entries from starts[i] up to starts[i + 1]. */
typedef struct {
    const int32_t *starts, *indices;
    const double *values;
    int32_t count;
} dlm_lines;

/* A sum without its infinite terms, and how many of those there are. */
typedef struct {
    double sum;
    int32_t infinite;
} dlm_extreme;

typedef struct {
    dlm_extreme least, most;
    double widest; /* no term can change by more than this */
    bool is_queued;
} dlm_activity;

typedef struct {
    double lower, upper; /* before the change */
    int32_t column;
} dlm_old_bounds;

/* Starts as all zeros but for the first group, whose arrays the caller owns. */
typedef struct {
    dlm_lines rows, columns;
    const double *least, *most; /* of each row's sum */
    const uint8_t *is_whole;
    double *lower, *upper;

    dlm_activity *activities;
    int32_t *queue; /* a ring of rows */
    size_t queue_start, queue_size;
    dlm_old_bounds *trail;
    size_t trail_size, trail_capacity;
    uint8_t *is_counted; /* by column: it is in the order of the dive */
    size_t free_count;   /* of those */
    bool has_failed;
    uint64_t work;
} dlm_narrower;

/* Narrows the bounds for good. Then `has_failed` says that there is no solution. */
dlm_status dlm_narrower_init(dlm_narrower *narrower);
void dlm_narrower_release(dlm_narrower *narrower);

/* Starts over, and fixes these whole columns in order, each as near its target as it can be, until
 * at most `left` of them are free. Gives DLM_STOPPED if it finds no way there within the work. */
dlm_status dlm_narrower_dive(dlm_narrower *narrower, const int32_t *order, const double *targets,
                             size_t count, size_t left, uint64_t work);

#endif
