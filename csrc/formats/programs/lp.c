/* CPLEX's LP format. A row may run over many lines, so its grammar keeps its place between them.
 * Each function reads from `*at`, and moves that on. */
#include <string.h>

#include "formats/notation.h"
#include "formats/programs/program.h"

enum { START, OBJECTIVE, ROWS, BOUNDS, INTEGERS, BINARIES, SEMIS, SETS, END, UNSUPPORTED };
enum {
    BETWEEN_ROWS,
    BEFORE_SUM,
    AFTER_SIGN,
    AFTER_NUMBER,
    AFTER_NAME,
    AFTER_STAR,
    AFTER_TERM,
    LIMIT
};

/* In lower case. Each comes before those that it begins with. */
static const struct {
    const char *words;
    int section;
} headings[] = {
    {"minimize|minimise|minimum|min|maximize|maximise|maximum|max", OBJECTIVE},
    {"subject to|such that|s.t.|s.t|st.|st|lazy constraints|user cuts", ROWS},
    {"general constraints|general constraint|gen cons|pwlobj|multi-objectives", UNSUPPORTED},
    {"bounds|bound", BOUNDS},
    {"generals|general|gen|integers|integer|int", INTEGERS},
    {"binaries|binary|bin", BINARIES},
    {"semi-continuous|semi continuous|semis|semi", SEMIS},
    {"sos", SETS},
    {"end", END},
};

static const bool ends_name[256] = {
    [0] = 1,   [' '] = 1, ['+'] = 1, ['-'] = 1, ['<'] = 1, ['>'] = 1,
    ['='] = 1, [':'] = 1, ['*'] = 1, ['^'] = 1, ['['] = 1, [']'] = 1,
};

static char *skip(char *at) {
    while (*at == ' ')
        at++;
    return at;
}

static bool is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}

static bool is_relation(const char *at) {
    return dlm_relation_parse(at, &(dlm_relation){0});
}

/* Brackets that close within the word belong to it, as in x[1,-2]. Unicode's operators do not. */
static char *end_of_name(char *const start) {
    for (char *at = start;; at++) {
        if (at != start && (*at == '[' || *at == '(')) {
            char *close = at + 1 + strcspn(at + 1, *at == '[' ? " []" : " ()");
            if (*close == (*at == '[' ? ']' : ')')) {
                at = close;
                continue;
            }
        }
        if (ends_name[(unsigned char)*at] || (*at == '\xe2' && (at[1] & 0xfe) == 0x88))
            return at;
    }
}

/* Where a number that begins here ends. */
static char *end_of_number(char *at) {
    while (is_digit(*at) || *at == '.')
        at++;
    if (*at != 'e' && *at != 'E')
        return at;
    char *digits = at + 1 + (at[1] == '+' || at[1] == '-');
    return is_digit(*digits) ? digits + strspn(digits, "0123456789") : at;
}

static bool is_variable(const dlm_program *p, char *at) {
    char *end = end_of_name(at);
    const char next = *end;
    *end = '\0';
    const bool is_known = dlm_names_find(&p->names, at);
    *end = next;
    return is_known;
}

/* The end of the first of the phrases with which the text begins, or NULL. */
static char *after_phrase(char *text, const char *phrases) {
    for (char *at = text;; phrases++) {
        const bool is_whole = !*phrases || *phrases == '|';
        if (is_whole && ends_name[(unsigned char)*at] && *at != '[')
            return at;
        if (!is_whole && dlm_lower_case(*at) == *phrases)
            at = *phrases == ' ' ? skip(at) : at + 1;
        else if ((phrases = strchr(phrases, '|')))
            at = text;
        else
            return NULL;
    }
}

static bool is_number(char *at) {
    return is_digit(*at) || *at == '.' ||
           (dlm_lower_case(*at) == 'i' && after_phrase(at, "infinity|inf"));
}

static dlm_status expected(dlm_program *p, const char *what, const char *at) {
    return *at ? dlm_program_refuse(p, "expected %s, not '%.40s'", what, at)
               : dlm_program_refuse(p, "expected %s at the end of the line", what);
}

static dlm_status read_number(dlm_program *p, char **at, dlm_number *number) {
    char *end = is_digit(**at) || **at == '.' ? end_of_number(*at) : end_of_name(*at);
    const char next = *end;
    if (!is_number(*at))
        return expected(p, "a number, since variables stand only on the left", *at);
    if (next == ',' || next == '_' || next == '/')
        return expected(p, "a plain number, or a name that begins with no digit", *at);
    *end = '\0';
    DLM_TRY(dlm_program_number(p, *at, number));
    *end = next;
    *at = skip(end);
    return DLM_OK;
}

