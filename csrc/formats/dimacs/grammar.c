/* Decides what each word is: a comment, a part of the header or of a clause, a title or a fault. */
#include <string.h>

#include "formats/dimacs/state.h"

/* Inside a clause only a lone "c" begins a comment, or a stray word would hide the closing 0. */
static bool begins_comment(const dlm_reader *reader) {
    if (dlm_word_is(reader, "c"))
        return true;
    const bool inside = dlm_clause_is_open(reader) || reader->expects == DLM_EXPECT_FORMAT_NAME;
    return strchr("cC%#", reader->word[0]) && !(inside && reader->words_on_line);
}

static dlm_status skip_comment(dlm_reader *reader) {
    reader->skipping = true;
    if (!dlm_word_is(reader, "%") || reader->words_on_line || !reader->formula.clauses ||
        dlm_clause_is_open(reader))
        return DLM_OK;
    if (reader->format == DLM_FORMAT_EITHER && reader->suffix != DLM_WCNF_SUFFIX)
        DLM_TRY(dlm_settle_on_cnf(reader));
    if (reader->format == DLM_FORMAT_CNF)
        reader->expects = DLM_EXPECT_TRAILER;
    return DLM_OK;
}

/* A title may begin with a number, which was taken for the start of a clause. */
static bool may_be_title(const dlm_reader *reader) {
    return reader->format == DLM_FORMAT_UNKNOWN ||
           (!reader->has_counts && !reader->formula.clauses && !reader->formula.rows.count &&
            reader->line == reader->first_line);
}

static void skip_title(dlm_reader *reader) {
    if (!reader->title_line) {
        reader->title_line = reader->line;
        strcpy(reader->title_word, reader->word);
    }
    dlm_formula_release(&reader->formula);
    reader->format = DLM_FORMAT_UNKNOWN;
    reader->expects = DLM_EXPECT_START;
    reader->size = 0;
    reader->skipping = true;
}

static bool begins_xor(const char *word) {
    dlm_decimal literal;
    return strchr("xX", word[0]) && (!word[1] || dlm_decimal_parse(word + 1, &literal));
}

static dlm_status refuse_word(dlm_reader *reader) {
    if (!reader->words_on_line && begins_xor(reader->word))
        return dlm_refuse_line(reader, "XOR clauses are not supported");
    if (!reader->words_on_line && (dlm_word_is(reader, "a") || dlm_word_is(reader, "e")))
        return dlm_refuse_line(reader, "quantifiers (QDIMACS) are not supported");
    if (dlm_word_is(reader, "h") && reader->expects == DLM_EXPECT_LITERAL && !reader->words_on_line)
        return dlm_refuse_line(reader, dlm_clause_is_open(reader)
                                           ? "'h' begins a clause, but no 0 closed the one before"
                                           : "'h' marks a hard clause, but the lines before it are "
                                             "plain CNF or have a negative weight");
    return dlm_refuse_line(reader, "expected a number, not '%s'", reader->word);
}

static bool begins_hard_clause(const dlm_reader *reader) {
    return dlm_word_is(reader, "h") && reader->format != DLM_FORMAT_RESENDE &&
           (reader->expects == DLM_EXPECT_START || reader->expects == DLM_EXPECT_WEIGHT);
}

static dlm_status begin_hard_clause(dlm_reader *reader) {
    if (reader->expects == DLM_EXPECT_START)
        DLM_TRY(dlm_begin_without_header(reader));
    reader->format = DLM_FORMAT_WCNF;
    reader->weight = DLM_HARD;
    reader->expects = DLM_EXPECT_LITERAL;
    return DLM_OK;
}

static dlm_status read_number(dlm_reader *reader, const dlm_decimal *number) {
    if (reader->expects == DLM_EXPECT_START)
        DLM_TRY(dlm_begin_without_header(reader));
    if (reader->expects == DLM_EXPECT_WEIGHT && reader->format == DLM_FORMAT_EITHER)
        DLM_TRY(dlm_infer_from_first_number(reader, number));
    if (reader->expects == DLM_EXPECT_TRAILER) {
        if (!number->length)
            return DLM_OK;
        reader->expects = DLM_EXPECT_LITERAL;
    }
    if (reader->expects == DLM_EXPECT_SIZE)
        return dlm_read_size(reader, number);
    if (reader->expects == DLM_EXPECT_WEIGHT)
        return dlm_read_weight(reader, number);
    return dlm_read_literal(reader, number);
}

static dlm_status continue_row(dlm_reader *reader) {
    if (begins_comment(reader))
        return skip_comment(reader);
    if (strchr("+-0123456789", reader->word[0]) || reader->term_count > 1 || !may_be_title(reader))
        return dlm_read_row_word(reader);
    if (reader->expects == DLM_EXPECT_TERM && strchr("<=>", reader->word[0]))
        return dlm_read_row_word(reader);
    skip_title(reader); /* such as "k = 3" */
    return DLM_OK;
}

dlm_status dlm_read_word(dlm_reader *reader) {
    dlm_decimal number;
    if (dlm_ends_row(reader))
        return DLM_OK;
    if (dlm_row_is_open(reader))
        return continue_row(reader);
    if (!dlm_in_header(reader) && dlm_decimal_parse(reader->whole_word, &number))
        return read_number(reader, &number);
    if (dlm_begins_row(reader))
        return dlm_begin_row(reader);
    if (begins_hard_clause(reader))
        return begin_hard_clause(reader);
    if (begins_comment(reader))
        return skip_comment(reader);
    if (dlm_in_header(reader))
        return dlm_read_header_word(reader);
    if (dlm_word_is(reader, "p") && !reader->words_on_line)
        return dlm_begin_header(reader);
    if (!may_be_title(reader))
        return refuse_word(reader);
    skip_title(reader);
    return DLM_OK;
}

dlm_status dlm_read_line_end(dlm_reader *reader) {
    if (dlm_in_header(reader))
        return dlm_end_header(reader);
    if (reader->format == DLM_FORMAT_EITHER)
        DLM_TRY(dlm_infer_from_line_end(reader));
    if (!reader->has_counts && !reader->wrapped_line && dlm_clause_is_open(reader))
        reader->wrapped_line = reader->line;
    return DLM_OK;
}
