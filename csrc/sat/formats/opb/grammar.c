/* Builds the objective and the constraints from tokens.
 *
 *   statement = [label] {term} relation [sign] number [";"]  |  ("min:" | "max:") {term} ";"
 *             | "preserved:" {name} ";"
 *   label     = name ":"  |  "@" name
 *   term      = {sign} [number ["*"]] ["~"] name
 *
 * In the objective a term may also be a number alone. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "sat/formats/opb/state.h"

static dlm_status refuse_product(dlm_opb_reader *reader, const char *text) {
    return dlm_opb_unsupported(
        reader, dlm_opb_refuse(
                    reader, reader->line,
                    "'%.64s' makes a product of variables; only linear terms are supported", text));
}

static dlm_status refuse_soft(dlm_opb_reader *reader) {
    return dlm_opb_unsupported(
        reader, dlm_opb_refuse(reader, reader->line, "soft constraints (WBO) are not supported"));
}

static dlm_status refuse_token(dlm_opb_reader *reader, const char *text) {
    const char *wanted = reader->place == DLM_BEFORE_BOUND  ? "the bound, which is a number"
                         : reader->place == DLM_AFTER_BOUND ? "';' after the bound"
                         : reader->place <= DLM_BEFORE_TERM ? "a term or a relation"
                         : reader->place != DLM_AFTER_NAME  ? "a variable"
                         : reader->in_objective             ? "a term, or ';' to end the objective"
                                                            : "a term or a relation";
    return dlm_opb_refuse(reader, reader->line, "expected %s, not '%.64s'", wanted, text);
}

static bool between_terms(const dlm_opb_reader *reader) {
    return reader->place == DLM_BEFORE_TERM || reader->place == DLM_AFTER_NAME;
}

static int64_t signed_magnitude(const dlm_opb_reader *reader) {
    const bool turned = reader->in_objective && reader->notes.maximises;
    return reader->negative != turned ? -reader->magnitude : reader->magnitude;
}

static void begin_term(dlm_opb_reader *reader, dlm_opb_place place) {
    reader->negative = reader->negated = reader->has_coefficient = false;
    reader->magnitude = 1;
    reader->place = place;
}

/* A row that is a clause is stored as one, so that a file of clauses gets the engines for those. */
static dlm_status move_to_clauses(dlm_opb_reader *reader) {
    dlm_formula *formula = &reader->formula;
    const dlm_row row = formula->rows.items[formula->rows.count - 1];
    if (row.least > 1 || row.most < row.total)
        return DLM_OK;
    DLM_TRY(DLM_RESERVE(reader->clause, reader->clause_capacity, row.size));
    for (uint32_t i = 0; i < row.size; i++)
        reader->clause[i] = formula->rows.terms[row.start + i].literal;
    dlm_formula_truncate_rows(formula, formula->rows.count - 1);
    return row.least ? dlm_formula_add(formula, reader->clause, row.size, DLM_HARD) : DLM_OK;
}

static dlm_status end_constraint(dlm_opb_reader *reader) {
    const dlm_status status = dlm_formula_add_relation(
        &reader->formula, reader->terms, reader->size, reader->relation, signed_magnitude(reader));
    if (status == DLM_TOO_LARGE)
        return dlm_opb_unsupported(
            reader, dlm_opb_refuse(reader, reader->statement_line, DLM_ROW_TOO_LARGE));
    DLM_TRY(status);
    reader->constraints++;
    reader->place = DLM_AFTER_BOUND;
    return move_to_clauses(reader);
}

static dlm_status end_objective(dlm_opb_reader *reader) {
    const dlm_status status = dlm_formula_add_objective(&reader->formula, reader->terms,
                                                        reader->size, &reader->notes.offset);
    if (status == DLM_TOO_LARGE)
        return dlm_opb_unsupported(reader,
                                   dlm_opb_refuse(reader, reader->statement_line,
                                                  "the objective passes the limit of %" PRIu64
                                                  " for a variable, or of %" PRIu64 " in all",
                                                  DLM_MAX_WEIGHT, DLM_MAX_TOTAL_WEIGHT));
    reader->in_objective = false;
    reader->place = DLM_BEFORE_STATEMENT;
    return status;
}

