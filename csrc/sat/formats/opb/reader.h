/* A streaming reader of linear OPB, which docs/linear.md describes. It is used as that of reader.h.
 */
#ifndef DLM_OPB_H
#define DLM_OPB_H

#include "sat/formats/dimacs/reader.h"
#include "sat/formats/opb/names.h"
#include "sat/formula/rows.h"

typedef struct dlm_opb_reader dlm_opb_reader;

/* What a file says beyond its formula. */
typedef struct {
    dlm_wide offset; /* the objective is the cost plus this; negated if `maximises` */
    bool maximises;
    bool unsupported; /* the error is about valid OPB that dlmsat cannot solve */
    dlm_names names;
    dlm_message error, warning; /* with no text if there is none */
} dlm_opb_notes;

dlm_opb_reader *dlm_opb_new(bool force);
void dlm_opb_free(dlm_opb_reader *reader);
dlm_status dlm_opb_feed(dlm_opb_reader *reader, const char *text, size_t size);
dlm_status dlm_opb_finish(dlm_opb_reader *reader, dlm_formula *formula);
const dlm_opb_notes *dlm_opb_notes_of(const dlm_opb_reader *reader);

#endif
