/* Reads the header, or works out the format without one.
 *
 * "3 -1 0" is a clause of two literals in CNF and a weighted unit in WCNF. Such lines are kept as
 * WCNF, which loses nothing, until one comes that only one of the formats allows. */
#include <inttypes.h>
#include <string.h>

#include "formats/dimacs/state.h"

#define HEADER_FORMS "'p cnf VARIABLES CLAUSES' or 'p wcnf VARIABLES CLAUSES [TOP]'"

bool dlm_word_is(const dlm_reader *reader, const char *lower_case) {
    const char *word = reader->word;
    for (; *lower_case; word++, lower_case++)
        if ((*word >= 'A' && *word <= 'Z' ? *word - 'A' + 'a' : *word) != *lower_case)
            return false;
    return !*word;
}

bool dlm_in_header(const dlm_reader *reader) {
    return reader->expects >= DLM_EXPECT_FORMAT_NAME && reader->expects <= DLM_EXPECT_HEADER_END;
}

dlm_status dlm_begin_header(dlm_reader *reader) {
    if (reader->format != DLM_FORMAT_UNKNOWN)
        return dlm_refuse_line(reader, "a header, but the formula began on line %" PRIu64,
                               reader->first_line);
    reader->first_line = reader->line;
    reader->expects = DLM_EXPECT_FORMAT_NAME;
    return DLM_OK;
}

static dlm_status read_format_name(dlm_reader *reader) {
    const bool plain =
        dlm_word_is(reader, "cnf") || dlm_word_is(reader, "cnf+") || dlm_word_is(reader, "knf");
    if (!plain && !dlm_word_is(reader, "wcnf") && !dlm_word_is(reader, "wcnf+"))
        return dlm_refuse_line(reader, "the format '%s' is not supported; expected " HEADER_FORMS,
                               reader->word);
    reader->format = plain ? DLM_FORMAT_CNF : DLM_FORMAT_WCNF;
    reader->expects = DLM_EXPECT_VARIABLE_COUNT;
    return DLM_OK;
}

static dlm_status refuse_header_word(dlm_reader *reader) {
    return dlm_refuse_line(reader, "'%s' does not fit the header " HEADER_FORMS, reader->word);
}

static dlm_status read_count(dlm_reader *reader, const char *of, uint32_t most, uint64_t *count) {
    dlm_decimal number;
    if (!dlm_decimal_parse(reader->whole_word, &number) || number.negative || !number.integral)
        return refuse_header_word(reader);
    *count = dlm_decimal_floor(&number, 0);
    if (*count > most)
        return dlm_refuse_line(reader, "%s %s pass the limit of %" PRIu32, reader->word, of, most);
    return DLM_OK;
}

static dlm_status read_top(dlm_reader *reader) {
    strcpy(reader->top_word, reader->whole_word);
    if (!dlm_decimal_parse(reader->top_word, &reader->top) || reader->top.negative)
        return refuse_header_word(reader);
    reader->has_top = true;
    return DLM_OK;
}

dlm_status dlm_read_header_word(dlm_reader *reader) {
    DLM_ASSERT(dlm_in_header(reader));
    switch (reader->expects) {
    case DLM_EXPECT_FORMAT_NAME:
        return read_format_name(reader);
    case DLM_EXPECT_VARIABLE_COUNT:
        reader->expects = DLM_EXPECT_CLAUSE_COUNT;
        return read_count(reader, "variables", DLM_MAX_VARIABLES, &reader->declared_variables);
    case DLM_EXPECT_CLAUSE_COUNT:
        reader->expects = reader->format == DLM_FORMAT_CNF ? DLM_EXPECT_HEADER_END : DLM_EXPECT_TOP;
        return read_count(reader, "clauses", DLM_MAX_CLAUSES, &reader->declared_clauses);
    case DLM_EXPECT_TOP:
        reader->expects = DLM_EXPECT_HEADER_END;
        return read_top(reader);
    default:
        return refuse_header_word(reader);
    }
}

