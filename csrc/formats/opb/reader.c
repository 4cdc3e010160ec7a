/* Cuts the text into words, which need no spaces between them, and judges the file as a whole. */
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "formats/opb/state.h"

#define LABEL_COMMENT " label: "
#define CUT_SHORT "found %" PRIu64 " of %" PRIu64 " constraints; the file may be cut short"
#define OPEN_END "no ';' closes the last constraint, so it may be cut short"

typedef enum { LETTER, BLANK, LINE_END, SYMBOL, RELATION, COLON } byte_class;

static const uint8_t classes[256] = {
    [' '] = BLANK,    ['\t'] = BLANK,    ['\v'] = BLANK,    ['\f'] = BLANK,   ['\x1a'] = BLANK,
    [':'] = COLON,    ['\n'] = LINE_END, ['\r'] = LINE_END, ['+'] = SYMBOL,   ['-'] = SYMBOL,
    ['~'] = SYMBOL,   ['*'] = SYMBOL,    [';'] = SYMBOL,    ['<'] = RELATION, ['>'] = RELATION,
    ['='] = RELATION, ['!'] = RELATION,
};

dlm_opb_reader *dlm_opb_new(bool force, bool keeps_lines) {
    dlm_opb_reader *reader = malloc(sizeof *reader);
    if (reader)
        *reader = (dlm_opb_reader){.force = force, .keeps_lines = keeps_lines, .line = 1};
    return reader;
}

void dlm_opb_free(dlm_opb_reader *reader) {
    if (!reader)
        return;
    dlm_names_release(&reader->notes.names);
    dlm_formula_release(&reader->formula);
    free(reader->notes.statements);
    free(reader->notes.factors);
    free(reader->notes.labels);
    free(reader->terms);
    free(reader->clause);
    free(reader);
}

const dlm_opb_notes *dlm_opb_notes_of(const dlm_opb_reader *reader) {
    return &reader->notes;
}

dlm_status dlm_opb_refuse(dlm_opb_reader *reader, uint64_t line, const char *format, ...) {
    va_list values;
    va_start(values, format);
    reader->notes.error.line = line;
    vsnprintf(reader->notes.error.text, sizeof reader->notes.error.text, format, values);
    va_end(values);
    return DLM_INVALID;
}

/* `next` is the byte that has ended the word. */
static dlm_status end_word(dlm_opb_reader *reader, char next) {
    if (!reader->word_length)
        return DLM_OK;
    reader->word[reader->word_length] = '\0';
    reader->word_length = 0;
    reader->word_is_complete = false;
    dlm_relation relation;
    if (reader->word_is_relation ||
        ((reader->word[0] & 0x80) && dlm_relation_parse(reader->word, &relation)))
        return dlm_opb_read_token(reader, DLM_TOKEN_RELATION, reader->word);
    if (next == ':')
        return dlm_opb_read_token(reader, DLM_TOKEN_LABEL, reader->word);
    return dlm_opb_read_word(reader, reader->word, next);
}

static dlm_status extend_word(dlm_opb_reader *reader, char byte, bool is_relation) {
    if (reader->word_is_complete || reader->word_is_relation != is_relation)
        DLM_TRY(end_word(reader, byte));
    if (reader->word_length == DLM_LONGEST_WORD)
        return dlm_opb_refuse(reader, reader->line, "'%.40s...' passes the limit of %d characters",
                              reader->word, DLM_LONGEST_WORD);
    reader->word[reader->word_length++] = byte;
    reader->word_is_relation = is_relation;
    reader->line_has_tokens = true;
    return DLM_OK;
}

static uint64_t count_after(const char *comment, const char *key) {
    const char *found = strstr(comment, key);
    return found ? strtoull(found + strlen(key), NULL, 10) : 0;
}