static dlm_status read_name(dlm_program *p, char **at, dlm_var *variable) {
    char *end = end_of_name(*at);
    const char next = *end;
    if (end == *at || is_digit(**at) || strchr(".,/(", **at))
        return expected(p, "a name, which begins with no digit and none of . , / (", *at);
    *end = '\0';
    DLM_TRY(dlm_program_variable(p, *at, variable));
    *end = next;
    *at = skip(end);
    return DLM_OK;
}

static bool take(char **at, const char *symbol) {
    const bool is_there = dlm_begins_with(*at, symbol);
    *at = is_there ? skip(*at + strlen(symbol)) : *at;
    return is_there;
}

static bool take_relation(dlm_program *p, char **at, bool is_mirrored) {
    dlm_relation relation;
    const char *end = dlm_relation_parse(*at, &relation);
    if (!end)
        return false;
    p->lp.at_least = is_mirrored ? relation.at_most : relation.at_least;
    p->lp.at_most = is_mirrored ? relation.at_least : relation.at_most;
    *at = skip(*at + (end - *at));
    return true;
}

static dlm_status read_signed(dlm_program *p, char **at, dlm_number *number) {
    const bool is_negative = !take(at, "+") && take(at, "-");
    DLM_TRY(read_number(p, at, number));
    *number = is_negative ? dlm_number_negated(*number) : *number;
    return DLM_OK;
}

/* The colon that makes the word a label, or NULL. */
static char *colon_after(char *at) {
    char *end = end_of_name(at);
    char *colon = skip(end + strcspn(end, " :"));
    return *colon == ':' && colon != at ? colon : NULL;
}

static const char *take_label(char **at, char *colon) {
    const char *label = *at;
    *at = skip(colon + 1);
    while (colon[-1] == ' ')
        colon--;
    *colon = '\0';
    return label;
}

static void begin_sum(dlm_program *p) {
    p->lp.place = BEFORE_SUM;
    p->lp.number = DLM_ONE;
    p->lp.negative = p->lp.has_left_limit = false;
    p->lp.terms = p->lp.variable = p->lp.factor = 0;
}

static dlm_number signed_number(const dlm_program *p) {
    const bool is_negative = p->lp.negative != (p->lp.in_brackets && p->lp.negates_brackets);
    return is_negative ? dlm_number_negated(p->lp.number) : p->lp.number;
}

static dlm_status end_term(dlm_program *p, const char *at) {
    if (p->lp.place == AFTER_SIGN || p->lp.place == AFTER_STAR || p->lp.place == LIMIT)
        return expected(p, p->lp.place == LIMIT ? "a number" : "a term", at);
    if (p->lp.place == AFTER_NUMBER || p->lp.place == AFTER_NAME) {
        DLM_TRY(
            dlm_program_add_term(p, p->row_count, signed_number(p), p->lp.variable, p->lp.factor));
        p->lp.terms++;
        p->lp.place = AFTER_TERM;
    }
    p->lp.number = DLM_ONE;
    p->lp.negative = false;
    p->lp.variable = p->lp.factor = 0;
    return DLM_OK;
}

/* A row such as 3 <= x + y ends only where something else begins. */
static dlm_status end_row(dlm_program *p, const char *at) {
    if (p->lp.place == BETWEEN_ROWS)
        return DLM_OK;
    DLM_TRY(end_term(p, at));
    if (p->lp.in_brackets || (p->section == ROWS && !(p->lp.has_left_limit && p->lp.terms)))
        return expected(p, p->lp.in_brackets ? "]" : "the rest of the row, such as <= 1", at);
    p->lp.place = BETWEEN_ROWS;
    return DLM_OK;
}

static void set_limit(dlm_program *p, dlm_number limit, dlm_number *lower, dlm_number *upper) {
    *lower = p->lp.at_least ? limit : *lower;
    *upper = p->lp.at_most ? limit : *upper;
}

