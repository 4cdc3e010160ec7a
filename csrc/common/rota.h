/* The one rule by which engines, moves and tactics share work.
 *
 * Each contender has a first share. It keeps all of that while it is new or has lately been of use,
 * and a quarter of it in the long run. It earns more by the rate at which it has lately gained,
 * beside the best rate of any. Its clock runs at its work divided by its share, and the one whose
 * clock is furthest behind goes next. */
#ifndef DLM_ROTA_H
#define DLM_ROTA_H

#include <stdint.h>

#define DLM_MOST_CONTENDERS 32
#define DLM_TRIAL_OF_TACTICS 100000000

typedef struct {
    double first; /* set by the caller; 0 while it cannot take a turn */
    double delay; /* set by the caller: work that it must have earned before its turn */

    double share, clock;
    double gain, effort; /* both fade */
    uint64_t work, turns;
    uint64_t useful_at, gained_at; /* on the count of all work; its first turn counts as useful */
} dlm_account;

/* Starts as all zeros but for `count` and `trial`. */
typedef struct {
    dlm_account accounts[DLM_MOST_CONTENDERS];
    uint32_t count;
    uint64_t trial; /* about the work for which a first share stands */
    uint64_t work;
    double now, lead; /* the clock of the last to be chosen, and that of the runner-up */
} dlm_rota;

/* Gives `count` if no one can take a turn. Among equals, the search begins at place `start`. */
uint32_t dlm_rota_next(dlm_rota *rota, uint32_t start);

/* A turn has taken this work to bring some measure from `before` to `after`. Lower is better. */
void dlm_rota_book(dlm_rota *rota, uint32_t place, uint64_t work, double before, double after);

/* Forgets all but the clocks. */
void dlm_rota_restart(dlm_rota *rota);

#endif
