/* The libFuzzer target for LP and MPS. Beyond what the sanitizers see, it checks that a reader
 * gives one outcome wherever the text is cut, and that each error names a line. */
#include <stdlib.h>

#include "formats/programs/program.h"
#include "outcome.h"

static dlm_status state_row(dlm_program *program, dlm_model *model, uint32_t row,
                            dlm_budget *budget) {
    dlm_statement statement;
    dlm_numbers constants = {0};
    const char *fault;
    DLM_TRY(dlm_program_statement(program, model, row, &statement, budget));
    const dlm_status status = row == program->objective
                                  ? dlm_state_objective(model, program->summands, statement.size,
                                                        &constants, budget, &fault)
                                  : dlm_state_constraint(model, &statement, &fault);
    free(constants.items);
    return status == DLM_OK ? DLM_OK : dlm_program_refuse(program, "%s", fault);
}

static void read_in_pieces(const char *text, size_t size, size_t piece, bool is_mps, outcome *out) {
    dlm_program program = {.is_mps = is_mps};
    dlm_model model = {.formula = &out->formula};
    dlm_budget budget = dlm_budget_of(DLM_UNLIMITED);
    for (size_t at = 0; at < size && out->status == DLM_OK; at += piece)
        out->status =
            dlm_program_feed(&program, text + at, size - at < piece ? size - at : piece, &budget);
    if (out->status == DLM_OK)
        out->status = dlm_program_finish(&program, &model, &budget);
    for (uint32_t row = 1; row <= program.row_count && out->status == DLM_OK; row++)
        out->status = state_row(&program, &model, row, &budget);
    out->error = program.error;
    assert(out->status != DLM_INVALID || out->error.line || !size);
    dlm_model_release(&model);
    dlm_program_release(&program);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    for (int is_mps = 0; is_mps < 2; is_mps++) {
        outcome whole = {0}, cut = {0};
        read_in_pieces((const char *)data, size, size, is_mps, &whole);
        read_in_pieces((const char *)data, size, size % 13 + 1, is_mps, &cut);
        check_outcomes(&whole, &cut);
        dlm_formula_release(&whole.formula);
        dlm_formula_release(&cut.formula);
    }
    return 0;
}