static dlm_status read_relation(dlm_program *p, char **at) {
    dlm_program_row *row = &p->rows[p->row_count];
    const char *start = *at;
    const bool was_least = p->lp.at_least, was_most = p->lp.at_most;
    if (p->section != ROWS || p->lp.in_brackets)
        return expected(p, p->section == ROWS ? "]" : "Subject To before the first row", *at);
    if (p->lp.place == AFTER_NUMBER && !p->lp.terms && !p->lp.has_left_limit) {
        take_relation(p, at, true);
        set_limit(p, signed_number(p), &row->lower, &row->upper);
        begin_sum(p);
        p->lp.has_left_limit = true;
        return DLM_OK;
    }
    DLM_TRY(end_term(p, *at));
    take_relation(p, at, false);
    if (p->lp.has_left_limit && ((was_least && p->lp.at_least) || (was_most && p->lp.at_most)))
        return expected(p, "two relations that point the same way", start);
    p->lp.place = LIMIT;
    return DLM_OK;
}

/* What was read as the row b = 1 turns out to be the condition of the row that follows. */
static dlm_status read_arrow(dlm_program *p) {
    dlm_program_row *row = &p->rows[p->row_count];
    const dlm_program_term *term = row->first ? &p->terms[row->first] : NULL;
    if (!term || term->next || !term->variable || term->factor || term->digits != 1 ||
        term->exponent || row->condition || !p->lp.at_least || !p->lp.at_most ||
        row->lower.exponent || (row->lower.digits != 0 && row->lower.digits != 1))
        return dlm_program_refuse(p, "expected a condition such as b = 1 or b = 0 before ->");
    row->condition = dlm_lit_of(term->variable, !row->lower.digits);
    row->lower = dlm_number_negated(row->upper = DLM_INFINITY);
    row->first = 0;
    begin_sum(p);
    return DLM_OK;
}

static dlm_status read_two(dlm_program *p, char **at) {
    dlm_number two = {0};
    const char *start = *at;
    DLM_TRY(is_number(*at) ? read_number(p, at, &two) : DLM_OK);
    return two.digits == 2 && !two.exponent ? DLM_OK : expected(p, "2", start);
}

static dlm_status read_quadratic_symbol(dlm_program *p, char **at) {
    const int place = p->lp.place;
    const bool is_open = place == AFTER_NAME && !p->lp.factor;
    if ((is_open || place == AFTER_NUMBER) && take(at, "*")) {
        p->lp.place = AFTER_STAR;
    } else if (is_open && take(at, "^")) {
        p->lp.factor = p->lp.variable;
        return read_two(p, at);
    } else if (!p->lp.in_brackets && (place == BEFORE_SUM || place == AFTER_SIGN) &&
               take(at, "[")) {
        p->lp.in_brackets = true;
        p->lp.negates_brackets = p->lp.negative;
        p->lp.negative = false;
        p->lp.before_brackets = p->term_count;
        p->lp.place = BEFORE_SUM;
    } else if (p->lp.in_brackets && **at == ']') {
        DLM_TRY(end_term(p, *at));
        p->lp.in_brackets = !take(at, "]");
        p->lp.place = AFTER_TERM;
    } else if (place == AFTER_TERM && take(at, "/")) {
        while (p->lp.before_brackets < p->term_count)
            dlm_program_halve(&p->terms[++p->lp.before_brackets]);
        return read_two(p, at);
    } else {
        return expected(p, "a term", *at);
    }
    return DLM_OK;
}

static dlm_status read_in_row(dlm_program *p, char **at) {
    const int place = p->lp.place;
    const char byte = **at;
    if (place == LIMIT) {
        dlm_program_row *row = &p->rows[p->row_count];
        DLM_TRY(read_signed(p, at, &p->lp.number));
        set_limit(p, p->lp.number, &row->lower, &row->upper);
        p->lp.place = BETWEEN_ROWS;
        return DLM_OK;
    }
    if (byte == '+' || byte == '-') {
        DLM_TRY(place == AFTER_SIGN ? DLM_OK : end_term(p, *at));
        p->lp.negative ^= byte == '-';
        p->lp.place = AFTER_SIGN;
        *at = skip(*at + 1);
        return DLM_OK;
    }
    if (byte == '*' || byte == '^' || byte == '[' || byte == ']' || byte == '/')
        return read_quadratic_symbol(p, at);
    if ((byte == '<' || byte == '>' || byte == '=' || byte == '\xe2') && is_relation(*at))
        return read_relation(p, at);
    if (place == AFTER_NAME || place == AFTER_TERM)
        return expected(p, "+, - or a relation (a name has no spaces)", *at);
    if ((place == BEFORE_SUM || place == AFTER_SIGN) && is_number(*at) &&
        (byte <= '9' || !is_variable(p, *at))) {
        p->lp.place = AFTER_NUMBER;
        return read_number(p, at, &p->lp.number);
    }
    p->lp.place = AFTER_NAME;
    return read_name(p, at, p->lp.variable ? &p->lp.factor : &p->lp.variable);
}

