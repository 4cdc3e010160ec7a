/* Judges the file as a whole: whether it is complete, and what was irregular about it. */
#include <inttypes.h>

#include "formats/dimacs/state.h"

#define CUT_SHORT                                                                                  \
    "found %" PRIu32 " of %" PRIu64 " clauses; the file may be cut short, or clauses lack their 0"
#define UNCLOSED "no 0 closes the last clause, so it may be cut short"

/* A header after it is the only sign that a line of words is a title and not a faulty clause. */
static dlm_status judge_title(dlm_reader *reader) {
    if (!reader->title_line)
        return DLM_OK;
    if (!reader->has_counts)
        return dlm_refuse_at(reader, reader->title_line,
                             "expected a number, a comment or a 'p cnf' header, not '%s'",
                             reader->title_word);
    dlm_warn_at(reader, DLM_WARN_TITLE, reader->title_line,
                "skipped text before the header ('%s'); comments begin with 'c'",
                reader->title_word);
    return DLM_OK;
}

/* WCNF without a header may have no clauses. Otherwise this is what a failed command leaves. */
static dlm_status judge_absent_formula(dlm_reader *reader) {
    if (reader->suffix == DLM_WCNF_SUFFIX || (reader->suffix == DLM_NO_SUFFIX && reader->has_text))
        return dlm_begin_without_header(reader);
    return dlm_refuse_at(reader, 0, "the input is empty: it has neither a header nor a clause");
}

static dlm_status close_last_clause(dlm_reader *reader, bool ended_mid_line) {
    const uint64_t last_line = reader->line - (ended_mid_line ? 1 : 2);
    if (reader->format == DLM_FORMAT_RESENDE)
        return dlm_refuse_at(reader, last_line, "the file is cut short inside a clause");
    if (dlm_row_is_open(reader) && (reader->expects != DLM_EXPECT_ROW_LITERAL || ended_mid_line))
        return dlm_refuse_at(reader, last_line, "the file is cut short inside a constraint");
    if (dlm_row_is_open(reader))
        return dlm_refuse_at(reader, last_line, "no 0 closes the last constraint");
    if (reader->wrapped_line && reader->wrapped_line < last_line && !reader->formula.clauses)
        return dlm_refuse_at(reader, reader->wrapped_line, "no clause is closed by a 0");
    if (ended_mid_line && !reader->has_counts && !reader->force)
        return dlm_refuse_at(reader, last_line, UNCLOSED " (--force goes on)");
    if (ended_mid_line || !reader->has_counts)
        dlm_warn_at(reader, DLM_WARN_UNCLOSED, last_line, UNCLOSED);
    if (reader->wrapped_line == last_line)
        reader->wrapped_line = 0;
    return dlm_close_clause(reader);
}

static dlm_status judge_missing_header(dlm_reader *reader) {
    if (reader->format == DLM_FORMAT_EITHER && reader->suffix == DLM_CNF_SUFFIX)
        DLM_TRY(dlm_settle_on_cnf(reader));
    if (!reader->has_text)
        dlm_warn_at(reader, DLM_WARN_NO_HEADER, 0, "the file is empty; read as WCNF of no clauses");
    else if (reader->format == DLM_FORMAT_CNF)
        dlm_warn_at(reader, DLM_WARN_NO_HEADER, 0, "no 'p cnf' header; read as plain CNF");
    else if (reader->format == DLM_FORMAT_EITHER && reader->suffix == DLM_NO_SUFFIX)
        dlm_warn_at(reader, DLM_WARN_NO_HEADER, 0,
                    "no header; read as WCNF, where each clause begins with its weight "
                    "(for plain CNF, add a 'p cnf' header)");
    if (reader->wrapped_line && !reader->force)
        return dlm_refuse_at(reader, reader->wrapped_line,
                             "no 0 ends this line, and no header tells whether its clause goes on "
                             "(--force says that it does)");
    if (reader->wrapped_line)
        dlm_warn_at(reader, DLM_WARN_WRAPPED, reader->wrapped_line,
                    "no 0 ends this line, so its clause was continued on the next");
    return DLM_OK;
}

static dlm_status judge_clause_count(dlm_reader *reader) {
    const uint32_t found = reader->formula.clauses + reader->formula.rows.count;
    const uint64_t declared = reader->declared_clauses;
    if (found < declared) {
        if (!reader->force)
            return dlm_refuse_at(reader, 0, CUT_SHORT " (--force goes on)", found, declared);
        dlm_warn_at(reader, DLM_WARN_CLAUSE_COUNT, 0, CUT_SHORT, found, declared);
    } else if (found > declared) {
        /* Either an end mark or a clause that makes the formula unsatisfiable: no safe guess. */
        if (found == declared + 1 && reader->format == DLM_FORMAT_CNF && !reader->force &&
            reader->formula.clauses &&
            !dlm_clause_size(&reader->formula, reader->formula.clauses - 1))
            return dlm_refuse_at(reader, 0,
                                 "a lone 0 follows the %" PRIu64
                                 " clauses that the header declares; remove it (--force reads it "
                                 "as the empty clause)",
                                 declared);
        dlm_warn_at(reader, DLM_WARN_CLAUSE_COUNT, reader->first_line,
                    "the header declares %" PRIu64 " clauses, but there are %" PRIu32
                    "; all were read",
                    declared, found);
    }
    return DLM_OK;
}

static void judge_variable_count(dlm_reader *reader) {
    if (reader->formula.variables > reader->declared_variables)
        dlm_warn_at(reader, DLM_WARN_VARIABLE_COUNT, reader->first_line,
                    "the header declares %" PRIu64 " variables, but variable %" PRIu32 " is used",
                    reader->declared_variables, reader->formula.variables);
    else
        reader->formula.variables = (uint32_t)reader->declared_variables;
}

static void judge_top(dlm_reader *reader) {
    if (!reader->above_top_line)
        return;
    bool all_hard = true;
    for (uint32_t clause = 0; all_hard && clause < reader->formula.clauses; clause++)
        all_hard = reader->formula.weights[clause] == DLM_HARD;
    dlm_warn_at(reader, DLM_WARN_TOP, reader->above_top_line,
                "a weight is above the header's top, %s",
                all_hard ? "and that top makes every clause hard" : "so its clause is hard");
}

dlm_status dlm_judge_file(dlm_reader *reader, bool ended_mid_line) {
    DLM_TRY(judge_title(reader));
    if (reader->format == DLM_FORMAT_UNKNOWN)
        DLM_TRY(judge_absent_formula(reader));
    if (dlm_clause_is_open(reader))
        DLM_TRY(close_last_clause(reader, ended_mid_line));
    if (!reader->has_counts)
        return judge_missing_header(reader);
    DLM_TRY(judge_clause_count(reader));
    judge_variable_count(reader);
    judge_top(reader);
    return DLM_OK;
}
