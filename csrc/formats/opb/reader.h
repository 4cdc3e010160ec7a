/* A streaming reader of OPB and WBO, which docs/linear.md describes. It is used as that of DIMACS.
 *
 * Hard linear constraints with whole numbers go straight into the formula. All other
 * statements are handed to the caller as they were written.
 */
#ifndef DLM_OPB_H
#define DLM_OPB_H

#include "formats/dimacs/reader.h"
#include "formats/names.h"
#include "formats/notation.h"
#include "model/rows.h"

typedef struct dlm_opb_reader dlm_opb_reader;

/* `digits` times ten to the `exponent`, which is 0 for a whole number that fits. */
typedef struct {
    int64_t digits;
    int exponent;
} dlm_opb_number;

/* A term, or if it `joins` the one before, one more literal of that product. Its variable is a
 * place among the names. A constant has the literal 0. */
typedef struct {
    dlm_opb_number coefficient;
    dlm_lit literal;
    bool joins;
} dlm_opb_factor;

typedef enum {
    DLM_OPB_CLAUSE, /* this and the next are in the formula already, as number `first` */
    DLM_OPB_ROW,
    DLM_OPB_HARD, /* this and the next two have `size` factors from number `first` on */
    DLM_OPB_SOFT,
    DLM_OPB_OBJECTIVE,
} dlm_opb_kind;

typedef struct {
    dlm_opb_kind kind;
    uint64_t line;
    size_t label; /* its start in the notes' `labels`, plus 1; or 0 */
    size_t first, size;
    dlm_relation relation;
    dlm_opb_number bound, weight;
} dlm_opb_statement;

/* What a file says beyond its formula. */
typedef struct {
    bool maximises;
    bool unsupported; /* the error is about valid OPB that dlmsat cannot solve */
    bool is_wbo, has_top;
    dlm_opb_number top; /* a solution costs less than this */
    dlm_names names;

    /* Those that are not in the formula, or have a label, or whose lines were asked for. */
    dlm_opb_statement *statements;
    dlm_opb_factor *factors;
    char *labels;
    size_t statement_count, factor_count, labels_size;

    dlm_message error, warning; /* with no text if there is none */
} dlm_opb_notes;

dlm_opb_reader *dlm_opb_new(bool force, bool keeps_lines);
void dlm_opb_free(dlm_opb_reader *reader);
dlm_status dlm_opb_feed(dlm_opb_reader *reader, const char *text, size_t size);
dlm_status dlm_opb_finish(dlm_opb_reader *reader, dlm_formula *formula);
const dlm_opb_notes *dlm_opb_notes_of(const dlm_opb_reader *reader);

#endif