/* Where a row may begin: at the start of a line or of a section, or after a row's limit. */
static dlm_status read_row_start(dlm_program *p, char **at, bool begins_line) {
    char *colon = colon_after(*at);
    if (p->section == OBJECTIVE && colon && p->lp.place == BEFORE_SUM && !p->lp.terms) {
        take_label(at, colon);
        return DLM_OK;
    }
    if (p->section == OBJECTIVE)
        return colon ? expected(p, "Subject To before the first row", *at) : read_in_row(p, at);
    if (p->lp.place == BETWEEN_ROWS && take(at, "->"))
        return read_arrow(p);
    if (p->lp.place == BETWEEN_ROWS && take(at, "<-"))
        return dlm_program_lacks(p, "the indicators <- and <->");
    if (!colon && p->lp.place == AFTER_NUMBER && p->lp.has_left_limit && !p->lp.terms)
        return expected(p, "a row's name, after a row that has no variable", *at);
    if (!colon && p->lp.place != BETWEEN_ROWS)
        return read_in_row(p, at);
    if (!colon && !begins_line)
        return expected(p, "a new line, since only a number stands on the right", *at);
    DLM_TRY(end_row(p, *at));
    begin_sum(p);
    DLM_TRY(dlm_program_add_row(p, colon ? take_label(at, colon) : NULL));
    return colon ? DLM_OK : read_in_row(p, at);
}

static dlm_status read_bound(dlm_program *p, char **at) {
    dlm_var variable;
    dlm_number bound;
    const bool has_left = **at == '+' || **at == '-' || (is_number(*at) && !is_variable(p, *at));
    if (has_left) {
        DLM_TRY(read_signed(p, at, &bound));
        if (!take_relation(p, at, true))
            return expected(p, "a relation in this bound", *at);
    }
    DLM_TRY(read_name(p, at, &variable));
    dlm_program_column *column = &p->columns[variable];
    column->line = p->line;
    if (has_left) {
        set_limit(p, bound, &column->lower, &column->upper);
        column->has_lower |= p->lp.at_least;
    }
    if (take_relation(p, at, false)) {
        DLM_TRY(read_signed(p, at, &bound));
        set_limit(p, bound, &column->lower, &column->upper);
        column->has_lower |= p->lp.at_least;
    } else if (!has_left) {
        if (!after_phrase(*at, "free") || !take(at, "free"))
            return expected(p, "a relation or free in this bound", *at);
        column->lower = dlm_number_negated(column->upper = DLM_INFINITY);
        column->has_lower = true;
    }
    return DLM_OK;
}

/* A set is written as name: S1:: x:1 y:2, and the weights matter only in sets of type 2. */
static dlm_status read_in_set(dlm_program *p, char **at) {
    char *colon = colon_after(*at);
    const char *label = NULL;
    if (colon && colon[1] != ':' && !strchr("+-.0123456789", *skip(colon + 1))) {
        label = take_label(at, colon);
        colon = colon_after(*at);
    }
    if (colon && colon[1] == ':' && dlm_begins_with(*at, "s2"))
        return dlm_program_lacks(p, "special ordered sets of type 2 (SOS2)");
    if (colon && colon[1] == ':' && dlm_begins_with(*at, "s1")) {
        *at = skip(colon + 2);
        DLM_TRY(dlm_program_add_row(p, label));
        p->rows[p->row_count].demand = DLM_ONE_NONZERO;
        return DLM_OK;
    }
    if (label || !colon || p->rows[p->row_count].demand != DLM_ONE_NONZERO)
        return expected(p, "a set such as name: S1:: x:1 y:2", *at);
    dlm_var variable;
    DLM_TRY(read_name(p, at, &variable));
    take(at, ":");
    DLM_TRY(read_signed(p, at, &p->lp.number));
    return dlm_program_add_term(p, p->row_count, DLM_ONE, variable, 0);
}

static dlm_status read_listed(dlm_program *p, char **at) {
    dlm_var variable;
    DLM_TRY(read_name(p, at, &variable));
    p->columns[variable].is_integer |= p->section == INTEGERS;
    p->columns[variable].is_binary |= p->section == BINARIES;
    p->columns[variable].is_semi |= p->section == SEMIS;
    return DLM_OK;
}

