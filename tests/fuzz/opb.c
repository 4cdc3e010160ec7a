/* The libFuzzer target for OPB. Beyond what the sanitizers see, it checks that the reader gives one
 * outcome wherever the text is cut, and that the rows are in their stored form. */
#include "formats/opb/reader.h"

#include "outcome.h"

static outcome read_in_pieces(const char *text, size_t size, size_t piece) {
    outcome result = {0};
    dlm_opb_reader *reader = dlm_opb_new(size % 2, size % 3);
    for (size_t at = 0; at < size && result.status == DLM_OK; at += piece)
        result.status = dlm_opb_feed(reader, text + at, size - at < piece ? size - at : piece);
    if (result.status == DLM_OK)
        result.status = dlm_opb_finish(reader, &result.formula);
    result.error = dlm_opb_notes_of(reader)->error;
    result.warning = dlm_opb_notes_of(reader)->warning;
    dlm_opb_free(reader);
    return result;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    outcome whole = read_in_pieces((const char *)data, size, size);
    outcome cut = read_in_pieces((const char *)data, size, size % 13 + 1);
    check_outcomes(&whole, &cut);
    dlm_formula_release(&whole.formula);
    dlm_formula_release(&cut.formula);
    return 0;
}
