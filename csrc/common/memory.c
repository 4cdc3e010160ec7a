#include "common/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

dlm_status dlm_resize_array(void *address, size_t count, size_t item_size) {
    if (count > SIZE_MAX / item_size)
        return DLM_NO_MEMORY;
    void *array;
    memcpy(&array, address, sizeof array);
    array = realloc(array, count ? count * item_size : 1);
    if (!array)
        return DLM_NO_MEMORY;
    memcpy(address, &array, sizeof array);
    return DLM_OK;
}

dlm_status dlm_grow_array(void *address, size_t *capacity, size_t count, size_t item_size) {
    const size_t ample = *capacity + *capacity / 2 + 8;
    const size_t wanted = count > ample ? count : ample;
    DLM_TRY(dlm_resize_array(address, wanted, item_size));
    *capacity = wanted;
    return DLM_OK;
}
