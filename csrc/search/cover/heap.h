/* A binary heap of sets whose keys may rise without notice. The user corrects the top's key
 * before trusting it, so a rise costs nothing unless it matters. */
#ifndef DLM_COVER_HEAP_H
#define DLM_COVER_HEAP_H

#include "search/cover/set.h"

typedef struct {
    uint64_t key;
    dlm_var variable;
} dlm_heap_entry;

typedef struct {
    dlm_heap_entry *entries; /* from 1 on; the least key is first */
    dlm_cover_set *sets;     /* which note their places */
    uint32_t size;
} dlm_heap;

static inline void dlm_heap_put(dlm_heap *heap, uint32_t place, dlm_heap_entry entry) {
    heap->entries[place] = entry;
    heap->sets[entry.variable].place = place;
}

static inline void dlm_heap_lift(dlm_heap *heap, uint32_t place, dlm_heap_entry entry) {
    for (; place > 1 && heap->entries[place / 2].key > entry.key; place /= 2)
        dlm_heap_put(heap, place, heap->entries[place / 2]);
    dlm_heap_put(heap, place, entry);
}

static inline void dlm_heap_replace_top(dlm_heap *heap, dlm_heap_entry entry) {
    const dlm_heap_entry *entries = heap->entries;
    uint32_t place = 1;
    for (uint32_t child; (child = 2 * place) <= heap->size; place = child) {
        child += child < heap->size && entries[child + 1].key < entries[child].key;
        if (entries[child].key >= entry.key)
            break;
        dlm_heap_put(heap, place, entries[child]);
    }
    dlm_heap_put(heap, place, entry);
}

/* Adds a variable, or lowers its key. A key that is lower already stays. */
static inline void dlm_heap_offer(dlm_heap *heap, dlm_var variable, uint64_t key) {
    const uint32_t place = heap->sets[variable].place;
    if (!place || key < heap->entries[place].key)
        dlm_heap_lift(heap, place ? place : ++heap->size, (dlm_heap_entry){key, variable});
}

static inline void dlm_heap_pop(dlm_heap *heap) {
    heap->sets[heap->entries[1].variable].place = 0;
    if (--heap->size)
        dlm_heap_replace_top(heap, heap->entries[heap->size + 1]);
}

#endif
