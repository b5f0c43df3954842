/* Dynamic state. */
#include "icd/cmd/command_buffer.h"

#include <string.h>

static struct tp_draw_state *change(VkCommandBuffer handle)
{
    struct tp_bound_state *bound = &tp_command_buffer_from(handle)->bound;
    bound->draw_snapshot = NULL;
    return &bound->draw;
}

void tp_CmdSetViewport(VkCommandBuffer handle, uint32_t first, uint32_t count,
                       const VkViewport *viewports)
{
    for (uint32_t i = 0; i < count && first + i < TP_MAX_VIEWPORTS; i++)
        change(handle)->viewports[first + i] = viewports[i];
}

void tp_CmdSetViewportWithCount(VkCommandBuffer handle, uint32_t count, const VkViewport *viewports)
{
    tp_CmdSetViewport(handle, 0, count, viewports);
}

void tp_CmdSetScissor(VkCommandBuffer handle, uint32_t first, uint32_t count,
                      const VkRect2D *scissors)
{
    for (uint32_t i = 0; i < count && first + i < TP_MAX_VIEWPORTS; i++)
        change(handle)->scissors[first + i] = scissors[i];
}

void tp_CmdSetScissorWithCount(VkCommandBuffer handle, uint32_t count, const VkRect2D *scissors)
{
    tp_CmdSetScissor(handle, 0, count, scissors);
}

void tp_CmdSetVertexInputEXT(VkCommandBuffer handle, uint32_t binding_count,
                             const VkVertexInputBindingDescription2EXT *bindings,
                             uint32_t attribute_count,
                             const VkVertexInputAttributeDescription2EXT *attributes)
{
    struct tp_bound_state *bound = &tp_command_buffer_from(handle)->bound;
    struct tp_vertex_attribute of_binding[TP_MAX_VERTEX_BINDINGS] = {0};
    for (uint32_t i = 0; i < binding_count; i++) {
        uint32_t binding = bindings[i].binding;
        bound->vertex_buffers[binding].stride_B = bindings[i].stride;
        of_binding[binding] = (struct tp_vertex_attribute){
            .binding = (uint8_t)binding,
            .per_instance = bindings[i].inputRate == VK_VERTEX_INPUT_RATE_INSTANCE,
            .divisor = bindings[i].divisor,
        };
    }
    bound->vertex_snapshot = NULL;

    struct tp_draw_state *state = change(handle);
    memset(state->attributes, 0, sizeof(state->attributes));
    for (uint32_t i = 0; i < attribute_count; i++) {
        struct tp_vertex_attribute *attribute = &state->attributes[attributes[i].location];
        *attribute = of_binding[attributes[i].binding];
        attribute->format = attributes[i].format;
        attribute->offset_B = (uint16_t)attributes[i].offset;
    }
}

void tp_CmdSetPrimitiveTopology(VkCommandBuffer handle, VkPrimitiveTopology topology)
{
    change(handle)->topology = topology;
}

void tp_CmdSetPatchControlPointsEXT(VkCommandBuffer handle, uint32_t count)
{
    change(handle)->patch_size = count;
}

void tp_CmdSetPrimitiveRestartEnable(VkCommandBuffer handle, VkBool32 enable)
{
    change(handle)->primitive_restart = enable;
}

void tp_CmdSetRasterizerDiscardEnable(VkCommandBuffer handle, VkBool32 enable)
{
    change(handle)->rasterizer_discard = enable;
}

void tp_CmdSetCullMode(VkCommandBuffer handle, VkCullModeFlags mode)
{
    change(handle)->cull_mode = mode;
}

void tp_CmdSetFrontFace(VkCommandBuffer handle, VkFrontFace face)
{
    change(handle)->front_face = face;
}

void tp_CmdSetLineWidth(VkCommandBuffer handle, float width)
{
    change(handle)->line_width = width;
}

void tp_CmdSetDepthBiasEnable(VkCommandBuffer handle, VkBool32 enable)
{
    change(handle)->depth_bias = enable;
}

void tp_CmdSetDepthBias(VkCommandBuffer handle, float constant, float clamp, float slope)
{
    struct tp_draw_state *state = change(handle);
    state->depth_bias_constant = constant;
    state->depth_bias_clamp = clamp;
    state->depth_bias_slope = slope;
}

