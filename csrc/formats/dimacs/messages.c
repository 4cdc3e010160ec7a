/* Keeps the reader's error and warnings for its caller. */
#include <stdarg.h>
#include <stdio.h>

#include "formats/dimacs/state.h"

static void compose(dlm_message *message, uint64_t line, const char *format, va_list values) {
    message->line = line;
    vsnprintf(message->text, sizeof message->text, format, values);
}

dlm_status dlm_refuse_line(dlm_reader *reader, const char *format, ...) {
    va_list values;
    va_start(values, format);
    compose(&reader->error, reader->line, format, values);
    va_end(values);
    return DLM_INVALID;
}

dlm_status dlm_refuse_at(dlm_reader *reader, uint64_t line, const char *format, ...) {
    va_list values;
    va_start(values, format);
    compose(&reader->error, line, format, values);
    va_end(values);
    return DLM_INVALID;
}

void dlm_warn_at(dlm_reader *reader, dlm_warning_kind kind, uint64_t line, const char *format,
                 ...) {
    va_list values;
    va_start(values, format);
    compose(&reader->warnings[kind], line, format, values);
    va_end(values);
}

const dlm_message *dlm_reader_error(const dlm_reader *reader) {
    return &reader->error;
}

const dlm_message *dlm_reader_warning(const dlm_reader *reader, size_t index) {
    for (size_t kind = 0; kind < DLM_WARNING_KINDS; kind++)
        if (reader->warnings[kind].text[0] && !index--)
            return &reader->warnings[kind];
    return NULL;
}
