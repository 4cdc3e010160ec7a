/* What the parts of the OPB reader share.
 *
 *   opb.c          cuts the text into tokens, and judges the file as a whole
 *   opb_grammar.c  builds the objective and the constraints from the tokens */
#ifndef DLM_OPB_STATE_H
#define DLM_OPB_STATE_H

#include "sat/linear/opb.h"
#include "sat/reader_state.h"

typedef enum {
    DLM_TOKEN_NUMBER,
    DLM_TOKEN_NAME,
    DLM_TOKEN_LABEL, /* a name before a colon */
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
    uint64_t declared_variables, declared_constraints;

    dlm_opb_place place;
    uint64_t statement_line, token_line; /* of the statement's first token, and of its last */
    uint64_t constraints;
    bool in_objective;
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

dlm_status dlm_opb_read_token(dlm_opb_reader *reader, dlm_token kind, const char *text);

#endif
