/* The names of a file's variables, which get their numbers as they first appear. */
#ifndef DLM_NAMES_H
#define DLM_NAMES_H

#include "model/formula.h"

typedef struct {
    size_t start;     /* of its text, which a NUL ends */
    dlm_var variable; /* its place, counted from 1, until dlm_names_settle */
    bool certain;     /* it has stood where it cannot be a part of a longer name */
    uint64_t line;    /* where it first appears */
} dlm_name;

typedef struct {
    uint32_t hash, place; /* place 0 is a free slot */
} dlm_name_slot;

/* Starts as all zeros. */
typedef struct {
    dlm_name *items;
    uint32_t count;
    char *text;
    bool standard; /* once settled: each name is "x" and its variable, with no padding */

    dlm_name_slot *table;
    uint32_t *places; /* of names such as "x12", by their number; these are not hashed */
    size_t capacity, text_size, text_capacity, table_size, hashed, places_capacity;
} dlm_names;

void dlm_names_release(dlm_names *names);

/* Gives DLM_TOO_LARGE for one name more than DLM_MAX_VARIABLES. */
dlm_status dlm_names_look_up(dlm_names *names, const char *name, dlm_var *variable);

/* The entry of a name that has been looked up, or NULL. */
const dlm_name *dlm_names_find(const dlm_names *names, const char *name);

/* Whether the text begins with "x" and a digit, and then has digits up to its end or a '-'. */
bool dlm_begins_with_standard_name(const char *text);

/* If every name is "x" and a number of its own, renumbers the formula's variables to those. */
dlm_status dlm_names_settle(dlm_names *names, dlm_formula *formula);

#endif
