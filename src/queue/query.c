#include "queue/query.h"

#include <string.h>

void tp_queries_reset(struct tp_sync *sync, struct tp_query_range queries)
{
    for (uint32_t i = 0; i < queries.count; i++) {
        tp_sync_write(sync, &queries.first[i].available, 0);
        for (uint32_t j = 0; j < TP_STATISTIC_COUNT; j++)
            queries.first[i].values[j] = 0;
    }
}

void tp_queries_make_available(struct tp_sync *sync, struct tp_query_range queries)
{
    for (uint32_t i = 0; i < queries.count; i++)
        tp_sync_write(sync, &queries.first[i].available, 1);
}

static void write_result(uint8_t *record, uint32_t index, uint64_t value, VkQueryResultFlags flags)
{
    uint32_t narrow = (uint32_t)value;
    if (flags & VK_QUERY_RESULT_64_BIT)
        memcpy(record + index * sizeof(value), &value, sizeof(value));
    else
        memcpy(record + index * sizeof(narrow), &narrow, sizeof(narrow));
}

VkResult tp_queries_copy(struct tp_sync *sync, const struct tp_query_copy *copy)
{
    uint64_t timeout_ns = copy->flags & VK_QUERY_RESULT_WAIT_BIT ? UINT64_MAX : 0;
    VkResult result = VK_SUCCESS;
    for (uint32_t i = 0; i < copy->queries.count; i++) {
        struct tp_query *query = &copy->queries.first[i];
        VkResult waited =
            tp_sync_wait(sync, (struct tp_sync_point){&query->available, 1}, timeout_ns);
        if (waited == VK_ERROR_DEVICE_LOST)
            return waited;

        bool is_available = waited == VK_SUCCESS;
        uint8_t *record = copy->destination + i * copy->stride_B;
        uint32_t count = 0;
        TP_FOR_EACH_BIT (value, copy->value_mask) {
            if (is_available || copy->flags & VK_QUERY_RESULT_PARTIAL_BIT)
                write_result(record, count, query->values[value], copy->flags);
            count++;
        }
        if (copy->flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT)
            write_result(record, count, is_available, copy->flags);
        if (!is_available)
            result = VK_NOT_READY;
    }
    return result;
}
