/* What the parts of the OPB reader share.
 *
 *   reader.c   cuts the text into words, and judges the file as a whole
 *   words.c    turns words into tokens, and refuses those that have two readings
 *   grammar.c  builds the objective and the constraints from the tokens */
#ifndef DLM_OPB_STATE_H
#define DLM_OPB_STATE_H

#include "sat/formats/dimacs/state.h"
#include "sat/formats/opb/reader.h"

typedef enum {
    DLM_TOKEN_NUMBER,
    DLM_TOKEN_NAME,
    DLM_TOKEN_PIECE, /* a name that was cut from a word such as a-b, and may be a part of one */
    DLM_TOKEN_LABEL, /* a name before a colon, or VeriPB's @name */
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
    bool force;
    dlm_opb_notes notes;
    dlm_formula formula;

    uint64_t line;
    bool line_has_tokens, after_return, in_comment;
    bool word_is_relation, word_is_complete; /* a complete name waits to see if a colon follows */
    size_t word_length;
    char word[DLM_LONGEST_WORD + 1]; /* in a comment, its beginning */
    bool has_comments, has_header;
    uint64_t declared_variables, declared_constraints;

    /* Evidence on how the file spells things. */
    bool has_bare_terms;    /* without a coefficient, which VeriPB does not allow */
    bool has_veripb_marks;  /* an @label or a list of preserved variables */
    bool has_at_variables;  /* names that begin with @ */
    uint64_t at_label_line; /* of the last @label */
    struct {
        uint64_t line;
        char text[64];
    } exponent; /* the objective's first constant that has one, such as 3e1 */

    dlm_opb_place place;
    uint64_t statement_line, token_line; /* of the statement's first token, and of its last */
    uint64_t constraints;
    bool in_objective;
    bool in_preserved;      /* so far the statement is "preserved:" and names */
    bool has_coefficient;   /* the term in progress */
    bool negative, negated; /* the term or bound in progress, and its literal */
    int64_t magnitude;
    dlm_relation relation;
    dlm_term *terms;
    size_t size, capacity;
    dlm_lit *clause;
    size_t clause_capacity;
};

/* Gives DLM_INVALID. */
DLM_PRINTF(3) dlm_status dlm_opb_refuse(dlm_opb_reader *, uint64_t line, const char *format, ...);

/* Passes on the result of dlm_opb_refuse, and notes that the file is valid all the same. */
static inline dlm_status dlm_opb_unsupported(dlm_opb_reader *reader, dlm_status refusal) {
    reader->notes.unsupported = true;
    return refusal;
}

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

dlm_status dlm_opb_read_token(dlm_opb_reader *reader, dlm_token kind, const char *text);

#endif
