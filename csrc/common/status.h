/* How a call into the core ended. */
#ifndef DLM_STATUS_H
#define DLM_STATUS_H

typedef enum {
    DLM_OK = 0,
    DLM_STOPPED,   /* the budget ended first */
    DLM_NO_MEMORY, /* an allocation failed */
    DLM_TOO_LARGE, /* the input passes a documented limit */
    DLM_INVALID,   /* the input is malformed */
} dlm_status;

/* Returns from the calling function unless `call` gives DLM_OK. */
#define DLM_TRY(call)                                                                              \
    do {                                                                                           \
        const dlm_status tried = (call);                                                           \
        if (tried != DLM_OK)                                                                       \
            return tried;                                                                          \
    } while (0)

#endif
