/* The matrix view of a model, in floating point. The caller owns the arrays. */
#ifndef DLM_MATRIX_H
#define DLM_MATRIX_H

#include <stdint.h>

/* Line i of a sparse matrix has its entries from starts[i] up to starts[i + 1]. */
typedef struct {
    const int32_t *starts, *indices;
    const double *values;
    int32_t count;
} dlm_lines;

typedef enum { DLM_LOW, DLM_HIGH } dlm_end;

/* A row applies only if its conditions hold. A condition is 1 for a column that must be 1, and -1
 * for one that must be 0. The last row is the objective, and has no limits. */
typedef struct {
    dlm_lines rows, columns;
    dlm_lines conditions, switches; /* the same entries, by row and by column */
    const double *limits[2];        /* of each row's sum */
    const double *bounds[2];        /* of each column */
    const uint8_t *is_whole;
} dlm_matrix;

static inline int32_t dlm_cost_row(const dlm_matrix *matrix) {
    return matrix->rows.count - 1;
}

static inline int32_t dlm_line_size(const dlm_lines *lines, int32_t line) {
    return lines->starts[line + 1] - lines->starts[line];
}

/* Declares `at` and runs the statement that follows for each entry of the line. */
#define DLM_EACH_ENTRY(at, lines, line)                                                            \
    for (int32_t at = (lines).starts[line], at##_end = (lines).starts[(line) + 1]; at < at##_end;  \
         at++)

#endif
