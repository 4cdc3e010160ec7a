/* MPS, as words between spaces. That reads the fixed layout too, unless a name has spaces.
 *
 * A row's limits are kept as distances from its right-hand side, which becomes a constant on the
 * left. So RHS and RANGES may come in either order, and the objective's constant is no exception.
 */
#include <stdio.h>
#include <string.h>

#include "formats/programs/program.h"

#define MOST_WORDS 6 /* one more than a line of data has */

enum {
    START,
    NAME,
    OBJSENSE,
    OBJNAME,
    ROWS,
    LAZYCONS,
    USERCUTS,
    COLUMNS,
    RHS,
    RANGES,
    BOUNDS,
    SOS,
    INDICATORS,
    QUADOBJ,
    QMATRIX,
    QCMATRIX,
    ENDATA,
    IMPORTANCES,
    SECTIONS
};

static const char *const headings[] = {"",         "name",     "objsense",   "objname", "rows",
                                       "lazycons", "usercuts", "columns",    "rhs",     "ranges",
                                       "bounds",   "sos",      "indicators", "quadobj", "qmatrix",
                                       "qcmatrix", "endata",   "importances"};

typedef struct {
    char *at[MOST_WORDS];
    int count;
} words;

static bool is(const char *word, const char *keyword) {
    return dlm_begins_with(word, keyword) && !word[strlen(keyword)];
}

static uint32_t place_in(const dlm_names *names, const char *word) {
    const dlm_name *name = dlm_names_find(names, word);
    return name ? name->variable : 0;
}

/* From the third word on, $ or * begins a comment, unless the word is a name. */
static words split(const dlm_program *p, char *at) {
    words line = {.count = 0};
    while (line.count < MOST_WORDS) {
        while (*at == ' ')
            at++;
        char *word = at;
        while (*at && *at != ' ')
            at++;
        if (*at)
            *at++ = '\0';
        if (!*word || ((*word == '$' || *word == '*') && (line.count >= 2 || !word[1]) &&
                       !place_in(&p->labels, word) && !place_in(&p->names, word)))
            break;
        line.at[line.count++] = word;
    }
    return line;
}

static dlm_status expected(dlm_program *p, const char *what) {
    return dlm_program_refuse(p, "expected %s; a name cannot have spaces", what);
}

static dlm_status find_row(dlm_program *p, const char *word, uint32_t *row) {
    *row = place_in(&p->labels, word);
    return *row && *row <= p->row_count && p->rows[*row].kind
               ? DLM_OK
               : dlm_program_refuse(p, "ROWS has no row '%.80s'", word);
}

/* Pyomo leaves a variable out of COLUMNS if it is only in products or sets. */
static dlm_status find_column(dlm_program *p, const char *word, dlm_var *variable) {
    const uint32_t known = p->names.count;
    DLM_TRY(dlm_program_variable(p, word, variable));
    dlm_program_column *column = &p->columns[*variable];
    column->is_stray = p->section == BOUNDS && (column->is_stray || *variable > known);
    return DLM_OK;
}

/* Fortran writes an exponent with D. */
static dlm_status read_number(dlm_program *p, char *word, dlm_number *number) {
    for (char *at = word; *at; at++)
        if (dlm_lower_case(*at) == 'd' && at > word && at[-1] <= '9' && at[1] && at[1] <= '9')
            *at = 'e';
    return dlm_program_number(p, word, number);
}

static dlm_status read_sense(dlm_program *p, const char *word) {
    p->maximises = is(word, "max") || is(word, "maximize") || is(word, "maximise");
    p->mps.has_sense = true;
    return p->maximises || is(word, "min") || is(word, "minimize") || is(word, "minimise")
               ? DLM_OK
               : dlm_program_refuse(p, "OBJSENSE must be MAX or MIN, not '%.40s'", word);
}

static dlm_status read_setting(dlm_program *p, const char *word) {
    if (p->section == OBJSENSE)
        return read_sense(p, word);
    snprintf(p->mps.objective, sizeof p->mps.objective, "%s", word);
    return p->row_count ? dlm_program_refuse(p, "OBJNAME must come before ROWS") : DLM_OK;
}

