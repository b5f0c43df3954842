/* Binding tile memory, and what secondary command buffers inherit of it and of tile shading. */
#include "icd/check/rules.h"
#include "icd/pass/render_pass.h"
#include "icd/resource/memory.h"

#include <inttypes.h>

#define ENABLE VK_TILE_SHADING_RENDER_PASS_ENABLE_BIT_QCOM
#define PER_TILE VK_TILE_SHADING_RENDER_PASS_PER_TILE_EXECUTION_BIT_QCOM

static const char same_as_pass[] = "give its VkCommandBufferInheritanceInfo a "
                                   "VkRenderPassTileShadingCreateInfoQCOM that says where it runs";

/* Returns the size. */
static uint64_t check_tile_memory(const struct tp_call *call, const VkTileMemoryBindInfoQCOM *info)
{
    const struct tp_memory *memory = info ? tp_memory_from(info->memory) : NULL;
    tp_report_if(call, info && info->sType != VK_STRUCTURE_TYPE_TILE_MEMORY_BIND_INFO_QCOM,
                 TP_INVALID("VkTileMemoryBindInfoQCOM-sType-sType", "set its sType"),
                 "a VkTileMemoryBindInfoQCOM has another sType");
    tp_report_if(call, info && !memory,
                 TP_INVALID("VkTileMemoryBindInfoQCOM-memory-parameter",
                            "leave the whole structure out, to bind nothing"),
                 "a null handle is bound as tile memory");
    tp_report_if(call, memory && memory->type != TP_MEMORY_TILE,
                 TP_INVALID("VkTileMemoryBindInfoQCOM-memory-10726",
                            "allocate it from the heap with VK_MEMORY_HEAP_TILE_MEMORY_BIT_QCOM"),
                 "ordinary memory is bound as tile memory");
    return memory && memory->type == TP_MEMORY_TILE ? memory->size_B : 0;
}

static void checked_CmdBindTileMemoryQCOM(VkCommandBuffer handle,
                                          const VkTileMemoryBindInfoQCOM *info)
{
    struct tp_call call = tp_call_on_buffer(handle, "vkCmdBindTileMemoryQCOM");
    tp_report_if(&call, call.cmd->recording.is_in_pass,
                 TP_INVALID("-renderpass", "bind it before the pass begins"),
                 "tile memory is bound inside a render pass");
    call.cmd->recording.tile_memory_B = check_tile_memory(&call, info);
    tp_CmdBindTileMemoryQCOM(handle, info);
}

static bool same_apron(VkExtent2D a, VkExtent2D b)
{
    return a.width == b.width && a.height == b.height;
}

static void inherit_pass(const struct tp_call *call, const VkCommandBufferInheritanceInfo *info)
{
    struct tp_recording *recording = &call->cmd->recording;
    const VkCommandBufferInheritanceRenderingInfo *rendering =
        TP_FIND(info, COMMAND_BUFFER_INHERITANCE_RENDERING_INFO);
    bool is_enabled = recording->inherited_flags & ENABLE;
    recording->is_in_pass = true;
    recording->is_dynamic = !info->renderPass;
    recording->is_in_block = recording->inherited_flags & PER_TILE;
    recording->tile_shading = is_enabled;
    recording->apron = recording->inherited_apron;
    recording->color_count = !info->renderPass && rendering ? rendering->colorAttachmentCount : 0;
    /* VUID 10618 would forbid the flag under dynamic rendering, where 10620 demands it. */
    if (!info->renderPass)
        return;

    const struct tp_pass_plan *plan = &tp_render_pass_from(info->renderPass)->plan;
    tp_report_if(call, plan->tile_shading && !is_enabled,
                 TP_INVALID("VkCommandBufferBeginInfo-flags-10617", same_as_pass),
                 "a secondary command buffer continues a tile shading pass without tile shading");
    tp_report_if(call, !plan->tile_shading && is_enabled,
                 TP_INVALID("VkCommandBufferBeginInfo-flags-10618", same_as_pass),
                 "a secondary command buffer has tile shading, but its render pass has not");
    tp_report_if(call, is_enabled && !same_apron(plan->apron, recording->apron),
                 TP_INVALID("VkCommandBufferBeginInfo-flags-10619", same_as_pass),
                 "a secondary command buffer has another apron than its render pass");
}

