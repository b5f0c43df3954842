/* Query pools and their commands. */
#include "icd/cmd/command_buffer.h"
#include "icd/device.h"
#include "icd/resource/buffer.h"

struct tp_query_pool {
    struct tp_object object;
    VkQueryType type;
    uint32_t value_mask; /* the values that a result is made of */
    struct tp_query queries[];
};

TP_DEFINE_HANDLE(tp_query_pool, VkQueryPool)

static struct tp_query_range range_of(VkQueryPool pool, uint32_t first, uint32_t count)
{
    return (struct tp_query_range){&tp_query_pool_from(pool)->queries[first], count};
}

VkResult tp_CreateQueryPool(VkDevice device, const VkQueryPoolCreateInfo *info,
                            const VkAllocationCallbacks *allocator, VkQueryPool *handle)
{
    uint32_t value_mask = 1;
    if (info->queryType == VK_QUERY_TYPE_PIPELINE_STATISTICS)
        value_mask = info->pipelineStatistics & tp_low_bits(TP_STATISTIC_COUNT);
    else if (info->queryType == VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT)
        value_mask = tp_low_bits(TP_STREAM_COUNTER_COUNT);
    else if (info->queryType != VK_QUERY_TYPE_OCCLUSION &&
             info->queryType != VK_QUERY_TYPE_TIMESTAMP &&
             info->queryType != VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT)
        return VK_ERROR_FEATURE_NOT_PRESENT;

    size_t size_B = sizeof(struct tp_query_pool) + info->queryCount * sizeof(struct tp_query);
    struct tp_query_pool *pool =
        tp_object_create(device, allocator, VK_OBJECT_TYPE_QUERY_POOL, size_B);
    if (pool) {
        pool->type = info->queryType;
        pool->value_mask = value_mask;
    }
    *handle = (VkQueryPool)pool;
    return tp_creation_result(pool);
}

void tp_DestroyQueryPool(VkDevice device, VkQueryPool pool, const VkAllocationCallbacks *allocator)
{
    tp_object_destroy(pool);
}

void tp_ResetQueryPool(VkDevice device, VkQueryPool pool, uint32_t first, uint32_t count)
{
    tp_queries_reset(tp_device_sync(device), range_of(pool, first, count));
}

VkResult tp_GetQueryPoolResults(VkDevice device, VkQueryPool pool, uint32_t first, uint32_t count,
                                size_t size_B, void *data, VkDeviceSize stride_B,
                                VkQueryResultFlags flags)
{
    struct tp_query_copy copy = {range_of(pool, first, count), tp_query_pool_from(pool)->value_mask,
                                 data, stride_B, flags};
    return tp_queries_copy(tp_device_sync(device), &copy);
}

void tp_CmdCopyQueryPoolResults(VkCommandBuffer handle, VkQueryPool pool, uint32_t first,
                                uint32_t count, VkBuffer buffer, VkDeviceSize offset_B,
                                VkDeviceSize stride_B, VkQueryResultFlags flags)
{
    struct tp_query_copy copy = {range_of(pool, first, count), tp_query_pool_from(pool)->value_mask,
                                 tp_buffer_address(buffer, offset_B), stride_B, flags};
    tp_cmd_record(handle, TP_COMMAND_COPY_QUERIES, &copy, sizeof(copy));
}

void tp_CmdResetQueryPool(VkCommandBuffer handle, VkQueryPool pool, uint32_t first, uint32_t count)
{
    struct tp_query_range queries = range_of(pool, first, count);
    tp_cmd_record(handle, TP_COMMAND_RESET_QUERIES, &queries, sizeof(queries));
}

/* Under multiview a query takes one index for each view. */
static void record_query(VkCommandBuffer handle, enum tp_command_type type, VkQueryPool pool,
                         uint32_t index, uint32_t stream)
{
    uint32_t view_count = tp_bit_count(tp_command_buffer_from(handle)->pass.view_mask);
    struct tp_query_scope scope = {range_of(pool, index, TP_MAX(view_count, 1)),
                                   tp_query_pool_from(pool)->type, stream % TP_MAX_STREAMS};
    tp_cmd_record(handle, type, &scope, sizeof(scope));
}

void tp_CmdBeginQueryIndexedEXT(VkCommandBuffer handle, VkQueryPool pool, uint32_t index,
                                VkQueryControlFlags flags, uint32_t stream)
{
    record_query(handle, TP_COMMAND_BEGIN_QUERY, pool, index, stream);
}

void tp_CmdEndQueryIndexedEXT(VkCommandBuffer handle, VkQueryPool pool, uint32_t index,
                              uint32_t stream)
{
    record_query(handle, TP_COMMAND_END_QUERY, pool, index, stream);
}

void tp_CmdBeginQuery(VkCommandBuffer handle, VkQueryPool pool, uint32_t index,
                      VkQueryControlFlags flags)
{
    tp_CmdBeginQueryIndexedEXT(handle, pool, index, flags, 0);
}

void tp_CmdEndQuery(VkCommandBuffer handle, VkQueryPool pool, uint32_t index)
{
    tp_CmdEndQueryIndexedEXT(handle, pool, index, 0);
}

void tp_CmdWriteTimestamp2(VkCommandBuffer handle, VkPipelineStageFlags2 stage, VkQueryPool pool,
                           uint32_t index)
{
    record_query(handle, TP_COMMAND_END_QUERY, pool, index, 0);
}

void tp_CmdWriteTimestamp(VkCommandBuffer handle, VkPipelineStageFlagBits stage, VkQueryPool pool,
                          uint32_t index)
{
    tp_CmdWriteTimestamp2(handle, stage, pool, index);
}
