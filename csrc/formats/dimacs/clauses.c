/* Builds clauses and their weights from numbers. */
#include <inttypes.h>

#include "formats/dimacs/state.h"
#include "model/numbers/weights.h"

bool dlm_clause_is_open(const dlm_reader *reader) {
    if (reader->format == DLM_FORMAT_RESENDE)
        return reader->expects != DLM_EXPECT_SIZE;
    if (reader->expects != DLM_EXPECT_LITERAL)
        return dlm_row_is_open(reader);
    return reader->size || reader->format != DLM_FORMAT_CNF;
}

dlm_status dlm_close_clause(dlm_reader *reader) {
    const dlm_status status =
        dlm_formula_add(&reader->formula, reader->clause, reader->size, reader->weight);
    if (status == DLM_TOO_LARGE)
        return dlm_refuse_line(
            reader, "the formula passes the limit of %" PRIu32 " clauses or %" PRIu32 " literals",
            DLM_MAX_CLAUSES, DLM_MAX_LITERALS);
    reader->size = 0;
    if (reader->format != DLM_FORMAT_CNF)
        reader->expects =
            reader->format == DLM_FORMAT_RESENDE ? DLM_EXPECT_SIZE : DLM_EXPECT_WEIGHT;
    return status;
}

/* Two numbers are little to know a format by, so everything after them must fit it exactly. */
static dlm_status refuse_as_resende(dlm_reader *reader) {
    return dlm_refuse_line(reader,
                           "'%s' does not fit Resende's format, which the two numbers on line "
                           "%" PRIu64 " announce; if this is DIMACS, add its header",
                           reader->word, reader->first_line);
}

dlm_status dlm_read_size(dlm_reader *reader, const dlm_decimal *number) {
    DLM_ASSERT(reader->format == DLM_FORMAT_RESENDE);
    reader->counted_size = dlm_decimal_floor(number, 0);
    if (reader->words_on_line || number->negative || !number->integral ||
        reader->formula.clauses == reader->declared_clauses)
        return refuse_as_resende(reader);
    reader->expects = DLM_EXPECT_WEIGHT;
    return DLM_OK;
}

static dlm_status close_if_counted_out(dlm_reader *reader) {
    DLM_ASSERT(reader->size <= reader->counted_size);
    return reader->size == reader->counted_size ? dlm_close_clause(reader) : DLM_OK;
}

dlm_status dlm_read_literal(dlm_reader *reader, const dlm_decimal *number) {
    const uint64_t variable = dlm_decimal_floor(number, 0);
    const bool counted = reader->expects == DLM_EXPECT_COUNTED_LITERAL;
    if (!number->integral)
        return dlm_refuse_line(reader, "the literal %s is not an integer", reader->word);
    if (variable > DLM_MAX_VARIABLES)
        return dlm_refuse_line(reader, "the literal %s passes the limit of %" PRIu32 " variables",
                               reader->word, DLM_MAX_VARIABLES);
    if (counted && (!variable || variable > reader->declared_variables))
        return refuse_as_resende(reader);
    DLM_TRY(dlm_push_literal(reader, (dlm_var)variable, number->negative));
    return counted ? close_if_counted_out(reader) : DLM_OK;
}

/* A file of 64-bit integers is meant for the MaxSAT Evaluation, which limits their sum. */
static bool overflows_whole_weights(const dlm_formula *formula, const dlm_decimal *number) {
    const uint64_t weight = dlm_decimal_floor(number, 0);
    return number->integral && weight <= DLM_MAX_WEIGHT && !formula->decimals &&
           !formula->remainder_count && weight > DLM_MAX_TOTAL_WEIGHT - formula->total_weight;
}

static dlm_status read_soft_weight(dlm_reader *reader, const dlm_decimal *number) {
    dlm_formula *formula = &reader->formula;
    const char *fault = dlm_weight_fault(number);
    if (overflows_whole_weights(formula, number))
        fault = "the sum of the weights passes the limit of 18446744073709551614";
    if (fault)
        return dlm_refuse_line(reader, "at the weight %s, %s", reader->word, fault);
    const int decimals = formula->decimals;
    DLM_TRY(dlm_weigh_next(formula, number, &reader->weight));
    const bool restated = formula->decimals != decimals;
    return restated && !dlm_spend(reader->budget, formula->clauses) ? DLM_STOPPED : DLM_OK;
}

dlm_status dlm_read_weight(dlm_reader *reader, const dlm_decimal *number) {
    DLM_ASSERT(reader->expects == DLM_EXPECT_WEIGHT && reader->formula.weighted);
    if (number->negative)
        return dlm_refuse_line(reader, "negative weight %s; weights must be 0 or more",
                               reader->word);
    const int against_top = reader->has_top ? dlm_decimal_compare(number, &reader->top) : -1;
    if (against_top > 0 && !reader->above_top_line)
        reader->above_top_line = reader->line;
    reader->weight = DLM_HARD;
    if (against_top < 0)
        DLM_TRY(read_soft_weight(reader, number));

    const bool counted = reader->format == DLM_FORMAT_RESENDE;
    reader->expects = counted ? DLM_EXPECT_COUNTED_LITERAL : DLM_EXPECT_LITERAL;
    return counted ? close_if_counted_out(reader) : DLM_OK;
}
