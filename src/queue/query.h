/* Queries, as both the host and a queue use them. */
#pragma once

#include "queue/sync.h"
#include "tiler/work.h"

struct tp_query {
    struct tp_timeline available;
    _Atomic uint64_t values[TP_STATISTIC_COUNT]; /* most types have only the first */
};

struct tp_query_range {
    struct tp_query *first;
    uint32_t count;
};

/* A query that begins or ends. */
struct tp_query_scope {
    struct tp_query_range queries; /* one for each view */
    VkQueryType type;
    uint32_t stream;
};

struct tp_query_copy {
    struct tp_query_range queries;
    uint32_t value_mask;
    uint8_t *destination;
    uint64_t stride_B;
    VkQueryResultFlags flags;
};

void tp_queries_reset(struct tp_sync *sync, struct tp_query_range queries);
void tp_queries_make_available(struct tp_sync *sync, struct tp_query_range queries);

/* VK_SUCCESS, VK_NOT_READY or VK_ERROR_DEVICE_LOST. */
VkResult tp_queries_copy(struct tp_sync *sync, const struct tp_query_copy *copy);
