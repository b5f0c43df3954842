/* Barriers inside a tile shading pass (rules Q6 and C2), and the access flags of tile attachments.
 */
#include "icd/check/rules.h"

#include <string.h>

#define STAGE(name) VK_PIPELINE_STAGE_2_##name##_BIT

/* What all the barriers of one command add up to. */
struct summary {
    VkDependencyFlags flags;
    VkPipelineStageFlags2 from, to;
    bool changes_layout;
};

static void check_in_pass(const struct tp_call *call, struct summary barrier)
{
    const VkPipelineStageFlags2 framebuffer = STAGE(FRAGMENT_SHADER) | STAGE(EARLY_FRAGMENT_TESTS) |
                                              STAGE(LATE_FRAGMENT_TESTS) |
                                              STAGE(COLOR_ATTACHMENT_OUTPUT);
    const VkPipelineStageFlags2 in_tile =
        framebuffer | STAGE(COMPUTE_SHADER) | STAGE(DRAW_INDIRECT);
    const VkPipelineStageFlags2 not_graphics = STAGE(ALL_TRANSFER) | STAGE(COPY) | STAGE(RESOLVE) |
                                               STAGE(BLIT) | STAGE(CLEAR) | STAGE(HOST) |
                                               STAGE(ALL_COMMANDS);
    if (!call->cmd->recording.tile_shading)
        return;
    /* On one side, each end of the pipe stands for no stage. */
    VkPipelineStageFlags2 from = barrier.from & ~STAGE(TOP_OF_PIPE);
    VkPipelineStageFlags2 to = barrier.to & ~STAGE(BOTTOM_OF_PIPE);

    tp_report_if(call,
                 from & (framebuffer | STAGE(ALL_GRAPHICS) | STAGE(ALL_COMMANDS)) &&
                     !(barrier.flags & VK_DEPENDENCY_BY_REGION_BIT),
                 TP_INVALID("-dependencyFlags-07891", "add VK_DEPENDENCY_BY_REGION_BIT"),
                 "a barrier inside the pass is not by region");
    tp_report_if(
        call, barrier.changes_layout,
        TP_INVALID("-oldLayout-01181", "keep the image in one layout all through the pass"),
        "a barrier inside the pass changes an image's layout");

    const char *vuid = NULL;
    if (call->cmd->recording.is_dynamic && (from | to) & ~in_tile)
        vuid = "-srcStageMask-09556";
    else if ((from | to) & not_graphics)
        vuid = "-None-07892";
    else if (from & framebuffer && to & ~in_tile)
        vuid = "-None-07890";
    tp_report_if(call, vuid,
                 TP_INVALID(vuid, "name only the fragment stages, compute and draw-indirect"),
                 "a barrier inside the pass names stages that do not run tile by tile");
}

static void check_tile_access(const struct tp_call *call, const char *structure, const char *side,
                              VkPipelineStageFlags2 stages, VkAccessFlags2 access)
{
    const VkAccessFlags2 flags[] = {VK_ACCESS_2_SHADER_TILE_ATTACHMENT_READ_BIT_QCOM,
                                    VK_ACCESS_2_SHADER_TILE_ATTACHMENT_WRITE_BIT_QCOM};
    bool has_shader = stages & (STAGE(FRAGMENT_SHADER) | STAGE(COMPUTE_SHADER) |
                                STAGE(ALL_GRAPHICS) | STAGE(ALL_COMMANDS));
    for (uint32_t i = 0; i < TP_ARRAY_SIZE(flags); i++) {
        if (!(access & flags[i]))
            continue;
        struct tp_message vuid;
        tp_message_set(&vuid, "%s-%sAccessMask-%u", structure, side, 10670 + i);
        tp_report_if(call, !has_shader,
                     TP_INVALID(vuid.text, "add the fragment or the compute shader stage"),
                     "%sAccessMask names tile attachments, but %sStageMask no shader that has them",
                     side, side);
    }
}

static uint32_t barrier_count(const VkDependencyInfo *info)
{
    return info->memoryBarrierCount + info->bufferMemoryBarrierCount +
           info->imageMemoryBarrierCount;
}

struct any_barrier {
    const char *structure;
    VkMemoryBarrier2 scopes;
};

/* The three kinds of barrier start alike. */
static struct any_barrier barrier_at(const VkDependencyInfo *info, uint32_t index)
{
    uint32_t buffer = index - info->memoryBarrierCount;
    uint32_t image = buffer - info->bufferMemoryBarrierCount;
    struct any_barrier barrier = {.structure = "VkMemoryBarrier2"};
    if (index < info->memoryBarrierCount) {
        barrier.scopes = info->pMemoryBarriers[index];
    } else if (buffer < info->bufferMemoryBarrierCount) {
        barrier.structure = "VkBufferMemoryBarrier2";
        memcpy(&barrier.scopes, &info->pBufferMemoryBarriers[buffer], sizeof(barrier.scopes));
    } else {
        barrier.structure = "VkImageMemoryBarrier2";
        memcpy(&barrier.scopes, &info->pImageMemoryBarriers[image], sizeof(barrier.scopes));
    }
    return barrier;
}

