/* Draws, dispatches and transfers. Most rules look at the recorded command, which is the same for
 * all the entry points of a family. */
#include "icd/check/rules.h"
#include "icd/resource/image.h"
#include "jit/stages.h"

#include <string.h>

static void check_shader_place(struct tp_call call, const struct tp_shader *shader)
{
    call.module = shader ? &tp_shader_info(shader)->module : NULL;
    call.word = call.module ? call.module->uses[TP_USE_CAPABILITY] : 0;
    const struct tp_recording *recording = &call.cmd->recording;
    if (!call.word)
        return;
    tp_report_if(&call, !recording->tile_shading,
                 TP_INVALID("RuntimeSpirv-TileShadingQCOM-10700",
                            "enable tile shading for the pass, or use a shader without it"),
                 "a shader with the TileShadingQCOM capability runs outside a tile shading pass");
    tp_report_if(
        &call,
        recording->tile_shading && !recording->is_in_block &&
            call.module->stage == VK_SHADER_STAGE_COMPUTE_BIT,
        TP_INVALID("RuntimeSpirv-TileShadingQCOM-10701", "dispatch it in a per-tile block"),
        "a compute shader with the TileShadingQCOM capability runs outside a per-tile block");
}

/* Rule Q9 */
static void check_declared_colors(const struct tp_call *call, const struct tp_draw_state *state)
{
    const struct tp_declared_colors *declared =
        &call->cmd->bound.graphics_pipeline->declared_colors;
    uint32_t count = call->cmd->recording.color_count;
    if (!declared->is_known || !call->cmd->recording.is_dynamic)
        return;
    tp_report_if(
        call, declared->count != count,
        TP_INVALID("-colorAttachmentCount-06179",
                   "declare every attachment, with a write mask of zero if it is not written"),
        "the pipeline declares %u colour attachments, but the pass has %u", declared->count, count);
    for (uint32_t i = 0; i < TP_MIN(count, declared->count); i++)
        tp_report_if(
            call, declared->locations[i] != state->color_locations[i],
            TP_INVALID("-None-09548",
                       "create the pipeline with the same VkRenderingAttachmentLocationInfo"),
            "colour attachment %u has location %d in the pipeline, but %d in the pass (-1 is none)",
            i, (int32_t)declared->locations[i], (int32_t)state->color_locations[i]);
}

static void check_feedback_layouts(const struct tp_call *call, const struct tp_shader *shader,
                                   const struct tp_bindings *bindings)
{
    if (!shader || !call->cmd->recording.is_in_block)
        return;
    const struct tp_reach *reach = &tp_shader_info(shader)->reach;
    for (const struct tp_descriptor_use *use = reach->uses; use < reach->uses + reach->use_count;
         use++) {
        const uint8_t *set = bindings->sets[use->address.set];
        if (use->kind != TP_BINDING_IMAGE || use->is_partially_bound || !set)
            continue;
        const struct tp_image_descriptor *image = (const void *)(set + use->address.offset_B);
        tp_report_if(call, image->is_in_feedback_layout,
                     TP_INVALID("-None-10679", "use a tile attachment in the general layout"),
                     "a per-tile block uses an image in the feedback loop layout, at binding %u",
                     use->binding);
    }
}

static void check_draw(const struct tp_call *call, const struct tp_draw *draw)
{
    const struct tp_draw_state *state = draw->state;
    check_feedback_layouts(call, state->vertex_shader, &draw->bindings);
    check_feedback_layouts(call, state->rasterizer_discard ? NULL : state->fragment_shader,
                           &draw->bindings);
    const struct tp_recording *recording = &call->cmd->recording;
    tp_report_if(call, recording->is_in_block && !call->check->features.tileShadingPerTileDraw,
                 TP_NEEDS_FEATURE("-None-10677", "tileShadingPerTileDraw"),
                 "the device was not created for draws in a per-tile block");
    tp_report_if(call, recording->tile_shading && (state->control_shader || state->geometry_shader),
                 TP_INVALID("-None-10678", "use only vertex, fragment and compute shaders there"),
                 "a tile shading pass runs a tessellation or geometry shader");
    check_shader_place(*call, state->rasterizer_discard ? NULL : state->fragment_shader);
    if (recording->tile_shading)
        check_declared_colors(call, state);
}