static bool is_sense(const char *label, const char *stem) {
    return !strncasecmp(label, stem, 3) &&
           (!label[3] || !strcasecmp(label + 3, "imize") || !strcasecmp(label + 3, "imise"));
}

static dlm_status read_label(dlm_opb_reader *reader, const char *label) {
    if (reader->place != DLM_BEFORE_TERM || reader->in_objective)
        return dlm_opb_refuse(
            reader, reader->line,
            "'%.64s:' begins a statement, but no ';' closed that of line %" PRIu64, label,
            reader->statement_line);
    if (!strcasecmp(label, "soft"))
        return refuse_soft(reader);
    reader->in_preserved = !strcmp(label, "preserved");
    if (!is_sense(label, "min") && !is_sense(label, "max"))
        return DLM_OK;
    if (reader->formula.weighted)
        return dlm_opb_refuse(reader, reader->line, "a second objective; only one is supported");
    reader->in_objective = true;
    reader->notes.maximises = is_sense(label, "max");
    return DLM_OK;
}

static dlm_status read_number(dlm_opb_reader *reader, const char *text) {
    if (between_terms(reader))
        begin_term(reader, DLM_AFTER_SIGN);
    if (reader->place != DLM_AFTER_SIGN && reader->place != DLM_BEFORE_BOUND)
        return refuse_token(reader, text);
    const char *fault = dlm_integer_parse(text, &reader->magnitude);
    if (fault) {
        reader->notes.unsupported = !text[strspn(text, "0123456789")];
        return dlm_opb_refuse(reader, reader->line, "%.64s %s", text, fault);
    }
    if (reader->place == DLM_BEFORE_BOUND)
        return end_constraint(reader);
    if (reader->in_objective && !reader->exponent.line)
        snprintf(reader->exponent.text, sizeof reader->exponent.text, "%s",
                 text[strspn(text, "0123456789.")] ? text : "");
    reader->has_coefficient = true;
    reader->place = DLM_AFTER_COEFFICIENT;
    return DLM_OK;
}

/* In "@a + b", the first word may be a label or a variable. */
static dlm_status note_bare_term(dlm_opb_reader *reader) {
    reader->has_bare_terms = true;
    if (reader->size || reader->in_objective || reader->place != DLM_AFTER_SIGN ||
        reader->negated || reader->at_label_line != reader->statement_line)
        return DLM_OK;
    return dlm_opb_refuse(reader, reader->statement_line,
                          "the word with @ has two readings: a label, or a variable; "
                          "give every term a coefficient");
}

static dlm_status read_name(dlm_opb_reader *reader, const char *name, bool certain) {
    if (reader->place == DLM_AFTER_NAME && reader->in_preserved)
        reader->place = DLM_BEFORE_TERM;
    if (reader->place == DLM_AFTER_NAME)
        return refuse_product(reader, name);
    if (name[0] == '[')
        return refuse_soft(reader);
    /* Or else a sign from beyond ASCII, such as U+2212, would pass for the start of a name. */
    const bool begins_well = (name[0] & 0x80) ? name[0] != '\xe2' && name[0] != '\xc2'
                                              : !strchr("\"&'(),/?\\]^`{|}", name[0]);
    if (reader->place > DLM_AFTER_NAME || !begins_well)
        return refuse_token(reader, name);
    if (reader->place == DLM_BEFORE_TERM)
        begin_term(reader, DLM_BEFORE_NAME);
    if (!reader->has_coefficient && !reader->in_preserved)
        DLM_TRY(note_bare_term(reader));
    dlm_var variable;
    DLM_TRY(dlm_names_look_up(&reader->notes.names, name, &variable));
    dlm_name *entry = &reader->notes.names.items[variable - 1];
    entry->line = entry->line ? entry->line : reader->line;
    entry->certain |= certain;
    DLM_TRY(DLM_RESERVE(reader->terms, reader->capacity, reader->size + 1));
    reader->terms[reader->size++] =
        (dlm_term){signed_magnitude(reader), dlm_lit_of(variable, reader->negated)};
    reader->place = DLM_AFTER_NAME;
    return DLM_OK;
}

