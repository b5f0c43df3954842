/* Where the counts of a pass show waste. */
#pragma once

#include "trace/reader.h"

struct advice {
    const char *kind; /* "overdrawn-load" */
    struct tp_message text;
    uint64_t wasted_B; /* zero if it is not about memory traffic */
};

typedef void (*advice_fn)(void *data, const struct advice *advice);

void advise(const struct trace *trace, const struct pass *pass, advice_fn take, void *data);
