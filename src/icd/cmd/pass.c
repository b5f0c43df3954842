/* The commands that begin, divide and end a render pass instance, and clears inside one. */
#include "icd/cmd/command_buffer.h"
#include "icd/pass/framebuffer.h"
#include "icd/pass/render_pass.h"
#include "icd/pass/rendering.h"

static void begin_pass(VkCommandBuffer handle, const struct tp_pass_plan *plan,
                       const struct tp_render_pass *object, bool suspends)
{
    tp_command_buffer_from(handle)->naming.render_pass = object ? object->object.name : NULL;
    tp_command_buffer_from(handle)->pass = (struct tp_pass_state){
        .subpass = plan->subpasses,
        .view_mask = plan->subpasses->view_mask,
        .suspends = suspends,
        .is_object = object,
    };
    tp_cmd_set_color_locations(handle, NULL);
    tp_cmd_record(handle, TP_COMMAND_BEGIN_PASS, plan, sizeof(*plan));
}

static void end_pass(VkCommandBuffer handle)
{
    struct tp_pass_state *pass = &tp_command_buffer_from(handle)->pass;
    if (!pass->suspends)
        tp_cmd_record(handle, TP_COMMAND_END_PASS, NULL, 0);
    *pass = (struct tp_pass_state){0};
}

void tp_CmdBeginRendering(VkCommandBuffer handle, const VkRenderingInfo *info)
{
    struct tp_rendering *storage =
        tp_cmd_alloc(tp_command_buffer_from(handle), NULL, sizeof(*storage));
    if (!storage)
        return;
    struct tp_pass_plan plan = tp_rendering_plan(info, storage);
    begin_pass(handle, &plan, NULL, info->flags & VK_RENDERING_SUSPENDING_BIT);
}

void tp_CmdEndRendering(VkCommandBuffer handle)
{
    end_pass(handle);
}

void tp_CmdBeginRenderPass2(VkCommandBuffer handle, const VkRenderPassBeginInfo *info,
                            const VkSubpassBeginInfo *subpass_info)
{
    uint32_t count = tp_render_pass_from(info->renderPass)->plan.attachment_count;
    struct tp_attachment *attachments =
        tp_cmd_alloc(tp_command_buffer_from(handle), NULL, count * sizeof(*attachments));
    if (!attachments)
        return;
    struct tp_pass_plan plan = tp_framebuffer_plan(info, attachments);
    begin_pass(handle, &plan, tp_render_pass_from(info->renderPass), false);
}

void tp_CmdNextSubpass2(VkCommandBuffer handle, const VkSubpassBeginInfo *begin_info,
                        const VkSubpassEndInfo *end_info)
{
    struct tp_pass_state *pass = &tp_command_buffer_from(handle)->pass;
    if (!pass->subpass)
        return;
    pass->subpass++;
    pass->view_mask = pass->subpass->view_mask;
    tp_cmd_record(handle, TP_COMMAND_NEXT_SUBPASS, NULL, 0);
}

void tp_CmdEndRenderPass2(VkCommandBuffer handle, const VkSubpassEndInfo *info)
{
    end_pass(handle);
}

void tp_CmdBeginRenderPass(VkCommandBuffer handle, const VkRenderPassBeginInfo *info,
                           VkSubpassContents contents)
{
    tp_CmdBeginRenderPass2(handle, info, &(VkSubpassBeginInfo){.contents = contents});
}

void tp_CmdNextSubpass(VkCommandBuffer handle, VkSubpassContents contents)
{
    tp_CmdNextSubpass2(handle, &(VkSubpassBeginInfo){.contents = contents}, NULL);
}

void tp_CmdEndRenderPass(VkCommandBuffer handle)
{
    tp_CmdEndRenderPass2(handle, NULL);
}

/* Rule P6 needs nothing here: each command in a block has its own snapshot of the state. */
void tp_CmdBeginPerTileExecutionQCOM(VkCommandBuffer handle, const VkPerTileBeginInfoQCOM *info)
{
    tp_cmd_record(handle, TP_COMMAND_BEGIN_PER_TILE, NULL, 0);
}

void tp_CmdEndPerTileExecutionQCOM(VkCommandBuffer handle, const VkPerTileEndInfoQCOM *info)
{
    tp_cmd_record(handle, TP_COMMAND_END_PER_TILE, NULL, 0);
}

void tp_CmdClearAttachments(VkCommandBuffer handle, uint32_t attachment_count,
                            const VkClearAttachment *attachments, uint32_t rect_count,
                            const VkClearRect *rects)
{
    for (uint32_t i = 0; i < attachment_count; i++) {
        for (uint32_t j = 0; j < rect_count; j++) {
            struct tp_clear clear = {.attachment = attachments[i], .rect = rects[j]};
            tp_cmd_record(handle, TP_COMMAND_CLEAR_ATTACHMENT, &clear, sizeof(clear));
        }
    }
}