static void check_dispatch(const struct tp_call *call, const struct tp_dispatch *dispatch)
{
    static const char in_block[] =
        "record it between vkCmdBeginPerTileExecutionQCOM and vkCmdEndPerTileExecutionQCOM";
    const struct tp_recording *recording = &call->cmd->recording;
    const VkPhysicalDeviceTileShadingFeaturesQCOM *features = &call->check->features;
    const struct tp_shader_info *shader = tp_shader_info(dispatch->shader);
    tp_report_if(call, recording->is_in_block && !features->tileShadingPerTileDispatch,
                 TP_NEEDS_FEATURE("-None-10674", "tileShadingPerTileDispatch"),
                 "the device was not created for dispatches in a per-tile block");
    check_shader_place(*call, dispatch->shader);
    check_feedback_layouts(call, dispatch->shader, &dispatch->bindings);
    if (!dispatch->covers_tile) {
        tp_report_if(call, recording->is_in_pass && !recording->is_in_block,
                     TP_INVALID("-None-10672", in_block),
                     "a dispatch is in a render pass, but in no per-tile block");
        tp_report_if(call, !shader->local_size[0], /* rule Q2 */
                     TP_INVALID(NULL, "use vkCmdDispatchTileQCOM, or declare a local size"),
                     "the shader has a tile shading rate, and so no workgroup size to dispatch");
        return;
    }
    tp_report_if(call, !recording->is_in_block, TP_INVALID("-None-10668", in_block),
                 "vkCmdDispatchTileQCOM is in no per-tile block");
    tp_report_if(call, !features->tileShadingDispatchTile,
                 TP_NEEDS_FEATURE("-None-10669", "tileShadingDispatchTile"),
                 "the device was not created for vkCmdDispatchTileQCOM");
    tp_report_if(
        call, !shader->tile_shading_rate[0], /* rule Q2 */
        TP_INVALID(NULL, "declare shading_rate_xQCOM and its siblings, or use vkCmdDispatch"),
        "vkCmdDispatchTileQCOM runs a shader without TileShadingRateQCOM");
}

/* Rule Q11. Other images are left to the validation layer. */
static void check_source(const struct tp_call *call, struct tp_transfer_image source,
                         const char *vuid, const char *second_form_vuid)
{
    const struct tp_image *image =
        (const void *)((const char *)source.layout - offsetof(struct tp_image, layout));
    tp_report_if(call,
                 image->usage & VK_IMAGE_USAGE_TILE_MEMORY_BIT_QCOM &&
                     !(image->usage & VK_IMAGE_USAGE_TRANSFER_SRC_BIT),
                 TP_INVALID(strchr(call->name.function, '2') ? second_form_vuid : vuid,
                            "read it in a shader, or create it with "
                            "VK_IMAGE_USAGE_TRANSFER_SRC_BIT where the device supports that"),
                 "a tile memory image without transfer usage is copied from");
}

void tp_check_recorded(struct tp_command_buffer *cmd, const struct tp_command *command)
{
    if (!command->name)
        return;
    struct tp_call call = tp_call_on_buffer((VkCommandBuffer)cmd, NULL);
    call.name = *command->name;
    switch (command->type) {
    case TP_COMMAND_DRAW:
        check_draw(&call, &command->draw);
        break;
    case TP_COMMAND_DISPATCH:
        check_dispatch(&call, &command->dispatch);
        break;
    case TP_COMMAND_CLEAR_ATTACHMENT:
        tp_check_not_in_block(&call, "-None-10616");
        break;
    case TP_COMMAND_BEGIN_QUERY:
        tp_check_not_in_block(&call, "-None-10681");
        break;
    case TP_COMMAND_END_QUERY:
        if (command->query_scope.type != VK_QUERY_TYPE_TIMESTAMP)
            tp_check_not_in_block(&call, "-None-10682");
        break;
    case TP_COMMAND_BEGIN_CAPTURE:
        tp_check_not_in_block(&call, "-None-10656");
        break;
    case TP_COMMAND_END_CAPTURE:
        tp_check_not_in_block(&call, "-None-10657");
        break;
    case TP_COMMAND_COPY_IMAGE:
        check_source(&call, command->image_copy.source, "-aspect-06662",
                     "VkCopyImageInfo2-aspect-06662");
        break;
    case TP_COMMAND_BLIT_IMAGE:
        check_source(&call, command->blit.source, "-srcImage-00219",
                     "VkBlitImageInfo2-srcImage-00219");
        break;
    case TP_COMMAND_COPY_IMAGE_TO_BUFFER:
        check_source(&call, command->buffer_image_copy.image, "-srcImage-00186",
                     "VkCopyImageToBufferInfo2-srcImage-00186");
        break;
    default:
        break;
    }
}

static void checked_CmdDispatchTileQCOM(VkCommandBuffer handle, const VkDispatchTileInfoQCOM *info)
{
    struct tp_call call = tp_call_on_buffer(handle, "vkCmdDispatchTileQCOM");
    tp_report_if(&call, !info, /* rule Q1 */
                 TP_INVALID("-pDispatchTileInfo-parameter", "pass a structure with its sType set"),
                 "the info pointer is null");
    tp_check_header(&call, info, "VkDispatchTileInfoQCOM",
                    VK_STRUCTURE_TYPE_DISPATCH_TILE_INFO_QCOM);
    tp_CmdDispatchTileQCOM(handle, info);
}

static void checked_CmdBeginQueryIndexedEXT(VkCommandBuffer handle, VkQueryPool pool,
                                            uint32_t query, VkQueryControlFlags flags,
                                            uint32_t index)
{
    TP_RECORD_AS(handle, CmdBeginQueryIndexedEXT, pool, query, flags, index);
}