/* Users call their variables and rows end, bin or max, and the tools write these as they are. So a
 * keyword is a heading only if it does not go on as a name would, and is no variable so far. A
 * variable's name may yet be a heading if it has a line to itself, with no indent. */
static bool is_heading(dlm_program *p, int section, char *at, char *end) {
    char *next = skip(end);
    if (p->section == START || section == OBJECTIVE)
        return p->section == START && section <= ROWS;
    if (end != end_of_name(at))
        return true;
    if (*next == ':' || is_relation(next) || after_phrase(next, "free") ||
        (section == ROWS && p->section != OBJECTIVE) ||
        (section > ROWS && (*next == '+' || *next == '-' || *next == '*')))
        return false;
    if (section > ROWS && p->section == OBJECTIVE && p->lp.place == BEFORE_SUM)
        return at == p->text;
    if (!is_variable(p, at))
        return true;
    const bool in_list = p->section >= INTEGERS && p->section <= SEMIS;
    return at == p->text && !*next && (!in_list || (*at < 'a') == p->lp.has_capitals);
}

static dlm_status read_heading(dlm_program *p, char **at, int section, char *end) {
    if (section == UNSUPPORTED)
        return dlm_program_lacks(p, dlm_begins_with(*at, "multi")
                                        ? "several objectives"
                                        : "general and piecewise-linear constraints");
    if (p->section >= INTEGERS && section != END && is_variable(p, *at))
        return expected(p, "a heading or a variable, but it could be either; rename it", *at);
    DLM_TRY(end_row(p, *at));
    if (p->section == START) {
        p->maximises = dlm_begins_with(*at, "max");
        p->lp.has_capitals = **at < 'a';
        DLM_TRY(dlm_program_add_row(p, NULL));
        p->objective = 1;
    }
    if (section == OBJECTIVE)
        begin_sum(p);
    p->section = section;
    p->has_ended = section == END;
    const bool is_lazy = dlm_begins_with(*at, "lazy"); /* Gurobi may say how lazy */
    *at = skip(end);
    if (**at == ':' || (is_lazy && is_digit(**at) && !*skip(*at + 1)))
        *at = skip(*at + 1);
    return DLM_OK;
}

/* `is_first` holds at the start of a line, and after a heading. */
static dlm_status read_next(dlm_program *p, char **at, bool *is_first) {
    const bool was_first = *is_first;
    const int place = p->lp.place;
    const char letter = dlm_lower_case(**at);
    *is_first = false;
    if (p->has_ended)
        return expected(p, "nothing after End", *at);
    const bool may_end = place == BETWEEN_ROWS || place == AFTER_NAME || place == AFTER_TERM ||
                         (was_first && (place == BEFORE_SUM || place == AFTER_NUMBER));
    if (may_end && letter >= 'a' && strchr("beglimpsu", letter))
        for (size_t i = 0; i < sizeof headings / sizeof *headings; i++) {
            char *end = after_phrase(*at, headings[i].words);
            if (end && (*is_first = is_heading(p, headings[i].section, *at, end)))
                return read_heading(p, at, headings[i].section, end);
        }
    switch (p->section) {
    case START:
        return expected(p, "Minimize or Maximize", *at);
    case OBJECTIVE:
    case ROWS:
        return was_first || place == BETWEEN_ROWS ? read_row_start(p, at, was_first)
                                                  : read_in_row(p, at);
    case BOUNDS:
        return read_bound(p, at);
    default:
        return p->section == SETS ? read_in_set(p, at) : read_listed(p, at);
    }
}

dlm_status dlm_lp_read_line(dlm_program *p, char *line, dlm_budget *budget) {
    char *end = line + strcspn(line, "\\"), *at = skip(line);
    while (end > at && end[-1] == ' ')
        end--;
    *end = '\0';
    if (*at && (end[-1] == ';' || (p->section == START && *at == '/')))
        return dlm_program_refuse(
            p, "this looks like lp_solve's format or like OPB, not like CPLEX's LP format; "
               "convert the first with lp_solve -wfmps, or name the second .opb");
    for (bool is_first = true; *at;)
        DLM_TRY(dlm_spend(budget, 10) ? read_next(p, &at, &is_first) : DLM_STOPPED);
    return DLM_OK;
}
