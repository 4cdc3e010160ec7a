/* Puts statements together from tokens.
 *
 *   statement = [label] ["[" number "]"] {term} relation [sign] number [";"]
 *             | ("min:" | "max:") {term} ";"  |  "soft:" [number] ";"  |  "preserved:" {name} ";"
 *   label     = name ":"  |  "@" name
 *   term      = {sign} [number ["*"]] literal {["*"] literal}
 *   literal   = ["~"] name
 *
 * In the objective a term may also be a number alone. A product needs a coefficient or its "*", so
 * that a lost sign or a stray line of prose does not pass for one. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "formats/opb/state.h"

#define FARTHEST_PLACE 400

static bool in_objective(const dlm_opb_reader *reader) {
    return reader->statement.kind == DLM_OPB_OBJECTIVE;
}

static dlm_status refuse_token(dlm_opb_reader *reader, const char *text) {
    const char *wanted = reader->place == DLM_BEFORE_BOUND  ? "the bound, which is a number"
                         : reader->place == DLM_AFTER_BOUND ? "';' after the bound"
                         : reader->place <= DLM_BEFORE_TERM ? "a term or a relation"
                         : reader->place != DLM_AFTER_NAME  ? "a variable"
                         : in_objective(reader)             ? "a term, or ';' to end the objective"
                                                            : "a term or a relation";
    return dlm_opb_refuse(reader, reader->line, "expected %s, not '%.64s'", wanted, text);
}

static bool between_terms(const dlm_opb_reader *reader) {
    return reader->place == DLM_BEFORE_TERM || reader->place == DLM_AFTER_NAME;
}

static dlm_opb_number signed_magnitude(const dlm_opb_reader *reader) {
    const dlm_opb_number magnitude = reader->magnitude;
    return (dlm_opb_number){reader->negative ? -magnitude.digits : magnitude.digits,
                            magnitude.exponent};
}

static void begin_term(dlm_opb_reader *reader, dlm_opb_place place) {
    reader->negative = reader->negated = reader->has_coefficient = reader->joins = false;
    reader->magnitude = (dlm_opb_number){1, 0};
    reader->place = place;
}

static dlm_status add_factor(dlm_opb_reader *reader, dlm_lit literal) {
    dlm_opb_notes *notes = &reader->notes;
    DLM_TRY(DLM_RESERVE(notes->factors, reader->factors_capacity, notes->factor_count + 1));
    notes->factors[notes->factor_count++] =
        (dlm_opb_factor){signed_magnitude(reader), literal, reader->joins};
    reader->statement.size++;
    return DLM_OK;
}

static dlm_status join_product(dlm_opb_reader *reader, const char *text) {
    if (!reader->has_coefficient && !reader->joins && text[0] != '*')
        return dlm_opb_refuse(reader, reader->line,
                              "'%.64s' makes a product of variables, which needs a coefficient; "
                              "or is a sign missing?",
                              text);
    reader->joins = true;
    reader->negated = reader->is_plain = false;
    reader->place = DLM_BEFORE_NAME;
    return DLM_OK;
}

static dlm_status parse_number(dlm_opb_reader *reader, const char *text, dlm_opb_number *result) {
    dlm_decimal number;
    if (!dlm_decimal_parse(text, &number) || number.negative)
        return dlm_opb_refuse(reader, reader->line, "%.64s is not a number of 0 or more", text);
    const bool is_whole = !number.length || number.exponent >= 0;
    const int exponent =
        is_whole && dlm_decimal_floor(&number, 0) <= INT64_MAX ? 0 : number.exponent;
    const uint64_t digits = dlm_decimal_floor(&number, -exponent);
    if (digits > INT64_MAX || abs(exponent) > FARTHEST_PLACE) {
        reader->notes.unsupported = true;
        return dlm_opb_refuse(reader, reader->line, "%.64s passes the limit of %s", text,
                              digits > INT64_MAX ? "18 significant digits" : "1e-400 or 1e400");
    }
    *result = (dlm_opb_number){(int64_t)digits, exponent};
    reader->is_plain &= !exponent;
    return DLM_OK;
}

static dlm_status refuse_both_costs(dlm_opb_reader *reader) {
    return dlm_opb_refuse(reader, reader->line,
                          "a file has either an objective or soft constraints, but not both");
}

static dlm_status read_weight(dlm_opb_reader *reader, const char *text) {
    if (reader->place != DLM_BEFORE_TERM || reader->statement.kind != DLM_OPB_HARD)
        return refuse_token(reader, "[");
    if (reader->has_objective)
        return refuse_both_costs(reader);
    reader->notes.is_wbo = true;
    reader->is_plain = false;
    reader->statement.kind = DLM_OPB_SOFT;
    return parse_number(reader, text, &reader->statement.weight);
}

static dlm_status read_top(dlm_opb_reader *reader, dlm_token kind, const char *text) {
    if (kind == DLM_TOKEN_NUMBER && !reader->notes.has_top) {
        reader->notes.has_top = true;
        return parse_number(reader, text, &reader->notes.top);
    }
    if (text[0] != ';')
        return dlm_opb_refuse(reader, reader->line,
                              "expected one top cost and ';' after 'soft:', not '%.64s'", text);
    reader->in_top = false;
    reader->place = DLM_BEFORE_STATEMENT;
    return DLM_OK;
}

static bool is_sense(const char *label, const char *stem) {
    return !strncasecmp(label, stem, 3) &&
           (!label[3] || !strcasecmp(label + 3, "imize") || !strcasecmp(label + 3, "imise"));
}

static dlm_status read_label(dlm_opb_reader *reader, const char *label) {
    if (reader->place != DLM_BEFORE_TERM || reader->statement.kind != DLM_OPB_HARD)
        return dlm_opb_refuse(
            reader, reader->line,
            "'%.64s:' begins a statement, but no ';' closed that of line %" PRIu64, label,
            reader->statement.line);
    if (!strcasecmp(label, "soft")) {
        reader->in_top = reader->notes.is_wbo = true;
        return reader->has_objective ? refuse_both_costs(reader) : DLM_OK;
    }
    reader->in_preserved = !strcmp(label, "preserved");
    if (!is_sense(label, "min") && !is_sense(label, "max"))
        return dlm_opb_keep_label(reader, label + (label[0] == '@'), &reader->statement.label);
    if (reader->has_objective)
        return dlm_opb_refuse(reader, reader->line, "a second objective; only one is supported");
    reader->has_objective = true;
    reader->statement.kind = DLM_OPB_OBJECTIVE;
    reader->notes.maximises = is_sense(label, "max");
    return reader->notes.is_wbo ? refuse_both_costs(reader) : DLM_OK;
}

static dlm_status read_number(dlm_opb_reader *reader, const char *text) {
    if (between_terms(reader))
        begin_term(reader, DLM_AFTER_SIGN);
    if (reader->place != DLM_AFTER_SIGN && reader->place != DLM_BEFORE_BOUND)
        return refuse_token(reader, text);
    DLM_TRY(parse_number(reader, text, &reader->magnitude));
    if (reader->place == DLM_BEFORE_BOUND) {
        reader->statement.bound = signed_magnitude(reader);
        reader->constraints++;
        reader->place = DLM_AFTER_BOUND;
        return dlm_opb_end_statement(reader);
    }
    if (in_objective(reader) && !reader->exponent.line)
        snprintf(reader->exponent.text, sizeof reader->exponent.text, "%s",
                 text[strspn(text, "0123456789.")] ? text : "");
    reader->has_coefficient = true;
    reader->place = DLM_AFTER_COEFFICIENT;
    return DLM_OK;
}

/* In "@a + b", the first word may be a label or a variable. */
static dlm_status note_bare_term(dlm_opb_reader *reader) {
    reader->has_bare_terms = true;
    if (reader->statement.size || in_objective(reader) || reader->place != DLM_AFTER_SIGN ||
        reader->negated || reader->at_label_line != reader->statement.line)
        return DLM_OK;
    return dlm_opb_refuse(reader, reader->statement.line,
                          "the word with @ has two readings: a label, or a variable; "
                          "give every term a coefficient");
}