static void check_both_sides(const struct tp_call *call, struct any_barrier barrier)
{
    const VkMemoryBarrier2 *it = &barrier.scopes;
    check_tile_access(call, barrier.structure, "src", it->srcStageMask, it->srcAccessMask);
    check_tile_access(call, barrier.structure, "dst", it->dstStageMask, it->dstAccessMask);
}

void tp_check_dependency_info(const struct tp_call *call, const VkDependencyInfo *info)
{
    for (uint32_t i = 0; i < barrier_count(info); i++)
        check_both_sides(call, barrier_at(info, i));
}

void tp_check_subpass_dependencies(const struct tp_call *call, const VkRenderPassCreateInfo2 *info)
{
    for (uint32_t i = 0; i < info->dependencyCount; i++) {
        const VkMemoryBarrier2 *barrier = TP_FIND(&info->pDependencies[i], MEMORY_BARRIER_2);
        if (barrier)
            check_both_sides(call, (struct any_barrier){"VkMemoryBarrier2", *barrier});
    }
}

static void checked_CmdSetEvent2(VkCommandBuffer handle, VkEvent event,
                                 const VkDependencyInfo *info)
{
    struct tp_call call = tp_call_on_buffer(handle, "vkCmdSetEvent2");
    tp_check_dependency_info(&call, info);
    tp_CmdSetEvent2(handle, event, info);
}

/* In place of the plain entry points' barrier. The caller fills in what this returns, which is NULL
 * when out of memory. */
static struct tp_dependency *record_barrier(const struct tp_call *call, uint32_t count)
{
    struct tp_dependency *dependencies =
        tp_cmd_alloc(call->cmd, NULL, count * sizeof(*dependencies));
    tp_cmd_record((VkCommandBuffer)call->cmd, TP_COMMAND_BARRIER,
                  &(struct tp_barrier){dependencies, count}, sizeof(struct tp_barrier));
    return dependencies;
}

static void checked_CmdPipelineBarrier2(VkCommandBuffer handle, const VkDependencyInfo *info)
{
    struct tp_call call = tp_call_on_buffer(handle, "vkCmdPipelineBarrier2");
    tp_check_dependency_info(&call, info);
    struct summary summary = {.flags = info->dependencyFlags};
    struct tp_dependency *dependencies = record_barrier(&call, barrier_count(info));
    for (uint32_t i = 0; dependencies && i < barrier_count(info); i++) {
        const VkMemoryBarrier2 barrier = barrier_at(info, i).scopes;
        dependencies[i] = TP_DEPENDENCY_OF(&barrier);
        summary.from |= barrier.srcStageMask;
        summary.to |= barrier.dstStageMask;
    }
    for (uint32_t i = 0; i < info->imageMemoryBarrierCount; i++) {
        const VkImageMemoryBarrier2 *image = &info->pImageMemoryBarriers[i];
        summary.changes_layout |= image->oldLayout != image->newLayout;
    }
    check_in_pass(&call, summary);
}

static void checked_CmdPipelineBarrier(VkCommandBuffer handle, VkPipelineStageFlags from,
                                       VkPipelineStageFlags to, VkDependencyFlags flags,
                                       uint32_t memory_count, const VkMemoryBarrier *memory,
                                       uint32_t buffer_count, const VkBufferMemoryBarrier *buffers,
                                       uint32_t image_count, const VkImageMemoryBarrier *images)
{
    struct tp_call call = tp_call_on_buffer(handle, "vkCmdPipelineBarrier");
    struct summary summary = {flags, from, to, false};
    for (uint32_t i = 0; i < image_count; i++)
        summary.changes_layout |= images[i].oldLayout != images[i].newLayout;
    check_in_pass(&call, summary);

    /* The stages are ordered even where no structure follows. */
    struct tp_dependency *next =
        record_barrier(&call, 1 + memory_count + buffer_count + image_count);
    if (!next)
        return;
    *next++ = (struct tp_dependency){from, to, 0, 0};
    for (uint32_t i = 0; i < memory_count; i++)
        *next++ =
            (struct tp_dependency){from, to, memory[i].srcAccessMask, memory[i].dstAccessMask};
    for (uint32_t i = 0; i < buffer_count; i++)
        *next++ =
            (struct tp_dependency){from, to, buffers[i].srcAccessMask, buffers[i].dstAccessMask};
    for (uint32_t i = 0; i < image_count; i++)
        *next++ =
            (struct tp_dependency){from, to, images[i].srcAccessMask, images[i].dstAccessMask};
}

const struct tp_wrapper tp_barrier_wrappers[] = {
    TP_WRAP(CmdPipelineBarrier),
    TP_WRAP(CmdPipelineBarrier2),
    TP_WRAP(CmdSetEvent2),
    {0},
};