void tp_CmdSetDepthTestEnable(VkCommandBuffer handle, VkBool32 enable)
{
    change(handle)->depth_test = enable;
}

void tp_CmdSetDepthWriteEnable(VkCommandBuffer handle, VkBool32 enable)
{
    change(handle)->depth_write = enable;
}

void tp_CmdSetDepthCompareOp(VkCommandBuffer handle, VkCompareOp op)
{
    change(handle)->depth_compare = op;
}

void tp_CmdSetDepthBoundsTestEnable(VkCommandBuffer handle, VkBool32 enable)
{
    change(handle)->depth_bounds_test = enable;
}

void tp_CmdSetDepthBounds(VkCommandBuffer handle, float lowest, float highest)
{
    struct tp_draw_state *state = change(handle);
    state->depth_bounds[0] = lowest;
    state->depth_bounds[1] = highest;
}

void tp_CmdSetStencilTestEnable(VkCommandBuffer handle, VkBool32 enable)
{
    change(handle)->stencil_test = enable;
}

void tp_CmdSetStencilOp(VkCommandBuffer handle, VkStencilFaceFlags faces, VkStencilOp fail,
                        VkStencilOp pass, VkStencilOp depth_fail, VkCompareOp compare)
{
    TP_FOR_EACH_BIT (face, faces & VK_STENCIL_FACE_FRONT_AND_BACK)
        change(handle)->stencil_ops[face] =
            (struct tp_stencil_ops){fail, pass, depth_fail, compare};
}

void tp_CmdSetStencilCompareMask(VkCommandBuffer handle, VkStencilFaceFlags faces, uint32_t value)
{
    TP_FOR_EACH_BIT (face, faces & VK_STENCIL_FACE_FRONT_AND_BACK)
        change(handle)->stencil_values[face].compare_mask = (uint8_t)value;
}

void tp_CmdSetStencilWriteMask(VkCommandBuffer handle, VkStencilFaceFlags faces, uint32_t value)
{
    TP_FOR_EACH_BIT (face, faces & VK_STENCIL_FACE_FRONT_AND_BACK)
        change(handle)->stencil_values[face].write_mask = (uint8_t)value;
}

void tp_CmdSetStencilReference(VkCommandBuffer handle, VkStencilFaceFlags faces, uint32_t value)
{
    TP_FOR_EACH_BIT (face, faces & VK_STENCIL_FACE_FRONT_AND_BACK)
        change(handle)->stencil_values[face].reference = (uint8_t)value;
}

void tp_CmdSetLogicOpEXT(VkCommandBuffer handle, VkLogicOp op)
{
    change(handle)->logic_op = op;
}

void tp_CmdSetColorWriteEnableEXT(VkCommandBuffer handle, uint32_t count, const VkBool32 *enables)
{
    change(handle)->disabled_colors = tp_disabled_colors(count, enables);
}

void tp_CmdSetBlendConstants(VkCommandBuffer handle, const float constants[4])
{
    memcpy(change(handle)->blend_constants, constants, 4 * sizeof(float));
}

void tp_cmd_set_color_locations(VkCommandBuffer handle,
                                const VkRenderingAttachmentLocationInfoKHR *info)
{
    uint32_t *locations = change(handle)->color_locations;
    for (uint32_t i = 0; i < TP_MAX_COLOR_ATTACHMENTS; i++) {
        if (!info || !info->pColorAttachmentLocations)
            locations[i] = i;
        else if (i < info->colorAttachmentCount)
            locations[i] = info->pColorAttachmentLocations[i];
        else
            locations[i] = VK_ATTACHMENT_UNUSED;
    }
}

void tp_CmdSetRenderingAttachmentLocationsKHR(VkCommandBuffer handle,
                                              const VkRenderingAttachmentLocationInfoKHR *info)
{
    tp_cmd_set_color_locations(handle, info);
}

void tp_CmdSetRenderingInputAttachmentIndicesKHR(VkCommandBuffer handle,
                                                 const VkRenderingInputAttachmentIndexInfoKHR *info)
{
    /* A shader finds an input attachment by the image that its descriptor names, not by index. */
}