static dlm_status read_name(dlm_opb_reader *reader, const char *name, bool certain) {
    if (reader->place == DLM_AFTER_NAME && reader->in_preserved)
        reader->place = DLM_BEFORE_TERM;
    if (reader->place == DLM_AFTER_NAME)
        DLM_TRY(join_product(reader, name));
    /* Or else a sign from beyond ASCII, such as U+2212, would pass for the start of a name. */
    const bool begins_well = (name[0] & 0x80) ? name[0] != '\xe2' && name[0] != '\xc2'
                                              : !strchr("\"&'(),/?[\\]^`{|}", name[0]);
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
    reader->place = DLM_AFTER_NAME;
    return add_factor(reader, dlm_lit_of(variable, reader->negated));
}

static dlm_status read_relation(dlm_opb_reader *reader, const char *text) {
    if (!between_terms(reader) || in_objective(reader))
        return refuse_token(reader, text);
    const char *rest = dlm_relation_parse(text, &reader->statement.relation);
    if (!rest || *rest)
        return dlm_opb_refuse(reader, reader->line, "the relation '%.64s' is not supported", text);
    begin_term(reader, DLM_BEFORE_BOUND);
    return DLM_OK;
}

static dlm_status read_symbol(dlm_opb_reader *reader, const char *text) {
    const char symbol = text[0];
    const bool is_sign = symbol == '+' || symbol == '-';
    if (in_objective(reader) && reader->place == DLM_AFTER_COEFFICIENT &&
        (is_sign || symbol == ';')) {
        DLM_TRY(add_factor(reader, 0));
        if (!reader->exponent.line && strpbrk(reader->exponent.text, "eE"))
            reader->exponent.line = reader->line;
        reader->place = DLM_BEFORE_TERM;
    }
    if (reader->place == DLM_AFTER_NAME && symbol == '*')
        return join_product(reader, text);
    if (reader->place == DLM_AFTER_NAME && symbol == '~')
        DLM_TRY(join_product(reader, text));
    if (symbol == ';' && in_objective(reader) && between_terms(reader)) {
        reader->place = DLM_BEFORE_STATEMENT;
        return dlm_opb_end_statement(reader);
    }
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
        reader->notes.factor_count = reader->statement.first;
        reader->place = DLM_BEFORE_STATEMENT;
    } else if (reader->statement.size > 1) {
        return dlm_opb_refuse(reader, reader->line,
                              "expected a variable, or ';' to end the list, not '%.64s'", text);
    }
    return DLM_OK;
}

