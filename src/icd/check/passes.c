/* Creating, beginning and ending render passes. */
#include "icd/check/rules.h"

#define SHADING_INFO "VkRenderPassTileShadingCreateInfoQCOM"

static const VkRenderPassTileShadingCreateInfoQCOM *shading_of(const void *chain)
{
    static const VkRenderPassTileShadingCreateInfoQCOM none;
    const void *info =
        tp_chain_find(chain, VK_STRUCTURE_TYPE_RENDER_PASS_TILE_SHADING_CREATE_INFO_QCOM);
    return info ? info : &none;
}

static void check_apron(const struct tp_call *call, VkExtent2D apron, bool is_enabled)
{
    static const char smaller[] = "keep it within maxApronSize";
    const VkPhysicalDeviceTileShadingFeaturesQCOM *features = &call->check->features;
    if (!apron.width && !apron.height)
        return;
    tp_report_if(
        call, !is_enabled,
        TP_INVALID(SHADING_INFO "-flags-10659", "add VK_TILE_SHADING_RENDER_PASS_ENABLE_BIT_QCOM"),
        "a pass without tile shading has an apron");
    tp_report_if(call, !features->tileShadingApron,
                 TP_NEEDS_FEATURE(SHADING_INFO "-flags-10659", "tileShadingApron"),
                 "the device was not created for aprons");
    tp_report_if(call, apron.width != apron.height && !features->tileShadingAnisotropicApron,
                 TP_NEEDS_FEATURE(SHADING_INFO "-tileShadingAnisotropicApron-10661",
                                  "tileShadingAnisotropicApron"),
                 "the apron is %ux%u, and so not square", apron.width, apron.height);
    tp_report_if(call, apron.width > TP_MAX_APRON,
                 TP_INVALID(SHADING_INFO "-tileApronSize-10662", smaller),
                 "the apron is %u pixels wide", apron.width);
    tp_report_if(call, apron.height > TP_MAX_APRON,
                 TP_INVALID(SHADING_INFO "-tileApronSize-10663", smaller),
                 "the apron is %u pixels high", apron.height);
}

void tp_check_tile_structures(const struct tp_call *call, const void *chain)
{
    const VkPhysicalDeviceTileShadingFeaturesQCOM *features = &call->check->features;
    const VkRenderPassTileShadingCreateInfoQCOM *info = shading_of(chain);
    bool is_enabled = info->flags & VK_TILE_SHADING_RENDER_PASS_ENABLE_BIT_QCOM;
    bool has_blocks = features->tileShadingPerTileDraw || features->tileShadingPerTileDispatch;
    tp_report_if(call, is_enabled && !features->tileShading,
                 TP_NEEDS_FEATURE(SHADING_INFO "-tileShading-10658", "tileShading"),
                 "the device was not created for tile shading passes");
    tp_report_if(call,
                 info->flags & VK_TILE_SHADING_RENDER_PASS_PER_TILE_EXECUTION_BIT_QCOM &&
                     !(is_enabled && has_blocks),
                 TP_INVALID(SHADING_INFO "-flags-10660",
                            "add VK_TILE_SHADING_RENDER_PASS_ENABLE_BIT_QCOM, and enable "
                            "tileShadingPerTileDraw or tileShadingPerTileDispatch"),
                 "per-tile execution is declared where there can be none");
    tp_report_if(call,
                 info->flags & ~(VK_TILE_SHADING_RENDER_PASS_ENABLE_BIT_QCOM |
                                 VK_TILE_SHADING_RENDER_PASS_PER_TILE_EXECUTION_BIT_QCOM),
                 TP_INVALID(SHADING_INFO "-flags-parameter", "keep to the two that there are"),
                 "the tile shading flags are 0x%x", info->flags);
    check_apron(call, info->tileApronSize, is_enabled);

    const VkTileMemorySizeInfoQCOM *reserved =
        tp_chain_find(chain, VK_STRUCTURE_TYPE_TILE_MEMORY_SIZE_INFO_QCOM);
    uint64_t heap_B = call->device->instance->physical_device.memory.memoryHeaps[TP_HEAP_TILE].size;
    tp_report_if(call, reserved && reserved->size > heap_B,
                 TP_INVALID("VkTileMemorySizeInfoQCOM-size-10729",
                            "give the size of the allocation that is bound"),
                 "more tile memory is declared than the heap has");
}

