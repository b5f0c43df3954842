/* Draws and dispatches, the snapshots that they take, and the conditions that they run under. */
#include "icd/cmd/command_buffer.h"
#include "icd/resource/buffer.h"

static struct tp_bindings snapshot_bindings(struct tp_command_buffer *cmd,
                                            const struct tp_bound_sets *sets)
{
    static const struct tp_buffer_descriptor no_buffers[TP_MAX_DYNAMIC_BUFFERS];
    struct tp_bound_state *bound = &cmd->bound;
    if (!bound->push_snapshot)
        bound->push_snapshot = tp_cmd_alloc(cmd, bound->push_constants, TP_MAX_PUSH_CONSTANTS_B);

    struct tp_bindings bindings = {.push_constants = bound->push_snapshot};
    for (uint32_t i = 0; i < TP_MAX_SETS; i++) {
        bindings.sets[i] = sets->memory[i];
        bindings.dynamic_buffers[i] =
            sets->dynamic_buffers[i] ? sets->dynamic_buffers[i] : no_buffers;
    }
    return bindings;
}

/* Rule Q9: a pipeline may declare only the attachments that its shader writes. That shows when a
 * later attachment takes one of its locations, and its blend states then go by location. */
static void match_blends_to_locations(struct tp_draw_state *state,
                                      const struct tp_graphics_state *pipeline)
{
    bool goes_by_location = false;
    for (uint32_t i = pipeline->blend_count; i < TP_MAX_COLOR_ATTACHMENTS; i++)
        goes_by_location |= state->color_locations[i] < pipeline->blend_count;

    for (uint32_t i = 0; goes_by_location && i < TP_MAX_COLOR_ATTACHMENTS; i++) {
        uint32_t location = state->color_locations[i];
        state->blends[i] = location < pipeline->blend_count ? pipeline->fixed.blends[location]
                                                            : (struct tp_blend){0};
    }
}

static const struct tp_draw_state *snapshot_draw_state(struct tp_command_buffer *cmd,
                                                       const struct tp_graphics_state *pipeline)
{
    struct tp_draw_state *state = tp_cmd_alloc(cmd, &cmd->bound.draw, sizeof(*state));
    if (state)
        match_blends_to_locations(state, pipeline);
    return state;
}

static const struct tp_vertex_buffer *
snapshot_vertex_buffers(struct tp_command_buffer *cmd, const struct tp_graphics_state *pipeline)
{
    struct tp_vertex_buffer *buffers = tp_cmd_alloc(
        cmd, cmd->bound.vertex_buffers, pipeline->vertex_binding_count * sizeof(*buffers));
    for (uint32_t i = 0; buffers && i < pipeline->vertex_binding_count; i++) {
        if (!pipeline->has_dynamic_strides)
            buffers[i].stride_B = pipeline->strides_B[i];
    }
    return buffers;
}

static void record_draw(VkCommandBuffer handle, bool is_indexed, struct tp_draw_range range,
                        struct tp_indirect indirect)
{
    struct tp_command_buffer *cmd = tp_command_buffer_from(handle);
    struct tp_bound_state *bound = &cmd->bound;
    if (!bound->draw.vertex_shader || (is_indexed && !bound->index_B))
        return;

    const struct tp_graphics_state *pipeline = &bound->graphics_pipeline->graphics;
    if (!bound->draw_snapshot)
        bound->draw_snapshot = snapshot_draw_state(cmd, pipeline);
    if (!bound->vertex_snapshot)
        bound->vertex_snapshot = snapshot_vertex_buffers(cmd, pipeline);

    struct tp_draw draw = {
        .state = bound->draw_snapshot,
        .bindings = snapshot_bindings(cmd, &bound->graphics_sets),
        .vertex_buffers = bound->vertex_snapshot,
        .indices = bound->indices,
        .index_B = is_indexed ? bound->index_B : 0,
        .range = range,
        .indirect = indirect,
    };
    tp_cmd_record(handle, TP_COMMAND_DRAW, &draw, sizeof(draw));
}

void tp_CmdDraw(VkCommandBuffer handle, uint32_t vertex_count, uint32_t instance_count,
                uint32_t first_vertex, uint32_t first_instance)
{
    struct tp_draw_range range = {vertex_count, instance_count, first_vertex, first_instance, 0, 0};
    record_draw(handle, false, range, (struct tp_indirect){0});
}

void tp_CmdDrawIndexed(VkCommandBuffer handle, uint32_t index_count, uint32_t instance_count,
                       uint32_t first_index, int32_t vertex_offset, uint32_t first_instance)
{
    struct tp_draw_range range = {index_count,    instance_count, first_index,
                                  first_instance, vertex_offset,  0};
    record_draw(handle, true, range, (struct tp_indirect){0});
}

void tp_CmdDrawMultiEXT(VkCommandBuffer handle, uint32_t count, const VkMultiDrawInfoEXT *draws,
                        uint32_t instance_count, uint32_t first_instance, uint32_t stride_B)
{
    for (uint32_t i = 0; i < count; i++) {
        const VkMultiDrawInfoEXT *draw = (const void *)((const char *)draws + (size_t)i * stride_B);
        struct tp_draw_range range = {
            draw->vertexCount, instance_count, draw->firstVertex, first_instance, 0, i};
        record_draw(handle, false, range, (struct tp_indirect){0});
    }
}