static dlm_status read_row(dlm_program *p, words line) {
    const char kind = dlm_lower_case(line.at[0][0]);
    if (kind == 'n' && line.count == 6) /* with a priority, a weight and two tolerances */
        return dlm_program_lacks(p, "several objectives");
    if (line.count != 2 || line.at[0][1] || !strchr("nelg", kind))
        return expected(p, "N, E, L or G and a name");
    DLM_TRY(dlm_program_add_row(p, line.at[1]));
    dlm_program_row *row = &p->rows[p->row_count];
    if (row->label != p->row_count)
        return dlm_program_refuse(p, "there are two rows '%.80s'", line.at[1]);
    row->kind = kind;
    row->lower = kind == 'e' || kind == 'g' ? (dlm_number){0} : row->lower;
    row->upper = kind == 'e' || kind == 'l' ? (dlm_number){0} : row->upper;
    if (kind == 'n' && !p->objective &&
        (!*p->mps.objective || !strcmp(p->mps.objective, line.at[1])))
        p->objective = p->row_count;
    return DLM_OK;
}

static dlm_status read_column(dlm_program *p, words line) {
    if (line.count >= 3 && is(line.at[line.count - 2], "'marker'")) {
        p->mps.in_integers = is(line.at[line.count - 1], "'intorg'");
        return p->mps.in_integers || is(line.at[line.count - 1], "'intend'")
                   ? DLM_OK
                   : dlm_program_lacks(p, "markers other than 'INTORG' and 'INTEND'");
    }
    if (line.count != 3 && line.count != 5)
        return expected(p, "a column, and one or two rows with a number each");
    if (!p->mps.column ||
        strcmp(line.at[0], p->names.text + p->names.items[p->mps.column - 1].start)) {
        const uint32_t known = p->names.count;
        DLM_TRY(dlm_program_variable(p, line.at[0], &p->mps.column));
        if (p->mps.column <= known)
            return dlm_program_refuse(p, "the lines of the column '%.80s' must stand together",
                                      line.at[0]);
        dlm_program_column *column = &p->columns[p->mps.column];
        column->is_integer = column->is_presumed_binary = p->mps.in_integers;
    }
    for (int i = 1; i < line.count; i += 2) {
        uint32_t row;
        dlm_number coefficient;
        DLM_TRY(find_row(p, line.at[i], &row));
        DLM_TRY(read_number(p, line.at[i + 1], &coefficient));
        if (p->rows[row].first && p->terms[p->rows[row].last].variable == p->mps.column)
            return dlm_program_refuse(p, "a duplicate entry for the row '%.80s'", line.at[i]);
        DLM_TRY(dlm_program_add_term(p, row, coefficient, p->mps.column, 0));
    }
    return DLM_OK;
}

static dlm_status require_one_set(dlm_program *p, const char *name) {
    if (!*p->mps.set)
        snprintf(p->mps.set, sizeof p->mps.set, "%s", name);
    if (!strncmp(p->mps.set, name, sizeof p->mps.set - 1))
        return DLM_OK;
    return dlm_program_refuse(
        p, "'%.80s' is a second set after '%.80s', and solvers differ on which counts; keep one",
        name, p->mps.set);
}

static dlm_status set_side(dlm_program *p, uint32_t number, dlm_number side) {
    dlm_program_row *row = &p->rows[number];
    if ((row->kind != 'l' && row->kind != 'g') || !dlm_is_no_limit(side, row->kind == 'g'))
        return dlm_program_add_term(p, number, dlm_number_negated(side), 0, 0);
    row->lower = dlm_number_negated(row->upper = DLM_INFINITY);
    row->kind = 'n';
    return DLM_OK;
}

static void set_range(dlm_program_row *row, dlm_number range) {
    const bool is_below = row->kind == 'l' || (row->kind == 'e' && range.digits < 0);
    range.digits = dlm_magnitude(range.digits);
    if (is_below)
        row->lower = dlm_number_negated(range);
    else if (row->kind != 'n')
        row->upper = range;
}

/* A line of RHS or RANGES, in which the name of the set may be left out. */
static dlm_status read_sides(dlm_program *p, words line) {
    if (line.count < 2 || line.count > 5)
        return expected(p, "a set, and one or two rows with a number each");
    DLM_TRY(line.count % 2 ? require_one_set(p, line.at[0]) : DLM_OK);
    for (int i = line.count % 2; i < line.count; i += 2) {
        uint32_t row;
        dlm_number number;
        DLM_TRY(find_row(p, line.at[i], &row));
        DLM_TRY(read_number(p, line.at[i + 1], &number));
        bool *is_given = p->section == RHS ? &p->rows[row].has_side : &p->rows[row].has_range;
        if (*is_given)
            return dlm_program_refuse(p, "a duplicate entry for the row '%.80s'", line.at[i]);
        *is_given = true;
        if (p->section == RANGES)
            set_range(&p->rows[row], number);
        else
            DLM_TRY(set_side(p, row, number));
    }
    return DLM_OK;
}

