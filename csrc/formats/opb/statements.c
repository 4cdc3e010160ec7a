/* Stores each statement: in the formula if that can hold it as it is, and otherwise in the notes.
 */
#include <inttypes.h>
#include <string.h>

#include "formats/opb/state.h"

dlm_status dlm_opb_keep_label(dlm_opb_reader *reader, const char *text, size_t *label) {
    dlm_opb_notes *notes = &reader->notes;
    const size_t size = strlen(text) + 1;
    DLM_TRY(DLM_RESERVE(notes->labels, reader->labels_capacity, notes->labels_size + size));
    memcpy(notes->labels + notes->labels_size, text, size);
    *label = notes->labels_size + 1;
    notes->labels_size += size;
    return DLM_OK;
}

static dlm_status keep_statement(dlm_opb_reader *reader) {
    dlm_opb_notes *notes = &reader->notes;
    DLM_TRY(
        DLM_RESERVE(notes->statements, reader->statements_capacity, notes->statement_count + 1));
    notes->statements[notes->statement_count++] = reader->statement;
    return DLM_OK;
}

/* Moves the factors of a plain constraint to `terms`. */
static dlm_status take_terms(dlm_opb_reader *reader) {
    dlm_opb_notes *notes = &reader->notes;
    DLM_TRY(DLM_RESERVE(reader->terms, reader->terms_capacity, reader->statement.size + 1));
    const dlm_opb_factor *factors = notes->factors + reader->statement.first;
    for (size_t i = 0; i < reader->statement.size; i++)
        reader->terms[i] = (dlm_term){factors[i].coefficient.digits, factors[i].literal};
    notes->factor_count = reader->statement.first;
    return DLM_OK;
}

/* A row that is a clause is stored as one, so that a file of clauses gets the engines for those. */
static dlm_status store_constraint(dlm_opb_reader *reader) {
    dlm_formula *formula = &reader->formula;
    dlm_opb_statement *statement = &reader->statement;
    const size_t size = statement->size;
    DLM_TRY(take_terms(reader));
    const dlm_status status = dlm_formula_add_relation(
        formula, reader->terms, size, statement->relation, statement->bound.digits);
    if (status == DLM_TOO_LARGE) {
        reader->notes.unsupported = true;
        return dlm_opb_refuse(reader, statement->line, DLM_ROW_TOO_LARGE);
    }
    DLM_TRY(status);
    const uint32_t clauses = formula->clauses, rows = formula->rows.count;
    DLM_TRY(DLM_RESERVE(reader->clause, reader->clause_capacity, size));
    DLM_TRY(dlm_formula_demote_last_row(formula, reader->clause));
    const bool is_row = formula->rows.count == rows;
    statement->kind = is_row ? DLM_OPB_ROW : DLM_OPB_CLAUSE;
    statement->first = is_row ? rows - 1 : clauses;
    const bool is_stored = is_row || formula->clauses > clauses;
    return is_stored && (statement->label || reader->keeps_lines) ? keep_statement(reader) : DLM_OK;
}

dlm_status dlm_opb_end_statement(dlm_opb_reader *reader) {
    const bool is_plain = reader->is_plain && reader->statement.kind == DLM_OPB_HARD;
    return is_plain ? store_constraint(reader) : keep_statement(reader);
}
