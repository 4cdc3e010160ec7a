#define _DEFAULT_SOURCE

#include "common/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "common/assertion.h"

#define LARGE_ARRAY ((size_t)4 << 20)

/* Searches jump about in their arrays, so on large ones most of the time would go to translating
 * addresses. The advice covers whole pages, which leaves the allocator's mapping in one piece. */
static void ask_for_huge_pages(void *array, size_t bytes) {
#ifdef MADV_HUGEPAGE
    const size_t offset = (uintptr_t)array % (size_t)sysconf(_SC_PAGESIZE);
    madvise((void *)((uintptr_t)array - offset), offset + bytes, MADV_HUGEPAGE);
#else
    (void)array, (void)bytes;
#endif
}

dlm_status dlm_resize_array(void *address, size_t count, size_t item_size) {
    DLM_ASSERT(item_size > 0);
    if (count > SIZE_MAX / item_size)
        return DLM_NO_MEMORY;
    void *array;
    memcpy(&array, address, sizeof array);
    array = realloc(array, count ? count * item_size : 1);
    if (!array)
        return DLM_NO_MEMORY;
    if (count * item_size >= LARGE_ARRAY)
        ask_for_huge_pages(array, count * item_size);
    memcpy(address, &array, sizeof array);
    return DLM_OK;
}

dlm_status dlm_grow_array(void *address, size_t *capacity, size_t count, size_t item_size) {
    DLM_ASSERT(count > *capacity);
    const size_t ample = *capacity + *capacity / 2 + 8;
    const size_t wanted = count > ample ? count : ample;
    DLM_TRY(dlm_resize_array(address, wanted, item_size));
    *capacity = wanted;
    return DLM_OK;
}