void tp_CmdDrawMultiIndexedEXT(VkCommandBuffer handle, uint32_t count,
                               const VkMultiDrawIndexedInfoEXT *draws, uint32_t instance_count,
                               uint32_t first_instance, uint32_t stride_B,
                               const int32_t *common_offset)
{
    for (uint32_t i = 0; i < count; i++) {
        const VkMultiDrawIndexedInfoEXT *draw =
            (const void *)((const char *)draws + (size_t)i * stride_B);
        int32_t vertex_offset = common_offset ? *common_offset : draw->vertexOffset;
        struct tp_draw_range range = {draw->indexCount, instance_count, draw->firstIndex,
                                      first_instance,   vertex_offset,  i};
        record_draw(handle, true, range, (struct tp_indirect){0});
    }
}

static void record_indirect_draw(VkCommandBuffer handle, bool is_indexed,
                                 struct tp_buffer_descriptor records, const void *count_address,
                                 uint32_t count, uint32_t stride_B)
{
    /* A count in memory may be anything up to `count`, but no record lies outside the buffer. */
    size_t record_B =
        is_indexed ? sizeof(VkDrawIndexedIndirectCommand) : sizeof(VkDrawIndirectCommand);
    if (!count || records.size_B < record_B)
        return;
    if (stride_B)
        count = (uint32_t)TP_MIN(count, (records.size_B - record_B) / stride_B + 1);
    struct tp_indirect indirect = {records.address, count_address, count, stride_B, false};
    record_draw(handle, is_indexed, (struct tp_draw_range){0}, indirect);
}

void tp_CmdDrawIndirect(VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset_B,
                        uint32_t count, uint32_t stride_B)
{
    record_indirect_draw(handle, false, tp_buffer_range(buffer, offset_B, VK_WHOLE_SIZE), NULL,
                         count, stride_B);
}

void tp_CmdDrawIndexedIndirect(VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset_B,
                               uint32_t count, uint32_t stride_B)
{
    record_indirect_draw(handle, true, tp_buffer_range(buffer, offset_B, VK_WHOLE_SIZE), NULL,
                         count, stride_B);
}

void tp_CmdDrawIndirectCount(VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset_B,
                             VkBuffer count_buffer, VkDeviceSize count_offset_B, uint32_t most,
                             uint32_t stride_B)
{
    record_indirect_draw(handle, false, tp_buffer_range(buffer, offset_B, VK_WHOLE_SIZE),
                         tp_buffer_address(count_buffer, count_offset_B), most, stride_B);
}

void tp_CmdDrawIndexedIndirectCount(VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset_B,
                                    VkBuffer count_buffer, VkDeviceSize count_offset_B,
                                    uint32_t most, uint32_t stride_B)
{
    record_indirect_draw(handle, true, tp_buffer_range(buffer, offset_B, VK_WHOLE_SIZE),
                         tp_buffer_address(count_buffer, count_offset_B), most, stride_B);
}

void tp_CmdDrawIndirectByteCountEXT(VkCommandBuffer handle, uint32_t instance_count,
                                    uint32_t first_instance, VkBuffer counter,
                                    VkDeviceSize counter_offset_B, uint32_t ignored_B,
                                    uint32_t stride_B)
{
    struct tp_draw_range range = {.instance_count = instance_count,
                                  .first_instance = first_instance};
    struct tp_indirect indirect = {tp_buffer_address(counter, counter_offset_B), NULL, ignored_B,
                                   stride_B, true};
    record_draw(handle, false, range, indirect);
}

static void record_dispatch(VkCommandBuffer handle, struct tp_dispatch dispatch)
{
    struct tp_command_buffer *cmd = tp_command_buffer_from(handle);
    if (!cmd->bound.compute_pipeline)
        return;
    dispatch.shader = cmd->bound.compute_pipeline->compute_shader;
    dispatch.bindings = snapshot_bindings(cmd, &cmd->bound.compute_sets);
    tp_cmd_record(handle, TP_COMMAND_DISPATCH, &dispatch, sizeof(dispatch));
}

void tp_CmdDispatchBase(VkCommandBuffer handle, uint32_t first_x, uint32_t first_y,
                        uint32_t first_z, uint32_t count_x, uint32_t count_y, uint32_t count_z)
{
    record_dispatch(handle, (struct tp_dispatch){.first_group = {first_x, first_y, first_z},
                                                 .group_count = {count_x, count_y, count_z}});
}

void tp_CmdDispatch(VkCommandBuffer handle, uint32_t count_x, uint32_t count_y, uint32_t count_z)
{
    tp_CmdDispatchBase(handle, 0, 0, 0, count_x, count_y, count_z);
}

void tp_CmdDispatchIndirect(VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset_B)
{
    const void *counts = tp_buffer_address(buffer, offset_B);
    record_dispatch(handle, (struct tp_dispatch){.indirect = counts});
}

/* `info` has no members, and applications pass NULL (rule Q1). */
void tp_CmdDispatchTileQCOM(VkCommandBuffer handle, const VkDispatchTileInfoQCOM *info)
{
    record_dispatch(handle, (struct tp_dispatch){.covers_tile = true});
}

void tp_CmdBeginConditionalRenderingEXT(VkCommandBuffer handle,
                                        const VkConditionalRenderingBeginInfoEXT *info)
{
    struct tp_condition condition = {
        .value = (const uint32_t *)tp_buffer_address(info->buffer, info->offset),
        .is_inverted = info->flags & VK_CONDITIONAL_RENDERING_INVERTED_BIT_EXT,
    };
    tp_cmd_record(handle, TP_COMMAND_SET_CONDITION, &condition, sizeof(condition));
}

void tp_CmdEndConditionalRenderingEXT(VkCommandBuffer handle)
{
    struct tp_condition none = {0};
    tp_cmd_record(handle, TP_COMMAND_SET_CONDITION, &none, sizeof(none));
}
