/* Cuts the text into words and lines. Any word can go a byte at a time to the grammar; ordinary
 * literals, which are nearly all of a file, take a short cut. */
#include <stdlib.h>
#include <string.h>

#include "formats/dimacs/state.h"

#define DOS_END_OF_FILE '\x1a'
#define EACH_BYTE(byte) (UINT64_C(0x0101010101010101) * (byte))

/* The short cut looks at a sign, eight digits and what follows them. */
#define LOOKAHEAD 10

dlm_reader *dlm_reader_new(dlm_suffix suffix, bool force) {
    dlm_reader *reader = malloc(sizeof *reader);
    if (reader)
        *reader = (dlm_reader){.suffix = suffix, .force = force, .line = 1};
    return reader;
}

void dlm_reader_free(dlm_reader *reader) {
    if (!reader)
        return;
    dlm_formula_release(&reader->formula);
    free(reader->clause);
    free(reader->terms);
    free(reader);
}

static dlm_status end_word(dlm_reader *reader) {
    DLM_ASSERT(reader->word_length < sizeof reader->whole_word);
    if (!reader->word_length)
        return DLM_OK;
    reader->whole_word[reader->word_length] = '\0';
    memcpy(reader->word, reader->whole_word, DLM_LONGEST_QUOTE + 1);
    if (reader->word_length > DLM_LONGEST_QUOTE)
        strcpy(reader->word + DLM_LONGEST_QUOTE, "...");
    reader->word_length = 0;
    DLM_TRY(dlm_read_word(reader));
    reader->words_on_line++;
    return DLM_OK;
}

static dlm_status end_line(dlm_reader *reader) {
    /* Between the clauses of a file with a header, the grammar has no use for line ends. */
    if (!reader->has_counts)
        DLM_TRY(dlm_read_line_end(reader));
    reader->line++;
    reader->words_on_line = 0;
    reader->skipping = false;
    return DLM_OK;
}

/* No number is this long, so the word is a comment, a title or an error, whatever follows. */
static dlm_status end_overlong_word(dlm_reader *reader) {
    memcpy(reader->whole_word + reader->word_length, "...", strlen("..."));
    reader->word_length += strlen("...");
    return end_word(reader);
}

static dlm_status read_byte(dlm_reader *reader, char byte) {
    const bool after_return = reader->after_return;
    reader->after_return = byte == '\r';
    if (byte == '\n' || byte == '\r') {
        DLM_TRY(end_word(reader));
        return byte == '\n' && after_return ? DLM_OK : end_line(reader);
    }
    if (reader->skipping)
        return DLM_OK;
    if (byte == ' ' || byte == '\t' || byte == '\v' || byte == '\f' || byte == DOS_END_OF_FILE)
        return end_word(reader);
    if (!byte)
        return dlm_refuse_line(reader, "a NUL byte: this is binary data, or a damaged file");
    if (reader->word_length == DLM_LONGEST_WORD)
        return end_overlong_word(reader);
    reader->whole_word[reader->word_length++] = byte;
    return DLM_OK;
}

/* The first byte is the lowest on any machine. Compilers make one load of this. */
static inline uint64_t load_eight(const char *text) {
    const unsigned char *at = (const unsigned char *)text;
    return (uint64_t)at[0] | (uint64_t)at[1] << 8 | (uint64_t)at[2] << 16 | (uint64_t)at[3] << 24 |
           (uint64_t)at[4] << 32 | (uint64_t)at[5] << 40 | (uint64_t)at[6] << 48 |
           (uint64_t)at[7] << 56;
}

/* Reads up to eight digits at once and returns how many there were. A loop over them would be
 * mispredicted whenever the length of the numbers varies. */
static inline unsigned scan_digits(const char *text, dlm_var *value) {
    uint64_t digits = load_eight(text) ^ EACH_BYTE('0');
    const uint64_t others = ((digits + EACH_BYTE(0x80 - 10)) | digits) & EACH_BYTE(0x80);
    const unsigned count = others ? (unsigned)__builtin_ctzll(others) / 8 : 8;
    if (!count)
        return 0;
    /* Pad with leading zeros, then join neighbours into pairs, fours and the whole. */
    digits <<= 64 - 8 * count;
    digits = (digits * 10 + (digits >> 8)) & UINT64_C(0x00ff00ff00ff00ff);
    digits = (digits * 100 + (digits >> 16)) & UINT64_C(0x0000ffff0000ffff);
    *value = (dlm_var)(digits * 10000 + (digits >> 32));
    return count;
}

/* Advances `cursor` over literals that are followed by one space or newline. */
static dlm_status read_ordinary_literals(dlm_reader *reader, const char **cursor, const char *end) {
    DLM_ASSERT(!reader->word_length && !reader->skipping);
    const char *at = *cursor;
    while (end - at >= LOOKAHEAD && reader->expects == DLM_EXPECT_LITERAL) {
        const bool negated = *at == '-';
        dlm_var variable;
        const unsigned count = scan_digits(at + negated, &variable);
        const char separator = at[negated + count];
        if (!count || (separator != ' ' && separator != '\n' && separator != '\r'))
            break;
        DLM_TRY(dlm_push_literal(reader, variable, negated));
        reader->words_on_line++;
        at += negated + count + 1;
        reader->after_return = separator == '\r';
        if (separator != ' ')
            DLM_TRY(end_line(reader));
    }
    *cursor = at;
    return DLM_OK;
}

dlm_status dlm_reader_feed(dlm_reader *reader, const char *text, size_t size, dlm_budget *budget) {
    DLM_ASSERT(!reader->error.text[0]);
    const char *const end = text + size;
    reader->budget = budget;
    reader->has_text |= size > 0;
    while (text != end) {
        if (!reader->word_length && !reader->skipping)
            DLM_TRY(read_ordinary_literals(reader, &text, end));
        if (text != end)
            DLM_TRY(read_byte(reader, *text++));
    }
    return DLM_OK;
}

dlm_status dlm_reader_finish(dlm_reader *reader, dlm_formula *formula, dlm_budget *budget) {
    DLM_ASSERT(!formula->clauses);
    reader->budget = budget;
    DLM_TRY(end_word(reader));
    const bool ended_mid_line = reader->words_on_line;
    DLM_TRY(end_line(reader));
    DLM_TRY(dlm_judge_file(reader, ended_mid_line));
    *formula = reader->formula;
    reader->formula = (dlm_formula){0};
    return DLM_OK;
}

const dlm_formula *dlm_reader_formula(const dlm_reader *reader) {
    return &reader->formula;
}