static dlm_status read_relation(dlm_opb_reader *reader, const char *text) {
    if (!between_terms(reader) || reader->in_objective)
        return refuse_token(reader, text);
    const char *rest = dlm_relation_parse(text, &reader->relation);
    if (!rest || *rest)
        return dlm_opb_refuse(reader, reader->line, "the relation '%.64s' is not supported", text);
    begin_term(reader, DLM_BEFORE_BOUND);
    return DLM_OK;
}

static dlm_status read_symbol(dlm_opb_reader *reader, const char *text) {
    const char symbol = text[0];
    const bool is_sign = symbol == '+' || symbol == '-';
    if (reader->in_objective && reader->place == DLM_AFTER_COEFFICIENT &&
        (is_sign || symbol == ';')) {
        reader->notes.offset += signed_magnitude(reader);
        if (!reader->exponent.line && strpbrk(reader->exponent.text, "eE"))
            reader->exponent.line = reader->line;
        reader->place = DLM_BEFORE_TERM;
    }
    if (reader->place == DLM_AFTER_NAME && (symbol == '*' || symbol == '~'))
        return refuse_product(reader, text);
    if (symbol == ';' && reader->in_objective && between_terms(reader))
        return end_objective(reader);
    if (between_terms(reader) && (is_sign || symbol == '~'))
        begin_term(reader, DLM_AFTER_SIGN);

    if (is_sign && (reader->place == DLM_AFTER_SIGN || reader->place == DLM_BEFORE_BOUND)) {
        reader->negative ^= symbol == '-';
    } else if (symbol == '*' && reader->place == DLM_AFTER_COEFFICIENT) {
        reader->place = DLM_BEFORE_NAME;
    } else if (symbol == '~' && reader->place >= DLM_AFTER_SIGN &&
               reader->place <= DLM_BEFORE_NAME) {
        reader->negated ^= true;
        reader->place = DLM_BEFORE_NAME;
    } else {
        return refuse_token(reader, text);
    }
    return DLM_OK;
}

/* Without its ';', "preserved:" was the label of a constraint, which may begin with one name. */
static dlm_status end_preserved(dlm_opb_reader *reader, bool closes, const char *text) {
    reader->in_preserved = false;
    if (closes) {
        reader->has_veripb_marks = true;
        reader->place = DLM_BEFORE_STATEMENT;
    } else if (reader->size > 1) {
        return dlm_opb_refuse(reader, reader->line,
                              "expected a variable, or ';' to end the list, not '%.64s'", text);
    }
    return DLM_OK;
}

dlm_status dlm_opb_read_token(dlm_opb_reader *reader, dlm_token kind, const char *text) {
    const bool closes = kind == DLM_TOKEN_SYMBOL && text[0] == ';';
    if (reader->in_preserved && kind != DLM_TOKEN_NAME)
        DLM_TRY(end_preserved(reader, closes, text));
    if (dlm_opb_between_statements(reader) || (reader->place == DLM_AFTER_BOUND && closes))
        reader->place = DLM_BEFORE_STATEMENT;
    reader->token_line = reader->line;
    if (reader->place == DLM_BEFORE_STATEMENT) {
        if (closes)
            return DLM_OK;
        reader->statement_line = reader->line;
        reader->size = 0;
        reader->place = DLM_BEFORE_TERM;
    }
    switch (kind) {
    case DLM_TOKEN_NUMBER:
        return read_number(reader, text);
    case DLM_TOKEN_NAME:
    case DLM_TOKEN_PIECE:
        return read_name(reader, text, kind == DLM_TOKEN_NAME);
    case DLM_TOKEN_LABEL:
        return read_label(reader, text);
    case DLM_TOKEN_RELATION:
        return read_relation(reader, text);
    default:
        return read_symbol(reader, text);
    }
}
