/* Invariants and preconditions. A failure is a bug in the core or its bridge, never bad input. */
#ifndef DLM_ASSERTION_H
#define DLM_ASSERTION_H

/* This is not assert, because Python builds every extension with NDEBUG. Outside a checking build
 * the condition is still compiled, so that it cannot go stale, but never evaluated. */
#ifdef DLM_CHECKING
#include <stdio.h>
#include <stdlib.h>
#define DLM_ASSERT(condition)                                                                      \
    ((condition)                                                                                   \
         ? (void)0                                                                                 \
         : (fprintf(stderr, "%s:%d: assertion failed: %s\n", __FILE__, __LINE__, #condition),      \
            abort()))
#else
#define DLM_ASSERT(condition) ((void)(0 && (condition)))
#endif

#endif