static void checked_CmdEndQueryIndexedEXT(VkCommandBuffer handle, VkQueryPool pool, uint32_t query,
                                          uint32_t index)
{
    TP_RECORD_AS(handle, CmdEndQueryIndexedEXT, pool, query, index);
}

static void checked_CmdCopyImage2(VkCommandBuffer handle, const VkCopyImageInfo2 *info)
{
    TP_RECORD_AS(handle, CmdCopyImage2, info);
}

static void checked_CmdBlitImage2(VkCommandBuffer handle, const VkBlitImageInfo2 *info)
{
    TP_RECORD_AS(handle, CmdBlitImage2, info);
}

static void checked_CmdCopyImageToBuffer2(VkCommandBuffer handle,
                                          const VkCopyImageToBufferInfo2 *info)
{
    TP_RECORD_AS(handle, CmdCopyImageToBuffer2, info);
}

static struct tp_declared_colors declared_colors(const VkGraphicsPipelineCreateInfo *info)
{
    const VkPipelineRenderingCreateInfo *rendering = TP_FIND(info, PIPELINE_RENDERING_CREATE_INFO);
    const VkRenderingAttachmentLocationInfoKHR *remapping =
        TP_FIND(info, RENDERING_ATTACHMENT_LOCATION_INFO_KHR);
    /* A library declares only its own part, and what links libraries need not repeat them. */
    if (info->renderPass || info->flags & VK_PIPELINE_CREATE_LIBRARY_BIT_KHR ||
        TP_FIND(info, PIPELINE_LIBRARY_CREATE_INFO_KHR))
        return (struct tp_declared_colors){0};

    struct tp_declared_colors declared = {.is_known = true};
    if (rendering)
        declared.count =
            TP_MIN(rendering->colorAttachmentCount, (uint32_t)TP_MAX_COLOR_ATTACHMENTS);
    for (uint32_t i = 0; i < declared.count; i++) {
        bool is_remapped = remapping && remapping->pColorAttachmentLocations &&
                           i < remapping->colorAttachmentCount;
        declared.locations[i] = is_remapped ? remapping->pColorAttachmentLocations[i] : i;
    }
    return declared;
}

static VkResult checked_CreateGraphicsPipelines(VkDevice device, VkPipelineCache cache,
                                                uint32_t count,
                                                const VkGraphicsPipelineCreateInfo *infos,
                                                const VkAllocationCallbacks *allocator,
                                                VkPipeline *pipelines)
{
    VkResult result = tp_CreateGraphicsPipelines(device, cache, count, infos, allocator, pipelines);
    for (uint32_t i = 0; i < count; i++) {
        struct tp_pipeline *pipeline = tp_pipeline_from(pipelines[i]);
        if (pipeline && !pipeline->graphics.fixed.rasterizer_discard)
            pipeline->declared_colors = declared_colors(&infos[i]);
    }
    return result;
}

const struct tp_wrapper tp_command_wrappers[] = {
    TP_WRAP(CmdDispatchTileQCOM),     TP_WRAP(CmdBeginQueryIndexedEXT),
    TP_WRAP(CmdEndQueryIndexedEXT),   TP_WRAP(CmdCopyImage2),
    TP_WRAP(CmdBlitImage2),           TP_WRAP(CmdCopyImageToBuffer2),
    TP_WRAP(CreateGraphicsPipelines), {0},
};

/* Loaders look up every name that they know, so only a call tells that a program relies on one. */
static void report_unsuffixed(VkCommandBuffer handle, const char *function)
{
    static const struct tp_rule rule = {TP_FINDING_INVALID_USAGE, NULL,
                                        "look it up with the suffix KHR", TP_SEVERITY_WARNING};
    struct tp_call call = tp_call_on_buffer(handle, function);
    tp_report_if(&call,
                 TP_MIN(call.device->instance->api_version, TP_API_VERSION) <
                     VK_MAKE_API_VERSION(0, 1, 4, 0),
                 &rule, "%s is a name of Vulkan 1.4, for which an older device gives NULL",
                 function);
}

static void set_locations(VkCommandBuffer handle, const VkRenderingAttachmentLocationInfoKHR *info)
{
    report_unsuffixed(handle, "vkCmdSetRenderingAttachmentLocations");
    tp_CmdSetRenderingAttachmentLocationsKHR(handle, info);
}

static void set_indices(VkCommandBuffer handle, const VkRenderingInputAttachmentIndexInfoKHR *info)
{
    report_unsuffixed(handle, "vkCmdSetRenderingInputAttachmentIndices");
    tp_CmdSetRenderingInputAttachmentIndicesKHR(handle, info);
}

PFN_vkVoidFunction tp_unsuffixed_entry_point(const char *name)
{
    if (strcmp(name, "vkCmdSetRenderingAttachmentLocations") == 0)
        return (PFN_vkVoidFunction)set_locations;
    if (strcmp(name, "vkCmdSetRenderingInputAttachmentIndices") == 0)
        return (PFN_vkVoidFunction)set_indices;
    return NULL;
}