static bool clashes(dlm_number old, dlm_number bound) {
    return old.exponent != DLM_INFINITY.exponent &&
           (old.digits != bound.digits || old.exponent != bound.exponent);
}

static dlm_status read_bound(dlm_program *p, words line) {
    const char *kind = line.at[0];
    const bool is_free = is(kind, "fr"), is_fixed = is(kind, "fx"), is_binary = is(kind, "bv");
    const bool is_semi = is(kind, "sc") || is(kind, "si");
    const bool is_infinite = is_free || is(kind, "mi") || is(kind, "pl");
    const bool sets_lower =
        is_free || is_fixed || is(kind, "lo") || is(kind, "li") || is(kind, "mi");
    const bool sets_upper =
        is_free || is_fixed || is_semi || is(kind, "up") || is(kind, "ui") || is(kind, "pl");
    if (!sets_lower && !sets_upper && !is_binary)
        return dlm_program_refuse(p, "'%.40s' is no kind of bound", kind);
    const bool needs_number = !is_infinite && !is_binary && !is_semi;
    const bool has_set =
        line.count == 4 || (line.count == 3 && !needs_number &&
                            (place_in(&p->names, line.at[2]) || !place_in(&p->names, line.at[1])));
    if (line.count < 2 + needs_number || line.count > 4)
        return expected(p, "a kind of bound, a set, a column and a number");
    dlm_var variable;
    dlm_number upper = DLM_INFINITY;
    if (line.count == 3 + has_set && !is_infinite)
        DLM_TRY(read_number(p, line.at[2 + has_set], &upper));
    const dlm_number lower = is_infinite ? dlm_number_negated(DLM_INFINITY) : upper;
    DLM_TRY(has_set ? require_one_set(p, line.at[1]) : DLM_OK);
    DLM_TRY(find_column(p, line.at[1 + has_set], &variable));
    dlm_program_column *column = &p->columns[variable];
    if ((sets_lower && column->has_lower && clashes(column->lower, lower)) ||
        (sets_upper && clashes(column->upper, upper)))
        return dlm_program_refuse(p, "a duplicate bound of '%.80s'", line.at[1 + has_set]);
    column->lower = sets_lower ? lower : column->lower;
    column->upper = sets_upper ? upper : column->upper;
    column->line = p->line;
    column->has_lower |= sets_lower;
    column->is_integer |= is(kind, "li") || is(kind, "ui") || is(kind, "si");
    column->is_binary |= is_binary;
    column->is_semi |= is_semi;
    column->is_presumed_binary = false;
    return DLM_OK;
}

/* A set begins with S1 and its name, or with S1 SOS, its name and a priority. A member is a column
 * and a weight, which may follow the name of the set. */
static dlm_status read_set(dlm_program *p, words line) {
    dlm_decimal weight;
    const bool ends_in_member = line.count >= 2 && place_in(&p->names, line.at[line.count - 2]) &&
                                dlm_decimal_parse(line.at[line.count - 1], &weight);
    const bool has_keyword = line.count > 2 && is(line.at[1], "sos");
    if ((has_keyword || !ends_in_member) && is(line.at[0], "s2"))
        return dlm_program_lacks(p, "special ordered sets of type 2 (SOS2)");
    if ((has_keyword || !ends_in_member) && is(line.at[0], "s1")) {
        DLM_TRY(dlm_program_add_row(p, line.count > 1 ? line.at[1 + has_keyword] : NULL));
        p->rows[p->mps.row = p->row_count].demand = DLM_ONE_NONZERO;
        return DLM_OK;
    }
    if (!ends_in_member || line.count > 3 || !p->mps.row)
        return expected(p, "S1 and the name of a set, and then columns with their weights");
    dlm_var variable;
    DLM_TRY(find_column(p, line.at[line.count - 2], &variable));
    return dlm_program_add_term(p, p->mps.row, DLM_ONE, variable, 0);
}

static dlm_status read_indicator(dlm_program *p, words line) {
    uint32_t row;
    dlm_var variable;
    if (line.count != 4 || !is(line.at[0], "if") || !(is(line.at[3], "0") || is(line.at[3], "1")))
        return expected(p, "IF, a row, a column, and 0 or 1");
    DLM_TRY(find_row(p, line.at[1], &row));
    DLM_TRY(find_column(p, line.at[2], &variable));
    if (p->rows[row].condition || row == p->objective)
        return dlm_program_refuse(p, "'%.80s' can take no further indicator", line.at[1]);
    p->rows[row].condition = dlm_lit_of(variable, is(line.at[3], "0"));
    p->rows[row].line = p->line;
    return DLM_OK;
}