/* Rule Q7 */
static void check_own_pass(const struct tp_call *call, const void *chain, const char *vuid)
{
    tp_check_tile_structures(call, chain);
    tp_report_if(
        call, shading_of(chain)->flags & VK_TILE_SHADING_RENDER_PASS_PER_TILE_EXECUTION_BIT_QCOM,
        TP_INVALID(vuid, "leave it out: it is for secondary command buffers that run in a block"),
        "the pass has VK_TILE_SHADING_RENDER_PASS_PER_TILE_EXECUTION_BIT_QCOM");
}

static void check_subpass(const struct tp_call *call, const void *chain,
                          VkSubpassDescriptionFlags flags, const char *vuid)
{
    VkExtent2D apron = shading_of(chain)->tileApronSize;
    tp_report_if(call,
                 flags & VK_SUBPASS_DESCRIPTION_TILE_SHADING_APRON_BIT_QCOM && !apron.width &&
                     !apron.height,
                 TP_INVALID(vuid, "set tileApronSize, or leave the flag out"),
                 "a subpass asks for the apron of a pass that has none");
}

static VkResult checked_CreateRenderPass(VkDevice device, const VkRenderPassCreateInfo *info,
                                         const VkAllocationCallbacks *allocator,
                                         VkRenderPass *handle)
{
    struct tp_call call = tp_call_on_device(device, "vkCreateRenderPass");
    check_own_pass(&call, info->pNext, "-flags-10646");
    for (uint32_t i = 0; i < info->subpassCount; i++)
        check_subpass(&call, info->pNext, info->pSubpasses[i].flags,
                      "VkSubpassDescription-flags-10683");
    return tp_CreateRenderPass(device, info, allocator, handle);
}

static VkResult checked_CreateRenderPass2(VkDevice device, const VkRenderPassCreateInfo2 *info,
                                          const VkAllocationCallbacks *allocator,
                                          VkRenderPass *handle)
{
    struct tp_call call = tp_call_on_device(device, "vkCreateRenderPass2");
    check_own_pass(&call, info->pNext, "-flags-10649");
    for (uint32_t i = 0; i < info->subpassCount; i++)
        check_subpass(&call, info->pNext, info->pSubpasses[i].flags,
                      "VkSubpassDescription2-flags-10683");
    tp_check_subpass_dependencies(&call, info);
    return tp_CreateRenderPass2(device, info, allocator, handle);
}

static bool resolves_into_heap(const struct tp_call *call, const struct tp_pass_plan *plan,
                               const struct tp_target *target)
{
    return target->resolve_attachment != VK_ATTACHMENT_UNUSED &&
           tp_heap_window_of(&call->device->gpu.heap,
                             (uintptr_t)plan->attachments[target->resolve_attachment].image);
}

/* After the pass has been recorded, so that findings bear its name. */
static void enter_pass(const struct tp_call *call, const char *simultaneous_vuid,
                       const char *resolve_vuid)
{
    struct tp_recording *recording = &call->cmd->recording;
    if (call->cmd->error)
        return;
    const struct tp_pass_plan *plan = &call->cmd->last->plan;
    recording->is_in_pass = true;
    recording->is_dynamic = !call->cmd->pass.is_object;
    recording->is_in_block = false;
    recording->tile_shading = plan->tile_shading;
    recording->apron = plan->apron;
    tp_report_if(call, plan->tile_shading && recording->is_simultaneous,
                 TP_INVALID(simultaneous_vuid,
                            "record it without VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT"),
                 "a tile shading pass is in a command buffer for simultaneous use");

    bool has_heap_resolve = false;
    for (const struct tp_subpass *it = plan->subpasses; it < plan->subpasses + plan->subpass_count;
         it++) {
        for (uint32_t i = 0; i < TP_MAX_COLOR_ATTACHMENTS; i++)
            has_heap_resolve |= resolves_into_heap(call, plan, &it->colors[i]);
        has_heap_resolve |= resolves_into_heap(call, plan, &it->depth) ||
                            resolves_into_heap(call, plan, &it->stencil);
    }
    tp_report_if(call, has_heap_resolve, TP_INVALID(resolve_vuid, "resolve into ordinary memory"),
                 "a resolve attachment is in the tile heap");
}

