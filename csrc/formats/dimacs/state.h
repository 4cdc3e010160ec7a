/* What the parts of the reader share.
 *
 *   reader.c    cuts the text into words and lines
 *   grammar.c   decides what each word is
 *   format.c    reads the header, or works out the format without one
 *   clauses.c   builds clauses and their weights
 *   rows.c      builds cardinality and linear constraints
 *   end.c       judges the file as a whole
 *   messages.c  keeps the error and the warnings */
#ifndef DLM_READER_STATE_H
#define DLM_READER_STATE_H

#include "common/memory.h"
#include "formats/dimacs/reader.h"
#include "formats/notation.h"
#include "model/numbers/decimal.h"

#define DLM_LONGEST_WORD 1400 /* any double, with all its digits and no exponent */
#define DLM_LONGEST_QUOTE 64

typedef enum {
    DLM_FORMAT_UNKNOWN, /* only comments and titles so far */
    DLM_FORMAT_EITHER,  /* no header, and CNF or WCNF would fit; kept as WCNF meanwhile */
    DLM_FORMAT_CNF,
    DLM_FORMAT_WCNF,
    DLM_FORMAT_RESENDE, /* "variables clauses", then "size weight literals" with no closing 0 */
} dlm_format;

typedef enum {
    DLM_EXPECT_START,
    DLM_EXPECT_FORMAT_NAME,
    DLM_EXPECT_VARIABLE_COUNT,
    DLM_EXPECT_CLAUSE_COUNT,
    DLM_EXPECT_TOP,
    DLM_EXPECT_HEADER_END,
    DLM_EXPECT_SIZE,
    DLM_EXPECT_WEIGHT,
    DLM_EXPECT_LITERAL,
    DLM_EXPECT_COUNTED_LITERAL,
    DLM_EXPECT_TRAILER, /* SATLIB's files end in "%" and a 0 that is no clause */
    DLM_EXPECT_DEGREE,  /* after KNF's "k" */
    DLM_EXPECT_ROW_LITERAL,
    DLM_EXPECT_TERM,
    DLM_EXPECT_BOUND,
    DLM_EXPECT_ROW_END, /* a 0 may follow the bound */
} dlm_expectation;

typedef enum {
    DLM_WARN_TITLE,
    DLM_WARN_NO_HEADER,
    DLM_WARN_WRAPPED,
    DLM_WARN_UNCLOSED,
    DLM_WARN_CLAUSE_COUNT,
    DLM_WARN_VARIABLE_COUNT,
    DLM_WARN_TOP,
    DLM_WARNING_KINDS,
} dlm_warning_kind;

struct dlm_reader {
    dlm_suffix suffix;
    bool force;
    dlm_budget *budget; /* of the call in progress */

    uint64_t line;
    uint64_t words_on_line; /* before the current one */
    bool has_text;
    bool after_return; /* the last byte was CR, so LF ends no further line */
    bool skipping;     /* the rest of the line */
    size_t word_length;
    char whole_word[DLM_LONGEST_WORD + sizeof "..."];
    char word[DLM_LONGEST_QUOTE + sizeof "..."]; /* as messages quote it */

    dlm_format format;
    dlm_expectation expects;
    uint64_t first_line; /* of the header, or else of the first clause */
    bool has_counts;     /* from a header of either kind */
    uint64_t declared_variables, declared_clauses;
    bool has_top;
    dlm_decimal top;
    char top_word[DLM_LONGEST_WORD + sizeof "..."]; /* holds its digits */

    uint64_t title_line; /* of the first one, or 0 */
    char title_word[DLM_LONGEST_QUOTE + sizeof "..."];
    uint64_t above_top_line; /* of the first weight that is more than top, or 0 */
    uint64_t wrapped_line;   /* the first that ends inside a clause, or 0 */

    dlm_formula formula;
    dlm_lit *clause;
    size_t size, capacity;
    uint64_t weight;
    uint64_t counted_size; /* what a clause in Resende's format announced */

    dlm_term *terms;
    size_t term_count, term_capacity;
    dlm_relation relation;
    int64_t bound;

    dlm_message error;
    dlm_message warnings[DLM_WARNING_KINDS];
};

#define DLM_PRINTF(position) __attribute__((format(printf, position, position + 1)))

/* messages.c. The first two give DLM_INVALID. */
DLM_PRINTF(2) dlm_status dlm_refuse_line(dlm_reader *reader, const char *format, ...);
DLM_PRINTF(3) dlm_status dlm_refuse_at(dlm_reader *reader, uint64_t line, const char *format, ...);
DLM_PRINTF(4)
void dlm_warn_at(dlm_reader *reader, dlm_warning_kind kind, uint64_t line, const char *format, ...);

/* grammar.c */
dlm_status dlm_read_word(dlm_reader *reader);
dlm_status dlm_read_line_end(dlm_reader *reader);

/* format.c */
bool dlm_word_is(const dlm_reader *reader, const char *lower_case);
bool dlm_in_header(const dlm_reader *reader);
dlm_status dlm_begin_header(dlm_reader *reader);
dlm_status dlm_read_header_word(dlm_reader *reader);
dlm_status dlm_end_header(dlm_reader *reader);
dlm_status dlm_begin_without_header(dlm_reader *reader);
dlm_status dlm_infer_from_first_number(dlm_reader *reader, const dlm_decimal *number);
dlm_status dlm_infer_from_line_end(dlm_reader *reader);
dlm_status dlm_settle_on_cnf(dlm_reader *reader);

/* clauses.c */
dlm_status dlm_read_size(dlm_reader *reader, const dlm_decimal *number);
dlm_status dlm_read_weight(dlm_reader *reader, const dlm_decimal *number);
dlm_status dlm_read_literal(dlm_reader *reader, const dlm_decimal *number);
dlm_status dlm_close_clause(dlm_reader *reader);
bool dlm_clause_is_open(const dlm_reader *reader);

/* rows.c */
bool dlm_begins_row(const dlm_reader *reader);
dlm_status dlm_begin_row(dlm_reader *reader);
bool dlm_row_is_open(const dlm_reader *reader);
dlm_status dlm_read_row_word(dlm_reader *reader);
bool dlm_ends_row(dlm_reader *reader); /* leaves a row that is complete; true if by this word */

/* end.c */
dlm_status dlm_judge_file(dlm_reader *reader, bool ended_mid_line);

/* Takes the next item of a clause that a 0 closes. */
static inline dlm_status dlm_push_literal(dlm_reader *reader, dlm_var variable, bool negated) {
    if (!variable)
        return dlm_close_clause(reader);
    DLM_TRY(DLM_RESERVE(reader->clause, reader->capacity, reader->size + 1));
    reader->clause[reader->size++] = dlm_lit_of(variable, negated);
    return DLM_OK;
}

#endif
