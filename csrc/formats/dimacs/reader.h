/* A streaming reader of DIMACS CNF and the weighted formats, which docs/input.md describes.
 *
 * The caller pushes text in pieces of any size, so files, pipes and archives are all the same to
 * it. Where the pieces are cut makes no difference to the result. */
#ifndef DLM_READER_H
#define DLM_READER_H

#include "common/budget.h"
#include "model/formula.h"

/* What the file's name suggests. It counts only where the content can be read in two ways. */
typedef enum { DLM_NO_SUFFIX, DLM_CNF_SUFFIX, DLM_WCNF_SUFFIX } dlm_suffix;

typedef struct {
    uint64_t line; /* 0 if it is about the file as a whole */
    char text[320];
} dlm_message;

typedef struct dlm_reader dlm_reader;

/* With `force`, a file that seems cut short gets a warning and no error. NULL without memory. */
dlm_reader *dlm_reader_new(dlm_suffix suffix, bool force);
void dlm_reader_free(dlm_reader *reader);

/* After any result but DLM_OK the reader takes no more text. */
dlm_status dlm_reader_feed(dlm_reader *reader, const char *text, size_t size, dlm_budget *budget);

/* Ends the text, and moves what was read into `formula`, which must be empty. */
dlm_status dlm_reader_finish(dlm_reader *reader, dlm_formula *formula, dlm_budget *budget);

/* What has been read so far. */
const dlm_formula *dlm_reader_formula(const dlm_reader *reader);

/* The cause of DLM_INVALID. */
const dlm_message *dlm_reader_error(const dlm_reader *reader);

/* The warnings in turn, at most one of each kind, and then NULL. */
const dlm_message *dlm_reader_warning(const dlm_reader *reader, size_t index);

#endif
