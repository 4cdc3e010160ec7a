/* The libFuzzer target of scripts/fuzz. Beyond what the sanitizers see, it checks that the reader
 * gives one outcome wherever the text is cut, and that a formula written out reads back the same.
 */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "formats/writer.h"
#include "model/numbers/decimal.h"
#include "outcome.h"

static outcome read_in_pieces(const char *text, size_t size, size_t piece, dlm_suffix suffix,
                              bool force) {
    outcome result = {0};
    dlm_budget budget = dlm_budget_of(DLM_UNLIMITED);
    dlm_reader *reader = dlm_reader_new(suffix, force);
    for (size_t at = 0; at < size && result.status == DLM_OK; at += piece)
        result.status =
            dlm_reader_feed(reader, text + at, size - at < piece ? size - at : piece, &budget);
    if (result.status == DLM_OK)
        result.status = dlm_reader_finish(reader, &result.formula, &budget);
    result.error = *dlm_reader_error(reader);
    if (dlm_reader_warning(reader, 0))
        result.warning = *dlm_reader_warning(reader, 0);
    dlm_reader_free(reader);
    return result;
}

static bool same_rounding(const dlm_formula *a, const dlm_formula *b) {
    const size_t count = a->remainder_count;
    return a->decimals == b->decimals && count == b->remainder_count &&
           (!count || !memcmp(a->remainders, b->remainders, count * sizeof *a->remainders));
}

/* Each belongs to a soft clause, and is less than the unit. */
static void check_remainders(const dlm_formula *formula) {
    for (size_t i = 0; i < formula->remainder_count; i++) {
        const dlm_remainder part = formula->remainders[i];
        assert(part.clause < formula->clauses);
        assert(dlm_clause_weight(formula, part.clause) != DLM_HARD);
        assert(part.digits && !dlm_scaled(part.digits, part.exponent + formula->decimals));
    }
}

static void check_round_trip(const dlm_formula *formula) {
    dlm_text text = {0};
    assert(dlm_write_clauses(&text, formula, 0, formula->clauses, 0) == DLM_OK);
    const dlm_suffix suffix = formula->weighted ? DLM_WCNF_SUFFIX : DLM_CNF_SUFFIX;
    outcome again = read_in_pieces(text.bytes, text.size, text.size, suffix, false);
    assert(same_clauses(formula, &again.formula));
    dlm_formula_release(&again.formula);
    free(text.bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *text = (const char *)data;
    const dlm_suffix suffix = (dlm_suffix)(size % 3);
    const bool force = size % 2;
    outcome whole = read_in_pieces(text, size, size, suffix, force);
    outcome cut = read_in_pieces(text, size, size % 13 + 1, suffix, force);
    check_outcomes(&whole, &cut);
    assert(same_rounding(&whole.formula, &cut.formula));
    check_remainders(&whole.formula);
    check_round_trip(&whole.formula);
    dlm_formula_release(&whole.formula);
    dlm_formula_release(&cut.formula);
    return 0;
}
