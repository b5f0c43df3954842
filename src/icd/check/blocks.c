/* Per-tile blocks: that they balance, and what they may not hold. */
#include "icd/check/rules.h"

void tp_check_not_in_block(const struct tp_call *call, const char *vuid)
{
    struct tp_rule rule = {TP_FINDING_FORBIDDEN_IN_BLOCK, vuid,
                           "record it before vkCmdBeginPerTileExecutionQCOM, or after the block",
                           TP_SEVERITY_ERROR};
    tp_report_if(call, call->cmd->recording.is_in_block, &rule,
                 "%s is recorded in a per-tile block", call->name.function);
}

static void unbalanced_if(const struct tp_call *call, bool is_broken, const char *vuid,
                          const char *what)
{
    struct tp_rule rule = {TP_FINDING_UNBALANCED_BLOCK, vuid,
                           "give each vkCmdBeginPerTileExecutionQCOM one "
                           "vkCmdEndPerTileExecutionQCOM, in the same subpass and command buffer",
                           TP_SEVERITY_ERROR};
    tp_report_if(call, is_broken, &rule, "%s", what);
}

void tp_check_leaves_subpass(const struct tp_call *call, const char *vuid)
{
    unbalanced_if(call, call->cmd->recording.is_in_block, vuid,
                  "the subpass ends in a per-tile block");
    call->cmd->recording.is_in_block = false;
}

static void check_block_command(const struct tp_call *call, const void *info, const char *info_vuid,
                                const char *pass_vuid)
{
    tp_report_if(call, !info, TP_INVALID(info_vuid, "pass a structure with its sType set"),
                 "the info pointer is null");
    tp_report_if(call, !call->cmd->recording.tile_shading,
                 TP_INVALID(pass_vuid, "give the pass VkRenderPassTileShadingCreateInfoQCOM with "
                                       "VK_TILE_SHADING_RENDER_PASS_ENABLE_BIT_QCOM"),
                 "a per-tile block lies outside a tile shading pass");
}

static void checked_CmdBeginPerTileExecutionQCOM(VkCommandBuffer handle,
                                                 const VkPerTileBeginInfoQCOM *info)
{
    struct tp_call call = tp_call_on_buffer(handle, "vkCmdBeginPerTileExecutionQCOM");
    const VkPhysicalDeviceTileShadingFeaturesQCOM *features = &call.check->features;
    check_block_command(&call, info, "-pPerTileBeginInfo-parameter", "-None-10664");
    tp_check_header(&call, info, "VkPerTileBeginInfoQCOM",
                    VK_STRUCTURE_TYPE_PER_TILE_BEGIN_INFO_QCOM);
    tp_report_if(
        &call, !features->tileShadingPerTileDraw && !features->tileShadingPerTileDispatch,
        TP_NEEDS_FEATURE("-None-10665", "tileShadingPerTileDraw or tileShadingPerTileDispatch"),
        "the device was not created for per-tile blocks");
    unbalanced_if(&call, call.cmd->recording.is_in_block, NULL,
                  "a per-tile block begins inside another");
    call.cmd->recording.is_in_block = true;
    tp_CmdBeginPerTileExecutionQCOM(handle, info);
}

static void checked_CmdEndPerTileExecutionQCOM(VkCommandBuffer handle,
                                               const VkPerTileEndInfoQCOM *info)
{
    struct tp_call call = tp_call_on_buffer(handle, "vkCmdEndPerTileExecutionQCOM");
    check_block_command(&call, info, "-pPerTileEndInfo-parameter", "-None-10667");
    tp_check_header(&call, info, "VkPerTileEndInfoQCOM", VK_STRUCTURE_TYPE_PER_TILE_END_INFO_QCOM);
    unbalanced_if(&call, !call.cmd->recording.is_in_block, "-None-10666",
                  "a per-tile block ends that has not begun");
    call.cmd->recording.is_in_block = false;
    tp_CmdEndPerTileExecutionQCOM(handle, info);
}

static VkResult checked_EndCommandBuffer(VkCommandBuffer handle)
{
    struct tp_call call = tp_call_on_buffer(handle, "vkEndCommandBuffer");
    const struct tp_recording *recording = &call.cmd->recording;
    bool began_in_block =
        recording->inherited_flags & VK_TILE_SHADING_RENDER_PASS_PER_TILE_EXECUTION_BIT_QCOM;
    unbalanced_if(&call, recording->is_in_block != began_in_block, NULL,
                  began_in_block ? "a secondary command buffer ends the block that it runs in"
                                 : "the command buffer ends in a per-tile block");
    return tp_EndCommandBuffer(handle);
}

static void checked_CmdWriteTimestamp(VkCommandBuffer handle, VkPipelineStageFlagBits stage,
                                      VkQueryPool pool, uint32_t index)
{
    struct tp_call call = tp_call_on_buffer(handle, "vkCmdWriteTimestamp");
    tp_check_not_in_block(&call, "-None-10640");
    TP_RECORD_AS(handle, CmdWriteTimestamp, stage, pool, index);
}

static void checked_CmdWriteTimestamp2(VkCommandBuffer handle, VkPipelineStageFlags2 stage,
                                       VkQueryPool pool, uint32_t index)
{
    struct tp_call call = tp_call_on_buffer(handle, "vkCmdWriteTimestamp2");
    tp_check_not_in_block(&call, "-None-10639");
    TP_RECORD_AS(handle, CmdWriteTimestamp2, stage, pool, index);
}

static void checked_CmdWaitEvents(VkCommandBuffer handle, uint32_t count, const VkEvent *events,
                                  VkPipelineStageFlags from, VkPipelineStageFlags to,
                                  uint32_t memory_count, const VkMemoryBarrier *memory,
                                  uint32_t buffer_count, const VkBufferMemoryBarrier *buffers,
                                  uint32_t image_count, const VkImageMemoryBarrier *images)
{
    struct tp_call call = tp_call_on_buffer(handle, "vkCmdWaitEvents");
    tp_check_not_in_block(&call, "-None-10655");
    tp_CmdWaitEvents(handle, count, events, from, to, memory_count, memory, buffer_count, buffers,
                     image_count, images);
}

static void checked_CmdWaitEvents2(VkCommandBuffer handle, uint32_t count, const VkEvent *events,
                                   const VkDependencyInfo *dependencies)
{
    struct tp_call call = tp_call_on_buffer(handle, "vkCmdWaitEvents2");
    tp_check_not_in_block(&call, "-None-10654");
    for (uint32_t i = 0; i < count; i++)
        tp_check_dependency_info(&call, &dependencies[i]);
    tp_CmdWaitEvents2(handle, count, events, dependencies);
}

const struct tp_wrapper tp_block_wrappers[] = {
    TP_WRAP(CmdBeginPerTileExecutionQCOM),
    TP_WRAP(CmdEndPerTileExecutionQCOM),
    TP_WRAP(EndCommandBuffer),
    TP_WRAP(CmdWriteTimestamp),
    TP_WRAP(CmdWriteTimestamp2),
    TP_WRAP(CmdWaitEvents),
    TP_WRAP(CmdWaitEvents2),
    {0},
};
