/* Reads the lines that KNF and PySAT's cnf+ and wcnf+ add to DIMACS:
 *
 *   k 2 1 -2 3 0        at least 2 of the literals
 *   1 -2 3 <= 2         at most 2 of them, or with any other relation
 *   w 5*1 3*-2 <= 6     with coefficients
 *
 * In a weighted file each follows the weight of a hard clause. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "formats/dimacs/state.h"

bool dlm_row_is_open(const dlm_reader *reader) {
    return reader->expects >= DLM_EXPECT_DEGREE && reader->expects <= DLM_EXPECT_BOUND;
}

bool dlm_begins_row(const dlm_reader *reader) {
    dlm_relation relation;
    if (dlm_word_is(reader, "k") || dlm_word_is(reader, "w"))
        return reader->expects == DLM_EXPECT_START ||
               (reader->expects == DLM_EXPECT_LITERAL && !reader->size) ||
               (reader->expects == DLM_EXPECT_WEIGHT && reader->format == DLM_FORMAT_EITHER);
    return reader->expects == DLM_EXPECT_LITERAL && dlm_relation_parse(reader->word, &relation);
}

static dlm_status push_term(dlm_reader *reader, int64_t coefficient, dlm_lit literal) {
    DLM_TRY(DLM_RESERVE(reader->terms, reader->term_capacity, reader->term_count + 1));
    reader->terms[reader->term_count++] = (dlm_term){coefficient, literal};
    return DLM_OK;
}

static void expect_next_line(dlm_reader *reader) {
    reader->expects = reader->format == DLM_FORMAT_CNF ? DLM_EXPECT_LITERAL : DLM_EXPECT_WEIGHT;
}

static dlm_status close_row(dlm_reader *reader) {
    const dlm_status status = dlm_formula_add_relation(
        &reader->formula, reader->terms, reader->term_count, reader->relation, reader->bound);
    return status == DLM_TOO_LARGE ? dlm_refuse_line(reader, DLM_ROW_TOO_LARGE) : status;
}

static dlm_status read_integer(dlm_reader *reader, const char *text, int64_t *value) {
    const char *fault = dlm_integer_parse(text, value);
    return fault ? dlm_refuse_line(reader, "'%.64s' %s", text, fault) : DLM_OK;
}

static dlm_status read_term(dlm_reader *reader, int64_t coefficient, const char *text) {
    int64_t literal;
    DLM_TRY(read_integer(reader, text, &literal));
    if (!literal && reader->expects == DLM_EXPECT_ROW_LITERAL) {
        expect_next_line(reader);
        return close_row(reader);
    }
    if (!literal || llabs(literal) > DLM_MAX_VARIABLES)
        return dlm_refuse_line(reader, "'%.64s' is no literal of a variable from 1 to %" PRIu32,
                               text, DLM_MAX_VARIABLES);
    return push_term(reader, coefficient, dlm_from_dimacs((int32_t)literal));
}

static dlm_status read_bound(dlm_reader *reader, const char *text) {
    DLM_TRY(read_integer(reader, text, &reader->bound));
    reader->expects = DLM_EXPECT_ROW_END;
    return close_row(reader);
}

static dlm_status read_term_or_relation(dlm_reader *reader) {
    const char *rest = dlm_relation_parse(reader->whole_word, &reader->relation);
    if (rest) {
        reader->expects = DLM_EXPECT_BOUND;
        return *rest ? read_bound(reader, rest) : DLM_OK;
    }
    char *star = strchr(reader->whole_word, '*');
    if (!star)
        return dlm_refuse_line(reader, "expected COEFFICIENT*LITERAL or a relation, not '%s'",
                               reader->word);
    if (strchr(star + 1, '*'))
        return dlm_refuse_line(reader,
                               "'%s' is a product of variables; only linear terms are supported",
                               reader->word);
    *star = '\0';
    int64_t coefficient;
    DLM_TRY(read_integer(reader, reader->whole_word, &coefficient));
    return read_term(reader, coefficient, star + 1);
}

/* Only CNF has a row with no mark that it is hard. So what was taken for a weight is a literal. */
static dlm_status settle_format(dlm_reader *reader) {
    if (reader->expects == DLM_EXPECT_START)
        DLM_TRY(dlm_begin_without_header(reader));
    const bool has_weight = reader->expects == DLM_EXPECT_LITERAL;
    const bool is_marked = dlm_word_is(reader, "k") || dlm_word_is(reader, "w");
    if (reader->format != DLM_FORMAT_EITHER ||
        (has_weight && (is_marked || reader->suffix == DLM_WCNF_SUFFIX)))
        return DLM_OK;
    if (has_weight && reader->weight)
        DLM_TRY(push_term(reader, 1, dlm_lit_of((dlm_var)reader->weight, false)));
    return dlm_settle_on_cnf(reader);
}

dlm_status dlm_begin_row(dlm_reader *reader) {
    reader->term_count = 0;
    for (size_t i = 0; i < reader->size; i++)
        DLM_TRY(push_term(reader, 1, reader->clause[i]));
    reader->size = 0;
    DLM_TRY(settle_format(reader));
    if (reader->weight != DLM_HARD)
        return dlm_refuse_line(reader, "soft cardinality constraints are not supported; begin the "
                                       "line with the header's top weight, or with 'h'");
    reader->relation = (dlm_relation){.at_least = true};
    reader->expects = dlm_word_is(reader, "k") ? DLM_EXPECT_DEGREE : DLM_EXPECT_TERM;
    return dlm_word_is(reader, "k") || dlm_word_is(reader, "w") ? DLM_OK
                                                                : read_term_or_relation(reader);
}

dlm_status dlm_read_row_word(dlm_reader *reader) {
    DLM_ASSERT(dlm_row_is_open(reader));
    switch (reader->expects) {
    case DLM_EXPECT_DEGREE:
        reader->expects = DLM_EXPECT_ROW_LITERAL;
        return read_integer(reader, reader->whole_word, &reader->bound);
    case DLM_EXPECT_ROW_LITERAL:
        return read_term(reader, 1, reader->whole_word);
    case DLM_EXPECT_TERM:
        return read_term_or_relation(reader);
    default:
        return read_bound(reader, reader->whole_word);
    }
}

bool dlm_ends_row(dlm_reader *reader) {
    if (reader->expects != DLM_EXPECT_ROW_END)
        return false;
    expect_next_line(reader);
    return reader->words_on_line && dlm_word_is(reader, "0");
}
