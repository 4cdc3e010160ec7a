/* What the search knows of one set. It fills half a cache line. */
#ifndef DLM_COVER_SET_H
#define DLM_COVER_SET_H

#include "model/index.h"

typedef struct {
    uint32_t loss;   /* if it is taken, the weight of the clauses that it alone covers */
    uint32_t shared; /* scratch, 0 between steps */
    dlm_span list;   /* of its clauses, in the index */
    float per_cost;  /* the reciprocal of its cost; 0 if it is free, and so always taken */
    uint32_t age;    /* the time of its last flip; it only breaks ties, so it may wrap around */
    uint32_t place;  /* in the heap; 0 if it is not there */
    dlm_value sign;  /* the value of its variable that takes it */
    bool in_trail;
} dlm_cover_set;

#endif