static dlm_status begin_clauses(dlm_reader *reader) {
    const bool plain = reader->format == DLM_FORMAT_CNF;
    reader->weight = DLM_HARD;
    reader->expects = plain ? DLM_EXPECT_LITERAL : DLM_EXPECT_WEIGHT;
    return plain ? DLM_OK : dlm_formula_make_weighted(&reader->formula, DLM_HARD);
}

dlm_status dlm_end_header(dlm_reader *reader) {
    if (reader->expects < DLM_EXPECT_TOP)
        return dlm_refuse_line(reader, "the header is incomplete; expected " HEADER_FORMS);
    reader->has_counts = true;
    return begin_clauses(reader);
}

dlm_status dlm_begin_without_header(dlm_reader *reader) {
    DLM_ASSERT(reader->format == DLM_FORMAT_UNKNOWN);
    reader->first_line = reader->line;
    reader->format = DLM_FORMAT_EITHER;
    return begin_clauses(reader);
}

/* Reads the kept clauses again, with each weight as a literal. */
static dlm_status replay_as_cnf(dlm_reader *reader, const dlm_formula *kept) {
    for (uint32_t clause = 0; clause < kept->clauses; clause++) {
        if (!dlm_spend(reader->budget, dlm_clause_size(kept, clause) + 1))
            return DLM_STOPPED;
        DLM_ASSERT(kept->weights[clause] <= DLM_MAX_VARIABLES);
        DLM_TRY(dlm_push_literal(reader, (dlm_var)kept->weights[clause], false));
        DLM_EACH_LITERAL(literal, kept, clause)
            DLM_TRY(dlm_push_literal(reader, dlm_var_of(literal), dlm_is_negated(literal)));
        DLM_TRY(dlm_close_clause(reader));
    }
    return DLM_OK;
}

dlm_status dlm_settle_on_cnf(dlm_reader *reader) {
    DLM_ASSERT(reader->format == DLM_FORMAT_EITHER && !reader->formula.decimals);
    dlm_formula kept = reader->formula;
    reader->formula = (dlm_formula){.variables = kept.variables};
    reader->format = DLM_FORMAT_CNF;
    dlm_status status = begin_clauses(reader);
    if (status == DLM_OK)
        status = replay_as_cnf(reader, &kept);
    dlm_formula_release(&kept);
    return status;
}

dlm_status dlm_infer_from_first_number(dlm_reader *reader, const dlm_decimal *number) {
    /* In a file named as CNF, a huge number is more likely a faulty literal than a weight. */
    const bool huge = dlm_decimal_floor(number, 0) > DLM_MAX_VARIABLES;
    const bool named_cnf = reader->suffix == DLM_CNF_SUFFIX;
    if (!number->integral || (huge && !named_cnf))
        reader->format = DLM_FORMAT_WCNF;
    else if (huge || (number->negative && reader->suffix != DLM_WCNF_SUFFIX))
        return dlm_settle_on_cnf(reader);
    return DLM_OK;
}

static void settle_on_resende(dlm_reader *reader) {
    reader->format = DLM_FORMAT_RESENDE;
    reader->has_counts = true;
    reader->declared_variables = reader->weight;
    reader->declared_clauses = dlm_var_of(reader->clause[0]);
    reader->size = 0;
    reader->expects = DLM_EXPECT_SIZE;
}

dlm_status dlm_infer_from_line_end(dlm_reader *reader) {
    if (!dlm_clause_is_open(reader))
        return DLM_OK;
    const bool two_counts = reader->line == reader->first_line && !reader->formula.clauses &&
                            reader->size == 1 && !dlm_is_negated(reader->clause[0]);
    const bool lone_zero = !reader->weight && !reader->size;
    if (two_counts) {
        settle_on_resende(reader);
    } else if (lone_zero && reader->suffix != DLM_WCNF_SUFFIX) {
        DLM_TRY(dlm_settle_on_cnf(reader));
        return dlm_close_clause(reader);
    }
    return DLM_OK;
}
