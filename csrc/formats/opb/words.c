/* Turns words into tokens. Two dialects meet here: people write sums such as 3a-2b, and VeriPB
 * allows names such as ann-mon and labels such as @need.
 *
 * The text is read once, so each word gets its likelier reading at once. At the end of the file,
 * the set of all names shows whether the other reading was possible too. That is an error. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "formats/opb/state.h"

#define TWO_READINGS "'%.64s' has two readings: "
#define USE_SPACES "put spaces around a minus sign, or rename the variable"

static bool begins_literal(char byte) {
    return byte == '~' || byte == '_' || (byte & 0x80) ||
           ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z');
}

static dlm_status read_name(dlm_opb_reader *reader, const char *name, dlm_token kind) {
    if (name[0] != '@')
        return dlm_opb_read_token(reader, kind, name);
    if (dlm_opb_between_statements(reader) && !reader->has_at_variables) {
        reader->at_label_line = reader->line;
        reader->has_veripb_marks = true;
        return dlm_opb_read_token(reader, DLM_TOKEN_LABEL, name);
    }
    if (reader->at_label_line)
        return dlm_opb_refuse(reader, reader->line,
                              "'%.64s' stands where a variable would, but on line %" PRIu64
                              " a word with @ was read as a label; rename the variables",
                              name, reader->at_label_line);
    reader->has_at_variables = true;
    return dlm_opb_read_token(reader, kind, name);
}

/* Reads a number, a name, or both as in "3x1". */
static dlm_status read_piece(dlm_opb_reader *reader, char *piece, dlm_token name_kind) {
    if (!dlm_begins_number(piece))
        return read_name(reader, piece, name_kind);
    char *rest = piece;
    while (dlm_begins_number(rest))
        rest++;
    dlm_decimal number;
    const char first = *rest;
    if (!first || first == ',' || dlm_decimal_parse(piece, &number))
        return dlm_opb_read_token(reader, DLM_TOKEN_NUMBER, piece);
    *rest = '\0';
    DLM_TRY(dlm_opb_read_token(reader, DLM_TOKEN_NUMBER, piece));
    *rest = first;
    return read_name(reader, rest, name_kind);
}

static dlm_status read_difference(dlm_opb_reader *reader, char *word, dlm_token name_kind) {
    for (char *minus; (minus = strchr(word, '-')); word = minus + 1) {
        *minus = '\0';
        if (*word)
            DLM_TRY(read_piece(reader, word, name_kind));
        DLM_TRY(dlm_opb_read_token(reader, DLM_TOKEN_SYMBOL, "-"));
    }
    return *word ? read_piece(reader, word, name_kind) : DLM_OK;
}

/* As in "a-3 b", "a-3*b" and "a-~b", where the last term goes on beyond the word. */
static bool ends_inside_a_term(const char *word, char next) {
    const char *last = strrchr(word, '-') + 1;
    return !last[strspn(last, "0123456789")] && (begins_literal(next) || next == '*');
}

static bool joins_standard_names(const char *word) {
    const char *second = strchr(word, '-') + 1;
    return dlm_begins_with_standard_name(word) &&
           (!*second || dlm_begins_with_standard_name(second + strspn(second, "0123456789")));
}

/* VeriPB has a coefficient and a blank before each literal. */
static bool stands_as_in_veripb(const dlm_opb_reader *reader, const char *word) {
    const bool follows_coefficient =
        reader->place == DLM_AFTER_COEFFICIENT ||
        (reader->place == DLM_BEFORE_NAME && reader->has_coefficient && reader->negated);
    return follows_coefficient && !dlm_begins_number(word) && !reader->has_bare_terms;
}

dlm_status dlm_opb_read_word(dlm_opb_reader *reader, char *word, char next) {
    dlm_decimal number;
    if (!strchr(word, '-') || dlm_decimal_parse(word, &number))
        return read_piece(reader, word, DLM_TOKEN_NAME);
    const bool is_label = word[0] == '@' && dlm_opb_between_statements(reader);
    if (reader->in_preserved || (is_label && !reader->has_at_variables))
        return read_name(reader, word, DLM_TOKEN_NAME);
    if (ends_inside_a_term(word, next) || joins_standard_names(word))
        return read_difference(reader, word, DLM_TOKEN_NAME);
    if (stands_as_in_veripb(reader, word))
        return read_name(reader, word, DLM_TOKEN_NAME);
    return read_difference(reader, word, DLM_TOKEN_PIECE);
}

/* Whether some part of the name, between its hyphens, is a variable too. */
static bool has_variable_as_part(const dlm_names *names, const char *name) {
    char part[DLM_LONGEST_WORD + 1];
    while (*name) {
        name += strspn(name, "-0123456789");
        const size_t size = strcspn(name, "-");
        snprintf(part, sizeof part, "%.*s", (int)size, name);
        if (dlm_names_find(names, part))
            return true;
        name += size;
    }
    return false;
}

dlm_status dlm_opb_judge_words(dlm_opb_reader *reader) {
    const dlm_names *names = &reader->notes.names;
    for (uint32_t place = 0; place < names->count; place++) {
        const dlm_name *name = &names->items[place];
        const char *text = names->text + name->start;
        if (!name->certain && !dlm_begins_with_standard_name(text))
            return dlm_opb_refuse(reader, name->line,
                                  TWO_READINGS "a variable beside a minus sign, or a part of a "
                                               "name with a hyphen; " USE_SPACES,
                                  text);
        if (strchr(text, '-') && !reader->has_veripb_marks && has_variable_as_part(names, text))
            return dlm_opb_refuse(reader, name->line,
                                  TWO_READINGS "one name, or a difference; " USE_SPACES, text);
    }
    const char *constant = reader->exponent.text;
    if (reader->exponent.line && dlm_names_find(names, strpbrk(constant, "eE")))
        return dlm_opb_refuse(
            reader, reader->exponent.line,
            TWO_READINGS "a constant, or a term; write it in full, or with a space", constant);
    return DLM_OK;
}