static VkResult checked_BeginCommandBuffer(VkCommandBuffer handle,
                                           const VkCommandBufferBeginInfo *info)
{
    VkResult result = tp_BeginCommandBuffer(handle, info);
    struct tp_call call = tp_call_on_buffer(handle, "vkBeginCommandBuffer");
    struct tp_recording *recording = &call.cmd->recording;
    *recording = (struct tp_recording){
        .is_simultaneous = info->flags & VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT};
    if (call.cmd->level == VK_COMMAND_BUFFER_LEVEL_PRIMARY || !info->pInheritanceInfo)
        return result;

    const VkCommandBufferInheritanceInfo *inheritance = info->pInheritanceInfo;
    const VkRenderPassTileShadingCreateInfoQCOM *shading =
        TP_FIND(inheritance, RENDER_PASS_TILE_SHADING_CREATE_INFO_QCOM);
    tp_check_tile_structures(&call, inheritance->pNext);
    recording->inherited_flags = shading ? shading->flags : 0;
    recording->inherited_apron = shading ? shading->tileApronSize : (VkExtent2D){0};
    recording->inherited_tile_memory_B = recording->tile_memory_B =
        check_tile_memory(&call, TP_FIND(inheritance, TILE_MEMORY_BIND_INFO_QCOM));

    if (info->flags & VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT)
        inherit_pass(&call, inheritance);
    else
        tp_report_if(&call, recording->inherited_flags & ENABLE,
                     TP_INVALID("VkCommandBufferBeginInfo-flags-10618", same_as_pass),
                     "a secondary command buffer has tile shading, but continues no render pass");
    return result;
}

static void check_secondary(const struct tp_call *call, const struct tp_recording *secondary)
{
    const struct tp_recording *primary = &call->cmd->recording;
    bool is_enabled = secondary->inherited_flags & ENABLE;
    bool is_per_tile = secondary->inherited_flags & PER_TILE;
    tp_report_if(
        call, primary->tile_shading != is_enabled,
        TP_INVALID(is_enabled ? "-pCommandBuffers-10623" : "-pCommandBuffers-10620", same_as_pass),
        "a secondary command buffer %s tile shading runs %s a tile shading pass",
        is_enabled ? "with" : "without", is_enabled ? "outside" : "in");
    tp_report_if(
        call, primary->is_in_block != is_per_tile,
        TP_INVALID(is_per_tile ? "-pCommandBuffers-10624" : "-pCommandBuffers-10621", same_as_pass),
        "a secondary command buffer %s per-tile execution runs %s a per-tile block",
        is_per_tile ? "with" : "without", is_per_tile ? "outside" : "in");
    tp_report_if(call,
                 !same_apron(primary->is_in_pass ? primary->apron : (VkExtent2D){0},
                             secondary->inherited_apron),
                 TP_INVALID(primary->is_in_pass ? "-tileApronSize-10622" : "-tileApronSize-10625",
                            same_as_pass),
                 "a secondary command buffer has another apron than the place where it runs");
    tp_report_if(
        call, primary->is_in_pass && primary->tile_memory_B != secondary->inherited_tile_memory_B,
        TP_INVALID("-memory-10724", "give its VkCommandBufferInheritanceInfo a "
                                    "VkTileMemoryBindInfoQCOM with the bound memory"),
        "a secondary command buffer inherits %" PRIu64 " bytes of tile memory, but %" PRIu64
        " are bound",
        secondary->inherited_tile_memory_B, primary->tile_memory_B);
}

static void checked_CmdExecuteCommands(VkCommandBuffer handle, uint32_t count,
                                       const VkCommandBuffer *secondaries)
{
    struct tp_call call = tp_call_on_buffer(handle, "vkCmdExecuteCommands");
    for (uint32_t i = 0; i < count; i++)
        check_secondary(&call, &tp_command_buffer_from(secondaries[i])->recording);
    tp_CmdExecuteCommands(handle, count, secondaries);
}

const struct tp_wrapper tp_secondary_wrappers[] = {
    TP_WRAP(CmdBindTileMemoryQCOM),
    TP_WRAP(BeginCommandBuffer),
    TP_WRAP(CmdExecuteCommands),
    {0},
};
