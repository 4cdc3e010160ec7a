/* What the parts of the OPB reader share.
 *
 *   reader.c      cuts the text into words, and judges the file as a whole
 *   words.c       turns words into tokens, and refuses those that have two readings
 *   grammar.c     puts statements together from the tokens
 *   statements.c  stores each statement, in the formula or in the notes */
#ifndef DLM_OPB_STATE_H
#define DLM_OPB_STATE_H

#include "formats/dimacs/state.h"
#include "formats/opb/reader.h"

typedef enum {
    DLM_TOKEN_NUMBER,
    DLM_TOKEN_NAME,
    DLM_TOKEN_PIECE,  /* a name that was cut from a word such as a-b, and may be a part of one */
    DLM_TOKEN_LABEL,  /* a name before a colon, or VeriPB's @name */
    DLM_TOKEN_WEIGHT, /* what stands between [ and ] */
    DLM_TOKEN_RELATION,
    DLM_TOKEN_SYMBOL, /* one of + - ~ * ; */
} dlm_token;

typedef enum {
    DLM_BEFORE_STATEMENT,
    DLM_BEFORE_TERM,
    DLM_AFTER_SIGN,
    DLM_AFTER_COEFFICIENT,
    DLM_BEFORE_NAME, /* after a * or a ~ */
    DLM_AFTER_NAME,
    DLM_BEFORE_BOUND,
    DLM_AFTER_BOUND,
} dlm_opb_place;

struct dlm_opb_reader {
    bool force, keeps_lines;
    dlm_opb_notes notes;
    dlm_formula formula;

    uint64_t line;
    bool line_has_tokens, after_return, in_comment, in_weight;
    bool word_is_relation, word_is_complete; /* a complete name waits to see if a colon follows */
    size_t word_length;
    char word[DLM_LONGEST_WORD + 1]; /* in a comment, its beginning */
    bool has_comments, has_header;
    uint64_t declared_variables, declared_constraints;

    /* Evidence on how the file spells things. */
    bool has_bare_terms;     /* without a coefficient, which VeriPB does not allow */
    bool has_veripb_marks;   /* an @label or a list of preserved variables */
    bool closes_constraints; /* with a ';' */
    bool has_at_variables;   /* names that begin with @ */
    uint64_t at_label_line;  /* of the last @label */
    struct {
        uint64_t line;
        char text[64];
    } exponent; /* the objective's first constant that has one, such as 3e1 */

    dlm_opb_place place;
    dlm_opb_statement statement; /* the one in progress; its factors are the notes' last */
    uint64_t token_line;
    uint64_t constraints;
    bool has_objective;
    bool is_plain;     /* so far the statement is linear, with whole numbers */
    bool in_preserved; /* so far it is "preserved:" and names */
    bool in_top;       /* it is "soft:" */

    /* The term or the bound in progress. */
    dlm_opb_number magnitude;
    bool has_coefficient, negative, negated, joins;

    size_t comment_label; /* from a comment "* label: ...", for the next statement */
    size_t statements_capacity, factors_capacity, labels_capacity;
    dlm_term *terms;
    dlm_lit *clause;
    size_t terms_capacity, clause_capacity;
};

/* Gives DLM_INVALID. */
DLM_PRINTF(3) dlm_status dlm_opb_refuse(dlm_opb_reader *, uint64_t line, const char *format, ...);

/* Whether the next token would be the first of a statement. */
static inline bool dlm_opb_between_statements(const dlm_opb_reader *reader) {
    return reader->place == DLM_BEFORE_STATEMENT ||
           (reader->place == DLM_AFTER_BOUND && reader->line > reader->token_line);
}

static inline bool dlm_begins_number(const char *word) {
    return (word[0] >= '0' && word[0] <= '9') || word[0] == '.';
}

/* Reads a word that is no label, and may change it. `next` is the byte that follows, past blanks.
 */
dlm_status dlm_opb_read_word(dlm_opb_reader *reader, char *word, char next);

/* At the end of the file, refuses it if a word has turned out to have two readings. */
dlm_status dlm_opb_judge_words(dlm_opb_reader *reader);

/* Keeps the text, and gives `label` its start in the notes, plus 1. */
dlm_status dlm_opb_keep_label(dlm_opb_reader *reader, const char *text, size_t *label);

/* Stores the statement in progress, which is whole. */
dlm_status dlm_opb_end_statement(dlm_opb_reader *reader);

dlm_status dlm_opb_read_token(dlm_opb_reader *reader, dlm_token kind, const char *text);

#endif
