/* Binding pipelines, descriptor sets, buffers, push constants and tile memory. */
#include "icd/cmd/command_buffer.h"
#include "icd/descriptor/pipeline_layout.h"
#include "icd/descriptor/update.h"
#include "icd/resource/buffer.h"
#include "icd/resource/memory.h"

#include <string.h>

static struct tp_bound_state *bound_state(VkCommandBuffer handle)
{
    return &tp_command_buffer_from(handle)->bound;
}

void tp_CmdBindPipeline(VkCommandBuffer handle, VkPipelineBindPoint point,
                        VkPipeline pipeline_handle)
{
    struct tp_bound_state *bound = bound_state(handle);
    const struct tp_pipeline *pipeline = tp_pipeline_from(pipeline_handle);
    if (point == VK_PIPELINE_BIND_POINT_COMPUTE) {
        bound->compute_pipeline = pipeline;
        return;
    }
    if (bound->graphics_pipeline == pipeline && bound->draw_snapshot)
        return;

    bound->graphics_pipeline = pipeline;
    tp_graphics_state_apply(&pipeline->graphics, &bound->draw);
    bound->draw_snapshot = NULL;
    bound->vertex_snapshot = NULL;
}

static struct tp_bound_sets *bound_sets(VkCommandBuffer handle, VkPipelineBindPoint point)
{
    return point == VK_PIPELINE_BIND_POINT_COMPUTE ? &bound_state(handle)->compute_sets
                                                   : &bound_state(handle)->graphics_sets;
}

void tp_CmdBindDescriptorSets(VkCommandBuffer handle, VkPipelineBindPoint point,
                              VkPipelineLayout layout, uint32_t first, uint32_t count,
                              const VkDescriptorSet *sets, uint32_t offset_count,
                              const uint32_t *offsets_B)
{
    struct tp_bound_sets *bound = bound_sets(handle, point);
    uint32_t next_offset = 0;
    for (uint32_t i = 0; i < count; i++) {
        const struct tp_descriptor_set *set = tp_descriptor_set_from(sets[i]);
        bound->memory[first + i] = set ? set->memory : NULL;
        if (!set || !set->dynamic_buffer_count)
            continue;

        struct tp_buffer_descriptor *buffers =
            tp_cmd_alloc(tp_command_buffer_from(handle), set->memory,
                         set->dynamic_buffer_count * sizeof(*buffers));
        bound->dynamic_buffers[first + i] = buffers;
        for (uint32_t j = 0; buffers && j < set->dynamic_buffer_count; j++, next_offset++) {
            if (buffers[j].address && next_offset < offset_count)
                buffers[j].address += offsets_B[next_offset];
        }
    }
}

/* Binds a new copy of the pushed set, since earlier commands keep theirs. The copy shares the
 * layout's arrays, so it can be written only during this command. Null when out of memory. */
static VkDescriptorSet begin_push(VkCommandBuffer handle, VkPipelineBindPoint point,
                                  VkPipelineLayout layout, uint32_t index)
{
    struct tp_command_buffer *cmd = tp_command_buffer_from(handle);
    struct tp_bound_sets *bound = bound_sets(handle, point);
    const struct tp_descriptor_set *blank = tp_pipeline_layout_from(layout)->blank_push_set;
    struct tp_descriptor_set *set =
        blank ? tp_cmd_alloc(cmd, blank, sizeof(*blank) + blank->size_B) : NULL;
    if (!set)
        return VK_NULL_HANDLE;

    /* Descriptors that are not pushed again stay, as long as the layouts are compatible. */
    if (bound->blank && bound->blank->size_B == blank->size_B &&
        memcmp(bound->blank->memory, blank->memory, blank->size_B) == 0)
        memcpy(set->memory, bound->pushed->memory, set->size_B);
    else
        bound->blank = tp_cmd_alloc(cmd, blank, sizeof(*blank) + blank->size_B);
    bound->pushed = set;
    bound->memory[index] = set->memory;
    return (VkDescriptorSet)set;
}

void tp_CmdPushDescriptorSetKHR(VkCommandBuffer handle, VkPipelineBindPoint point,
                                VkPipelineLayout layout, uint32_t index, uint32_t write_count,
                                const VkWriteDescriptorSet *writes)
{
    VkDescriptorSet set = begin_push(handle, point, layout, index);
    for (uint32_t i = 0; set && i < write_count; i++)
        tp_write_descriptors(set, &writes[i]);
}

void tp_CmdPushDescriptorSetWithTemplateKHR(VkCommandBuffer handle,
                                            VkDescriptorUpdateTemplate update,
                                            VkPipelineLayout layout, uint32_t index,
                                            const void *data)
{
    VkDescriptorSet set =
        begin_push(handle, tp_update_template_from(update)->bind_point, layout, index);
    if (set)
        tp_UpdateDescriptorSetWithTemplate(VK_NULL_HANDLE, set, update, data);
}

void tp_CmdPushConstants(VkCommandBuffer handle, VkPipelineLayout layout, VkShaderStageFlags stages,
                         uint32_t offset_B, uint32_t size_B, const void *values)
{
    /* One copy serves all stages: where their ranges overlap, they must be pushed together. */
    struct tp_bound_state *bound = bound_state(handle);
    if ((uint64_t)offset_B + size_B > TP_MAX_PUSH_CONSTANTS_B)
        return;
    memcpy(bound->push_constants + offset_B, values, size_B);
    bound->push_snapshot = NULL;
}

void tp_CmdBindIndexBuffer(VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset_B,
                           VkIndexType type)
{
    struct tp_bound_state *bound = bound_state(handle);
    bound->indices = tp_buffer_range(buffer, offset_B, VK_WHOLE_SIZE);
    if (type == VK_INDEX_TYPE_UINT8_EXT)
        bound->index_B = 1;
    else
        bound->index_B = type == VK_INDEX_TYPE_UINT16 ? 2 : 4;
}

void tp_CmdBindVertexBuffers2(VkCommandBuffer handle, uint32_t first, uint32_t count,
                              const VkBuffer *buffers, const VkDeviceSize *offsets_B,
                              const VkDeviceSize *sizes_B, const VkDeviceSize *strides_B)
{
    struct tp_bound_state *bound = bound_state(handle);
    for (uint32_t i = 0; i < count; i++) {
        struct tp_buffer_descriptor range =
            tp_buffer_range(buffers[i], offsets_B[i], sizes_B ? sizes_B[i] : VK_WHOLE_SIZE);
        struct tp_vertex_buffer *binding = &bound->vertex_buffers[first + i];
        binding->address = range.address;
        binding->size_B = (uint32_t)range.size_B;
        if (strides_B)
            binding->stride_B = (uint32_t)strides_B[i];
    }
    bound->vertex_snapshot = NULL;
}

void tp_CmdBindVertexBuffers(VkCommandBuffer handle, uint32_t first, uint32_t count,
                             const VkBuffer *buffers, const VkDeviceSize *offsets_B)
{
    tp_CmdBindVertexBuffers2(handle, first, count, buffers, offsets_B, NULL, NULL);
}

void tp_CmdBindTileMemoryQCOM(VkCommandBuffer handle, const VkTileMemoryBindInfoQCOM *info)
{
    const struct tp_memory *memory = info ? tp_memory_from(info->memory) : NULL;
    struct tp_buffer_descriptor range = {0};
    if (memory && memory->type == TP_MEMORY_TILE)
        range = (struct tp_buffer_descriptor){memory->address, memory->size_B};
    tp_cmd_record(handle, TP_COMMAND_BIND_TILE_MEMORY, &range, sizeof(range));
}
