/* A function marked DLM_VECTORISED is compiled once for AVX2 and once for the baseline, and the
 * loader picks one. It must give the same bits either way. */
#ifndef DLM_VECTORISED_H
#define DLM_VECTORISED_H

#include <stdint.h> /* defines __GLIBC__ */

/* ThreadSanitizer is not yet set up when the loader picks. */
#if defined(__x86_64__) && defined(__GLIBC__) && __has_attribute(target_clones) &&                 \
    !defined(__SANITIZE_THREAD__)
#define DLM_VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define DLM_VECTORISED
#endif

#endif
