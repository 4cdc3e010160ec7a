/* Checked growth of arrays. */
#ifndef DLM_MEMORY_H
#define DLM_MEMORY_H

#include <stddef.h>

#include "common/status.h"

/* `address` is where the array's pointer is kept. On failure the array stays as it was. */
dlm_status dlm_resize_array(void *address, size_t count, size_t item_size);
dlm_status dlm_grow_array(void *address, size_t *capacity, size_t count, size_t item_size);

/* Gives `array`, which may be NULL, room for exactly `count` items. New items are not cleared. */
#define DLM_RESIZE(array, count) dlm_resize_array(&(array), (count), sizeof *(array))

/* Makes room for at least `count` items, in amortised constant time. `capacity` is a size_t. */
#define DLM_RESERVE(array, capacity, count)                                                        \
    ((size_t)(count) <= (capacity)                                                                 \
         ? DLM_OK                                                                                  \
         : dlm_grow_array(&(array), &(capacity), (count), sizeof *(array)))

#endif