dlm_status dlm_opb_read_token(dlm_opb_reader *reader, dlm_token kind, const char *text) {
    const bool closes = kind == DLM_TOKEN_SYMBOL && text[0] == ';';
    if (reader->in_top)
        return read_top(reader, kind, text);
    if (reader->in_preserved && kind != DLM_TOKEN_NAME)
        DLM_TRY(end_preserved(reader, closes, text));
    reader->closes_constraints |= reader->place == DLM_AFTER_BOUND && closes;
    if (dlm_opb_between_statements(reader) || (reader->place == DLM_AFTER_BOUND && closes))
        reader->place = DLM_BEFORE_STATEMENT;
    reader->token_line = reader->line;
    if (reader->place == DLM_BEFORE_STATEMENT) {
        if (closes)
            return DLM_OK;
        reader->statement = (dlm_opb_statement){.kind = DLM_OPB_HARD,
                                                .line = reader->line,
                                                .label = reader->comment_label,
                                                .first = reader->notes.factor_count};
        reader->comment_label = 0;
        reader->is_plain = true;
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
    case DLM_TOKEN_WEIGHT:
        return read_weight(reader, text);
    case DLM_TOKEN_RELATION:
        return read_relation(reader, text);
    default:
        return read_symbol(reader, text);
    }
}
