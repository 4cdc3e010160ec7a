#include "formats/names.h"

#include <stdlib.h>
#include <string.h>

#include "common/memory.h"

#define FIRST_TABLE_SIZE 64
#define LARGEST_LISTED_NUMBER (1 << 22)
#define WIDEST_GAPS (1 << 20) /* a model would list each of these unused numbers */

void dlm_names_release(dlm_names *names) {
    free(names->items);
    free(names->text);
    free(names->table);
    free(names->places);
    *names = (dlm_names){0};
}

/* FNV-1a. */
static uint32_t hash_of(const char *name) {
    uint64_t hash = UINT64_C(0xcbf29ce484222325);
    for (; *name; name++)
        hash = (hash ^ (unsigned char)*name) * UINT64_C(0x100000001b3);
    return (uint32_t)(hash ^ hash >> 32);
}

static const char *text_at(const dlm_names *names, uint32_t place) {
    return names->text + names->items[place - 1].start;
}

static dlm_status double_table(dlm_names *names) {
    const size_t size = names->table_size ? 2 * names->table_size : FIRST_TABLE_SIZE;
    dlm_name_slot *table = calloc(size, sizeof *table);
    if (!table)
        return DLM_NO_MEMORY;
    for (size_t old = 0; old < names->table_size; old++) {
        size_t at = names->table[old].hash & (size - 1);
        if (!names->table[old].place)
            continue;
        while (table[at].place)
            at = (at + 1) & (size - 1);
        table[at] = names->table[old];
    }
    free(names->table);
    names->table = table;
    names->table_size = size;
    return DLM_OK;
}

static dlm_status append(dlm_names *names, const char *name) {
    const size_t size = strlen(name) + 1;
    if (names->count == DLM_MAX_VARIABLES)
        return DLM_TOO_LARGE;
    DLM_TRY(DLM_RESERVE(names->items, names->capacity, names->count + 1));
    DLM_TRY(DLM_RESERVE(names->text, names->text_capacity, names->text_size + size));
    memcpy(names->text + names->text_size, name, size);
    names->items[names->count] =
        (dlm_name){.start = names->text_size, .variable = names->count + 1};
    names->count++;
    names->text_size += size;
    return DLM_OK;
}

/* The slot that holds the name, or else the free one where it belongs. */
static dlm_name_slot *slot_for(const dlm_names *names, const char *name, uint32_t hash) {
    for (size_t at = hash;; at++) {
        dlm_name_slot *slot = &names->table[at & (names->table_size - 1)];
        if (!slot->place || (slot->hash == hash && !strcmp(text_at(names, slot->place), name)))
            return slot;
    }
}

static dlm_status look_up_by_hash(dlm_names *names, const char *name, dlm_var *variable) {
    if (names->hashed >= names->table_size / 2)
        DLM_TRY(double_table(names));
    const uint32_t hash = hash_of(name);
    dlm_name_slot *slot = slot_for(names, name, hash);
    if (!slot->place) {
        DLM_TRY(append(names, name));
        *slot = (dlm_name_slot){hash, names->count};
        names->hashed++;
    }
    *variable = slot->place;
    return DLM_OK;
}

/* The variable that a name such as "x12" or "x012" spells, or 0. */
static dlm_var spelled_by(const char *name) {
    uint64_t number = 0;
    if (*name++ != 'x')
        return 0;
    for (; *name >= '0' && *name <= '9' && number <= DLM_MAX_VARIABLES; name++)
        number = 10 * number + (uint64_t)(*name - '0');
    return *name || number > DLM_MAX_VARIABLES ? 0 : (dlm_var)number;
}

static dlm_status look_up_by_number(dlm_names *names, const char *name, dlm_var number,
                                    dlm_var *variable) {
    const size_t known = names->places_capacity;
    DLM_TRY(DLM_RESERVE(names->places, names->places_capacity, number + 1));
    if (names->places_capacity > known)
        memset(names->places + known, 0, (names->places_capacity - known) * sizeof *names->places);
    if (!names->places[number]) {
        DLM_TRY(append(names, name));
        names->places[number] = names->count;
    }
    *variable = names->places[number];
    return DLM_OK;
}

/* Nearly all files have the standard's names, for which an array saves two misses of the cache.
 * Gives the name's index in that array, or 0 if the name is hashed. */
static dlm_var listed_number(const char *name) {
    const dlm_var number = spelled_by(name);
    return number && number <= LARGEST_LISTED_NUMBER && name[1] != '0' ? number : 0;
}

dlm_status dlm_names_look_up(dlm_names *names, const char *name, dlm_var *variable) {
    const dlm_var number = listed_number(name);
    return number ? look_up_by_number(names, name, number, variable)
                  : look_up_by_hash(names, name, variable);
}

const dlm_name *dlm_names_find(const dlm_names *names, const char *name) {
    const dlm_var number = listed_number(name);
    uint32_t place = 0;
    if (number && number < names->places_capacity)
        place = names->places[number];
    else if (!number && names->table_size)
        place = slot_for(names, name, hash_of(name))->place;
    return place ? &names->items[place - 1] : NULL;
}

bool dlm_begins_with_standard_name(const char *text) {
    const size_t digits = text[0] == 'x' ? strspn(text + 1, "0123456789") : 0;
    return digits && (!text[1 + digits] || text[1 + digits] == '-');
}

static dlm_status spell_distinct(const dlm_names *names, dlm_var largest, bool *distinct) {
    uint8_t *taken = calloc(largest / 8 + 1, 1);
    if (!taken)
        return DLM_NO_MEMORY;
    *distinct = true;
    for (uint32_t place = 1; place <= names->count; place++) {
        const dlm_var variable = spelled_by(text_at(names, place));
        *distinct &= !(taken[variable / 8] >> variable % 8 & 1);
        taken[variable / 8] |= 1 << variable % 8;
    }
    free(taken);
    return DLM_OK;
}

static void renumber(const dlm_names *names, dlm_lit *literal) {
    const dlm_var variable = names->items[dlm_var_of(*literal) - 1].variable;
    *literal = dlm_lit_of(variable, dlm_is_negated(*literal));
}

dlm_status dlm_names_settle(dlm_names *names, dlm_formula *formula) {
    dlm_var largest = 0;
    bool padded = false, distinct = true;
    formula->variables = names->count;
    for (uint32_t place = 1; place <= names->count; place++) {
        const dlm_var variable = spelled_by(text_at(names, place));
        if (!variable)
            return DLM_OK;
        largest = variable > largest ? variable : largest;
        padded |= text_at(names, place)[1] == '0';
    }
    if (largest > names->count + WIDEST_GAPS)
        return DLM_OK;
    if (padded)
        DLM_TRY(spell_distinct(names, largest, &distinct));
    if (!distinct)
        return DLM_OK;

    for (uint32_t place = 1; place <= names->count; place++)
        names->items[place - 1].variable = spelled_by(text_at(names, place));
    for (uint32_t i = 0; i < dlm_literal_count(formula); i++)
        renumber(names, &formula->literals[i]);
    for (uint32_t i = 0; i < formula->rows.term_count; i++)
        renumber(names, &formula->rows.terms[i].literal);
    formula->variables = largest;
    names->standard = !padded;
    return DLM_OK;
}