/* The header is a comment before the first statement. */
static dlm_status end_comment(dlm_opb_reader *reader) {
    reader->word[reader->word_length] = '\0';
    reader->word_length = 0;
    reader->in_comment = false;
    reader->has_comments = true;
    if (!strncmp(reader->word, LABEL_COMMENT, strlen(LABEL_COMMENT)))
        return dlm_opb_keep_label(reader, reader->word + strlen(LABEL_COMMENT),
                                  &reader->comment_label);
    if (reader->statement.line || reader->declared_variables || reader->declared_constraints)
        return DLM_OK;
    reader->has_header |=
        strstr(reader->word, "#variable=") || strstr(reader->word, "#constraint=");
    reader->declared_variables = count_after(reader->word, "#variable=");
    reader->declared_constraints = count_after(reader->word, "#constraint=");
    if (reader->declared_variables > DLM_MAX_VARIABLES)
        return dlm_opb_refuse(reader, reader->line,
                              "the header passes the limit of %" PRIu32 " variables",
                              DLM_MAX_VARIABLES);
    return DLM_OK;
}

static dlm_status end_line(dlm_opb_reader *reader) {
    if (reader->in_weight)
        return dlm_opb_refuse(reader, reader->line, "no ']' closes the weight");
    DLM_TRY(reader->in_comment ? end_comment(reader) : end_word(reader, '\n'));
    reader->line++;
    reader->line_has_tokens = false;
    return DLM_OK;
}

/* A sign belongs to the word in an exponent such as 1e+6. After a name, a '-' may be a hyphen. */
static bool continues_word(dlm_opb_reader *reader, char sign) {
    const char *word = reader->word;
    const size_t length = reader->word_length;
    if (!length || reader->word_is_complete || reader->word_is_relation)
        return false;
    reader->word[length] = '\0';
    const size_t digits = strspn(word, "0123456789.");
    dlm_decimal number;
    dlm_relation relation;
    if (digits && digits == length - 1 && strchr("eE", word[digits]))
        return true;
    return sign == '-' && digits < length && !dlm_decimal_parse(word, &number) &&
           !dlm_relation_parse(word, &relation);
}

static dlm_status read_symbol(dlm_opb_reader *reader, char byte) {
    if ((byte == '+' || byte == '-') && continues_word(reader, byte))
        return extend_word(reader, byte, false);
    DLM_TRY(end_word(reader, byte));
    if (byte == '*' && (!reader->line_has_tokens || reader->place == DLM_BEFORE_STATEMENT)) {
        reader->in_comment = true;
        return DLM_OK;
    }
    reader->line_has_tokens = true;
    return dlm_opb_read_token(reader, DLM_TOKEN_SYMBOL, (const char[]){byte, '\0'});
}

/* WBO's weights, such as [5], may have blanks inside their brackets. */
static dlm_status read_weight_byte(dlm_opb_reader *reader, char byte, byte_class class) {
    if (class == BLANK && (!reader->word_length || reader->word_is_complete))
        return DLM_OK;
    if (byte != ']' && reader->word_length < DLM_LONGEST_WORD) {
        reader->word_is_complete = class == BLANK;
        reader->word[reader->word_length++] = byte ? byte : '?';
        return DLM_OK;
    }
    reader->word[reader->word_length - reader->word_is_complete] = '\0';
    reader->word_length = 0;
    reader->in_weight = reader->word_is_complete = false;
    return dlm_opb_read_token(reader, DLM_TOKEN_WEIGHT, reader->word);
}