static void checked_CmdBeginRendering(VkCommandBuffer handle, const VkRenderingInfo *info)
{
    struct tp_call call = tp_call_on_buffer(handle, "vkCmdBeginRendering");
    tp_CmdBeginRendering(handle, info);
    enter_pass(&call, "-flags-10641", "VkRenderingAttachmentInfo-resolveImageView-10728");
    call.cmd->recording.color_count = info->colorAttachmentCount;
    check_own_pass(&call, info->pNext, "-flags-10642");
    /* The tiles of a resumed pass were chosen where it began. */
    if (!(info->flags & VK_RENDERING_RESUMING_BIT))
        tp_check_rendering_query(&call, info);
}

static void enter_pass_object(const struct tp_call *call, const VkRenderPassBeginInfo *info,
                              const char *simultaneous_vuid)
{
    const VkRenderPassAttachmentBeginInfo *views = TP_FIND(info, RENDER_PASS_ATTACHMENT_BEGIN_INFO);
    enter_pass(call, simultaneous_vuid,
               views && views->attachmentCount ? "VkRenderPassBeginInfo-framebuffer-12328"
                                               : "VkFramebufferCreateInfo-pAttachments-12327");
    tp_check_framebuffer_query(call, info->framebuffer);
}

/* The specification numbers some rules for only one form of a command. */
static void checked_CmdBeginRenderPass(VkCommandBuffer handle, const VkRenderPassBeginInfo *info,
                                       VkSubpassContents contents)
{
    struct tp_call call = tp_call_on_buffer(handle, "vkCmdBeginRenderPass");
    tp_CmdBeginRenderPass(handle, info, contents);
    enter_pass_object(&call, info, NULL);
}

static void checked_CmdBeginRenderPass2(VkCommandBuffer handle, const VkRenderPassBeginInfo *info,
                                        const VkSubpassBeginInfo *subpass_info)
{
    struct tp_call call = tp_call_on_buffer(handle, "vkCmdBeginRenderPass2");
    TP_RECORD_AS(handle, CmdBeginRenderPass2, info, subpass_info);
    enter_pass_object(&call, info, "-flags-10652");
}

static void checked_CmdNextSubpass(VkCommandBuffer handle, VkSubpassContents contents)
{
    struct tp_call call = tp_call_on_buffer(handle, "vkCmdNextSubpass");
    tp_check_leaves_subpass(&call, NULL);
    tp_CmdNextSubpass(handle, contents);
}

static void checked_CmdNextSubpass2(VkCommandBuffer handle, const VkSubpassBeginInfo *begin_info,
                                    const VkSubpassEndInfo *end_info)
{
    struct tp_call call = tp_call_on_buffer(handle, "vkCmdNextSubpass2");
    tp_check_leaves_subpass(&call, NULL);
    tp_CmdNextSubpass2(handle, begin_info, end_info);
}

static void leave_pass(VkCommandBuffer handle, const char *function, const char *vuid)
{
    struct tp_call call = tp_call_on_buffer(handle, function);
    struct tp_recording *recording = &call.cmd->recording;
    tp_check_leaves_subpass(&call, vuid);
    recording->is_in_pass = recording->is_dynamic = recording->tile_shading = false;
}

static void checked_CmdEndRendering(VkCommandBuffer handle)
{
    leave_pass(handle, "vkCmdEndRendering", "-None-10645");
    tp_CmdEndRendering(handle);
}

static void checked_CmdEndRenderPass(VkCommandBuffer handle)
{
    leave_pass(handle, "vkCmdEndRenderPass", "-None-10653");
    tp_CmdEndRenderPass(handle);
}

static void checked_CmdEndRenderPass2(VkCommandBuffer handle, const VkSubpassEndInfo *info)
{
    leave_pass(handle, "vkCmdEndRenderPass2", NULL);
    tp_CmdEndRenderPass2(handle, info);
}

const struct tp_wrapper tp_pass_wrappers[] = {
    TP_WRAP(CreateRenderPass),
    TP_WRAP(CreateRenderPass2),
    TP_WRAP(CmdBeginRendering),
    TP_WRAP(CmdBeginRenderPass),
    TP_WRAP(CmdBeginRenderPass2),
    TP_WRAP(CmdNextSubpass),
    TP_WRAP(CmdNextSubpass2),
    TP_WRAP(CmdEndRendering),
    TP_WRAP(CmdEndRenderPass),
    TP_WRAP(CmdEndRenderPass2),
    {0},
};
