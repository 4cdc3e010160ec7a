/* Cuts the text into lines, which may end as on any system. */
#include <string.h>

#include "common/memory.h"
#include "formats/programs/program.h"

static dlm_status end_line(dlm_program *p, dlm_budget *budget) {
    DLM_TRY(DLM_RESERVE(p->text, p->text_capacity, p->size + 1));
    p->text[p->size] = '\0';
    p->size = 0;
    p->line++;
    return p->is_mps ? dlm_mps_read_line(p, p->text) : dlm_lp_read_line(p, p->text, budget);
}

/* Every blank becomes a space, so the readers know no other. */
dlm_status dlm_program_feed(dlm_program *p, const char *text, size_t size, dlm_budget *budget) {
    DLM_TRY(DLM_RESERVE(p->text, p->text_capacity, p->size + size));
    for (const char *end = text + size; text != end; text++) {
        const bool follows_return = p->after_return;
        char *to = p->text + p->size;
        while (text != end && (unsigned char)*text >= ' ')
            *to++ = *text++;
        const bool has_letters = to != p->text + p->size;
        p->size = (size_t)(to - p->text);
        p->after_return = text != end && *text == '\r';
        if (text == end)
            break;
        if (*text == '\r' || (*text == '\n' && (has_letters || !follows_return))) {
            DLM_TRY(end_line(p, budget));
        } else if (*text && strchr("\t\v\f\x1a", *text)) {
            p->text[p->size++] = ' ';
        } else if (*text != '\n') {
            p->line++;
            return dlm_program_refuse(p, "the control character 0x%02x: this is not plain text",
                                      *text);
        }
    }
    return DLM_OK;
}

dlm_status dlm_program_finish(dlm_program *p, dlm_model *model, dlm_budget *budget) {
    const dlm_status status = p->size ? end_line(p, budget) : DLM_OK;
    if (!p->line)
        return dlm_program_refuse(p, "the input is empty");
    if (!p->has_ended && (status == DLM_OK || status == DLM_INVALID))
        return dlm_program_refuse(p, "the file ends without %s, so it may be cut short",
                                  p->is_mps ? "ENDATA" : "End");
    return status == DLM_OK ? dlm_program_state_variables(p, model, budget) : status;
}
