/* A streaming reader of LP and MPS, which docs/programs.md describes. It is used as that of DIMACS.
 *
 * Both formats give the kinds of the variables after the rows. So the rows are kept as they were
 * written, and the caller states them one by one once the text has ended.
 *
 *   lines.c     cuts the text into lines
 *   lp.c mps.c  read a line
 *   program.c   keeps what was read, and hands it to a model */
#ifndef DLM_PROGRAM_H
#define DLM_PROGRAM_H

#include "formats/dimacs/state.h"
#include "formats/names.h"
#include "model/statement.h"

#define DLM_INFINITY ((dlm_number){1, INT16_MAX, false})
#define DLM_ONE ((dlm_number){1, 0, false})

/* A constant if it has no variable, and a product if it has a `factor`. */
typedef struct {
    dlm_wide digits;
    int16_t exponent;
    bool is_cut;
    dlm_var variable, factor;
    uint32_t next; /* in its row, or 0 */
} dlm_program_term;

typedef struct {
    dlm_number lower, upper; /* may be infinite */
    uint64_t line;
    uint32_t label; /* its place among the labels, or 0 */
    uint32_t first, last;
    dlm_lit condition;
    dlm_var bounded; /* unless it is 0, the row says what the bounds of this variable mean */
    dlm_demand demand;
    char kind; /* this and the next two are for MPS */
    bool has_side, has_range;
} dlm_program_row;

typedef struct {
    dlm_number lower, upper;
    uint64_t line; /* of its last bound, or else of its first use */
    bool has_lower, is_integer, is_binary, is_semi;
    bool is_presumed_binary; /* as an integer of MPS is, until it gets a bound */
    bool is_stray;           /* so far, only the BOUNDS of MPS have named it */
} dlm_program_column;

/* Starts as all zeros but for `is_mps`. Columns, rows and terms are counted from 1. */
typedef struct {
    bool is_mps, maximises, has_ended;
    dlm_names names, labels;
    dlm_program_column *columns;
    dlm_program_row *rows;
    dlm_program_term *terms;
    dlm_summand *summands; /* of the last statement */
    uint32_t row_count, term_count;
    uint32_t objective; /* its row, or 0 */

    dlm_message error;
    bool unsupported; /* the error is about a valid file that dlmsat cannot solve */

    uint64_t line;
    char *text; /* the line in progress */
    size_t size;
    bool after_return;
    int section;

    struct {
        int place;
        dlm_number number; /* the coefficient in progress */
        bool negative, at_least, at_most, has_left_limit, has_capitals;
        bool in_brackets, negates_brackets;
        uint32_t terms, before_brackets; /* the row's count so far, and the file's at the last [ */
        dlm_var variable, factor;
    } lp;
    struct {
        bool in_integers, has_sense, has_columns;
        dlm_var column;
        uint32_t row; /* of the quadratic section or the set in progress */
        char set[256], objective[256];
    } mps;

    size_t column_capacity, row_capacity, term_capacity, summand_capacity, text_capacity;
} dlm_program;

void dlm_program_release(dlm_program *program);
dlm_status dlm_program_feed(dlm_program *, const char *text, size_t size, dlm_budget *budget);

/* Ends the text, and gives the variables to the model, which must be empty. */
dlm_status dlm_program_finish(dlm_program *, dlm_model *model, dlm_budget *budget);

/* A row for that model. The statement is valid until the next call. */
dlm_status dlm_program_statement(dlm_program *, const dlm_model *model, uint32_t row,
                                 dlm_statement *statement, dlm_budget *budget);

/* The rest is for the reader's own parts. */

dlm_status dlm_lp_read_line(dlm_program *, char *line, dlm_budget *budget);
dlm_status dlm_mps_read_line(dlm_program *, char *line);
dlm_status dlm_program_state_variables(dlm_program *, dlm_model *model, dlm_budget *budget);

/* Both give DLM_INVALID. */
DLM_PRINTF(2) dlm_status dlm_program_refuse(dlm_program *, const char *format, ...);
dlm_status dlm_program_lacks(dlm_program *, const char *feature);

/* Reads a whole word, which may also be inf or infinity. */
dlm_status dlm_program_number(dlm_program *, const char *word, dlm_number *number);

/* A new name gets a column from 0 to infinity. */
dlm_status dlm_program_variable(dlm_program *, const char *name, dlm_var *variable);

/* The new row has no limits. The label may be NULL. */
dlm_status dlm_program_add_row(dlm_program *, const char *label);
dlm_status dlm_program_add_term(dlm_program *, uint32_t row, dlm_number coefficient,
                                dlm_var variable, dlm_var factor);
void dlm_program_halve(dlm_program_term *term);

/* Whether a row's limit is so far out on the given side that it stands for none. */
bool dlm_is_no_limit(dlm_number limit, bool is_lower);

/* Whatever the locale. */
static inline char dlm_lower_case(char letter) {
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

/* Whether the text begins with the word, which is in lower case, whatever its own case is. */
static inline bool dlm_begins_with(const char *text, const char *word) {
    for (; *word; text++, word++)
        if (dlm_lower_case(*text) != *word)
            return false;
    return true;
}

#endif