/* The objective has half of x'Qx, and QUADOBJ lists only one triangle of Q. */
static dlm_status read_product(dlm_program *p, words line) {
    dlm_var variable, factor;
    dlm_number coefficient;
    if (line.count != 3)
        return expected(p, "two columns and a number");
    DLM_TRY(find_column(p, line.at[0], &variable));
    DLM_TRY(find_column(p, line.at[1], &factor));
    DLM_TRY(read_number(p, line.at[2], &coefficient));
    DLM_TRY(dlm_program_add_term(p, p->mps.row, coefficient, variable, factor));
    if (p->section == QMATRIX || (p->section == QUADOBJ && variable == factor))
        dlm_program_halve(&p->terms[p->term_count]);
    return DLM_OK;
}

static dlm_status read_heading(dlm_program *p, int section, words line) {
    if (section > COLUMNS && !p->mps.has_columns)
        return dlm_program_refuse(p, "expected ROWS and COLUMNS before %s", line.at[0]);
    if (section == COLUMNS && *p->mps.objective && !p->objective)
        return dlm_program_refuse(p, "OBJNAME names '%.80s', which is no row of kind N",
                                  p->mps.objective);
    p->section = section;
    p->has_ended = section == ENDATA || (p->has_ended && section == IMPORTANCES);
    p->mps.has_columns |= section == COLUMNS;
    p->mps.set[0] = '\0';
    p->mps.row = section == QUADOBJ || section == QMATRIX ? p->objective : 0;
    if ((section == QUADOBJ || section == QMATRIX) && !p->objective)
        return dlm_program_refuse(p, "%s needs a row of kind N", line.at[0]);
    if (section == QCMATRIX)
        return find_row(p, line.count > 1 ? line.at[1] : "", &p->mps.row);
    return section != NAME && line.count > 1 ? read_setting(p, line.at[1]) : DLM_OK;
}

/* A line of data may lack its indent and begin with any name, but it has several words. */
static int section_of(const dlm_program *p, words line) {
    if (p->section < ROWS && is(line.at[0], "name"))
        return p->section == OBJNAME && !*p->mps.objective ? START : NAME;
    if (line.count > 2 || (line.count == 2 && p->section >= ROWS && line.at[0] != p->text))
        return START;
    for (int section = OBJSENSE; section < SECTIONS; section++)
        if (is(line.at[0], headings[section]) &&
            (line.count == 1 || section == OBJSENSE || section == OBJNAME || section == QCMATRIX))
            return section;
    return START;
}

dlm_status dlm_mps_read_line(dlm_program *p, char *text) {
    const bool is_comment = *text == '*';
    const words line = split(p, text);
    /* PuLP states the sense only in this comment, unless it is asked for OBJSENSE. */
    p->maximises |= line.count == 1 && !p->mps.has_sense && is(line.at[0], "*sense:maximize");
    if (is_comment || !line.count)
        return DLM_OK;
    const int section = section_of(p, line);
    if (p->section == ENDATA && section != IMPORTANCES)
        return dlm_program_refuse(p, "the file goes on after ENDATA");
    if (section != START)
        return read_heading(p, section, line);
    if ((p->section == OBJSENSE || p->section == OBJNAME) && line.count == 1)
        return read_setting(p, line.at[0]);
    if (p->section >= ROWS && line.at[0] == text &&
        (line.count == 1 || is(text, "qsection") || is(text, "csection"))) {
        p->unsupported = true;
        return dlm_program_refuse(p, "the section %.40s is not supported", text);
    }
    switch (p->section) {
    case ROWS:
    case LAZYCONS:
    case USERCUTS:
        return read_row(p, line);
    case COLUMNS:
        return read_column(p, line);
    case RHS:
    case RANGES:
        return read_sides(p, line);
    case BOUNDS:
        return read_bound(p, line);
    case SOS:
        return read_set(p, line);
    case INDICATORS:
        return read_indicator(p, line);
    case IMPORTANCES: /* advice on branching */
        return DLM_OK;
    default:
        return p->section >= QUADOBJ
                   ? read_product(p, line)
                   : dlm_program_refuse(p, "expected NAME or ROWS, not '%.40s'", line.at[0]);
    }
}