static dlm_status read_byte(dlm_opb_reader *reader, char byte) {
    const byte_class class = classes[(unsigned char)byte];
    const bool after_return = reader->after_return;
    reader->after_return = byte == '\r';
    if (class == LINE_END)
        return byte == '\n' && after_return ? DLM_OK : end_line(reader);
    if (reader->in_comment) {
        if (reader->word_length < DLM_LONGEST_WORD)
            reader->word[reader->word_length++] = byte;
        return DLM_OK;
    }
    if (reader->in_weight)
        return read_weight_byte(reader, byte, class);
    if (byte == '[' && (!reader->word_length || reader->word_is_complete)) {
        DLM_TRY(end_word(reader, byte));
        reader->in_weight = reader->line_has_tokens = true;
        return DLM_OK;
    }
    switch (class) {
    case BLANK:
        reader->word_is_complete = reader->word_length;
        return DLM_OK;
    case SYMBOL:
        return read_symbol(reader, byte);
    case COLON:
        if (!reader->word_length || reader->word_is_relation || dlm_begins_number(reader->word))
            return dlm_opb_refuse(reader, reader->line, "a ':' that follows no name");
        return end_word(reader, byte);
    default:
        if ((unsigned char)byte < ' ')
            return dlm_opb_refuse(reader, reader->line,
                                  "the control character 0x%02x: this is not plain text", byte);
        if ((byte != '#' && byte != '%') || (reader->word_length && !reader->word_is_complete))
            return extend_word(reader, byte, class == RELATION);
        DLM_TRY(end_word(reader, byte));
        reader->in_comment = true;
        return DLM_OK;
    }
}

dlm_status dlm_opb_feed(dlm_opb_reader *reader, const char *text, size_t size) {
    DLM_ASSERT(!reader->notes.error.text[0]);
    for (size_t i = 0; i < size; i++)
        DLM_TRY(read_byte(reader, text[i]));
    return DLM_OK;
}

static dlm_status judge_count(dlm_opb_reader *reader) {
    const uint64_t found = reader->constraints, declared = reader->declared_constraints;
    dlm_message *warning = &reader->notes.warning;
    if (found < declared && !reader->force)
        return dlm_opb_refuse(reader, 0, CUT_SHORT " (--force goes on)", found, declared);
    if (found < declared)
        snprintf(warning->text, sizeof warning->text, CUT_SHORT, found, declared);
    else if (declared && found > declared)
        snprintf(warning->text, sizeof warning->text,
                 "the header declares %" PRIu64 " constraints, but there are %" PRIu64
                 "; all were read",
                 declared, found);
    else if (!reader->statement.line && !reader->has_comments)
        return dlm_opb_refuse(reader, 0, "the input is empty");
    else if (!reader->statement.line && !reader->has_header)
        *warning = (dlm_message){0, "the input has no header, objective or constraint"};
    return DLM_OK;
}

/* A file that stops within a line may have lost any number of constraints, unless it counts them.
 */
static dlm_status judge_open_end(dlm_opb_reader *reader) {
    if (reader->closes_constraints && !reader->declared_constraints && !reader->force)
        return dlm_opb_refuse(reader, reader->token_line, OPEN_END " (--force goes on)");
    if (!reader->notes.warning.text[0])
        reader->notes.warning = (dlm_message){reader->token_line, OPEN_END};
    return DLM_OK;
}

dlm_status dlm_opb_finish(dlm_opb_reader *reader, dlm_formula *formula) {
    DLM_ASSERT(!formula->clauses && !formula->rows.count);
    const bool ended_mid_line = reader->line_has_tokens;
    DLM_TRY(end_line(reader));
    if (reader->place != DLM_BEFORE_STATEMENT && reader->place != DLM_AFTER_BOUND)
        return dlm_opb_refuse(reader, reader->statement.line, "the file is cut short inside %s",
                              reader->statement.kind == DLM_OPB_OBJECTIVE ? "the objective"
                                                                          : "a constraint");
    DLM_TRY(dlm_opb_judge_words(reader));
    DLM_TRY(judge_count(reader));
    if (reader->place == DLM_AFTER_BOUND && ended_mid_line)
        DLM_TRY(judge_open_end(reader));
    DLM_TRY(dlm_names_settle(&reader->notes.names, &reader->formula));
    if (reader->notes.names.standard && reader->declared_variables > reader->formula.variables)
        reader->formula.variables = (uint32_t)reader->declared_variables;
    *formula = reader->formula;
    reader->formula = (dlm_formula){0};
    return DLM_OK;
}
