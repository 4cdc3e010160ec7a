#include "nonlinear/point.h"

#include <stdlib.h>
#include <string.h>

struct dlm_block {
    struct dlm_block *older;
    max_align_t items[];
};

void *dlm_take(dlm_arena *arena, size_t count, size_t item_size) {
    const bool fits = count <= (SIZE_MAX / 2) / item_size;
    struct dlm_block *block = fits ? calloc(1, sizeof *block + count * item_size) : NULL;
    if (!block) {
        arena->failed = true;
        return NULL;
    }
    block->older = arena->newest;
    arena->newest = block;
    return block->items;
}

dlm_point dlm_take_point(dlm_arena *arena, const dlm_problem *problem) {
    dlm_point point;
    DLM_TAKE(arena, point.x, problem->variables);
    DLM_TAKE(arena, point.values, 1 + problem->constraints);
    DLM_TAKE(arena, point.multipliers, problem->constraints);
    return point;
}

dlm_status dlm_release(dlm_arena *arena) {
    while (arena->newest) {
        struct dlm_block *older = arena->newest->older;
        free(arena->newest);
        arena->newest = older;
    }
    return arena->failed ? DLM_NO_MEMORY : DLM_OK;
}

void dlm_copy_position(const dlm_problem *problem, dlm_point *to, const dlm_point *from) {
    memcpy(to->x, from->x, problem->variables * sizeof *to->x);
    memcpy(to->values, from->values, (1 + problem->constraints) * sizeof *to->values);
}

bool dlm_probe_random(dlm_run *run, dlm_point *point) {
    dlm_draw_point(run->problem, &run->random, point->x);
    return dlm_probe(run, point->x, point->values);
}
