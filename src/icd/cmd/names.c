#include "icd/cmd/command_buffer.h"

#include <stdio.h>
#include <string.h>

struct tp_label {
    const struct tp_label *outer;
    char path[]; /* with those of the outer labels */
};

void tp_CmdBeginDebugUtilsLabelEXT(VkCommandBuffer handle, const VkDebugUtilsLabelEXT *info)
{
    struct tp_command_buffer *cmd = tp_command_buffer_from(handle);
    if (!cmd->naming.is_on)
        return;
    /* The limit keeps a program that never ends its labels from taking quadratic memory. */
    const struct tp_label *outer = cmd->naming.label;
    char path[512];
    snprintf(path, sizeof(path), "%s%s%s", outer ? outer->path : "", outer ? " / " : "",
             info->pLabelName ? info->pLabelName : "");

    struct tp_label *label = tp_cmd_alloc(cmd, NULL, sizeof(*label) + strlen(path) + 1);
    if (!label)
        return;
    label->outer = outer;
    memcpy(label->path, path, strlen(path) + 1);
    cmd->naming.label = label;
}

/* The label may have begun in an earlier command buffer. */
void tp_CmdEndDebugUtilsLabelEXT(VkCommandBuffer handle)
{
    struct tp_naming *naming = &tp_command_buffer_from(handle)->naming;
    if (naming->label)
        naming->label = naming->label->outer;
}

struct tp_command_name tp_cmd_name_now(const struct tp_command_buffer *cmd, const char *function)
{
    return (struct tp_command_name){
        .function = function,
        .command_buffer = cmd->object.name,
        .labels = cmd->naming.label ? cmd->naming.label->path : NULL,
    };
}

static const char *draw_function(const struct tp_draw *draw)
{
    if (draw->indirect.holds_byte_count)
        return "vkCmdDrawIndirectByteCountEXT";
    if (draw->indirect.count_address)
        return draw->index_B ? "vkCmdDrawIndexedIndirectCount" : "vkCmdDrawIndirectCount";
    if (draw->indirect.address)
        return draw->index_B ? "vkCmdDrawIndexedIndirect" : "vkCmdDrawIndirect";
    return draw->index_B ? "vkCmdDrawIndexed" : "vkCmdDraw";
}

static const char *dispatch_function(const struct tp_dispatch *dispatch)
{
    const uint32_t *first = dispatch->first_group;
    if (dispatch->covers_tile)
        return "vkCmdDispatchTileQCOM";
    if (dispatch->indirect)
        return "vkCmdDispatchIndirect";
    return first[0] || first[1] || first[2] ? "vkCmdDispatchBase" : "vkCmdDispatch";
}

/* The entry point that recorded a command; NULL for one that changes only state. */
static const char *function_of(const struct tp_command_buffer *cmd,
                               const struct tp_command *command)
{
    static const char *const functions[] = {
        [TP_COMMAND_CLEAR_ATTACHMENT] = "vkCmdClearAttachments",
        [TP_COMMAND_COPY_BUFFER] = "vkCmdCopyBuffer",
        [TP_COMMAND_FILL_BUFFER] = "vkCmdFillBuffer",
        [TP_COMMAND_COPY_BUFFER_TO_IMAGE] = "vkCmdCopyBufferToImage",
        [TP_COMMAND_COPY_IMAGE_TO_BUFFER] = "vkCmdCopyImageToBuffer",
        [TP_COMMAND_COPY_IMAGE] = "vkCmdCopyImage",
        [TP_COMMAND_BLIT_IMAGE] = "vkCmdBlitImage",
        [TP_COMMAND_RESOLVE_IMAGE] = "vkCmdResolveImage",
        [TP_COMMAND_BEGIN_QUERY] = "vkCmdBeginQuery",
        [TP_COMMAND_END_QUERY] = "vkCmdEndQuery",
        [TP_COMMAND_COPY_QUERIES] = "vkCmdCopyQueryPoolResults",
        [TP_COMMAND_BEGIN_CAPTURE] = "vkCmdBeginTransformFeedbackEXT",
        [TP_COMMAND_END_CAPTURE] = "vkCmdEndTransformFeedbackEXT",
    };
    if (cmd->naming.function)
        return cmd->naming.function;
    switch (command->type) {
    case TP_COMMAND_BEGIN_PASS:
        return cmd->pass.is_object ? "vkCmdBeginRenderPass" : "vkCmdBeginRendering";
    case TP_COMMAND_DRAW:
        return draw_function(&command->draw);
    case TP_COMMAND_DISPATCH:
        return dispatch_function(&command->dispatch);
    case TP_COMMAND_CLEAR_IMAGE:
        return command->image_clear.range.aspectMask & VK_IMAGE_ASPECT_COLOR_BIT
                   ? "vkCmdClearColorImage"
                   : "vkCmdClearDepthStencilImage";
    default:
        return command->type < TP_ARRAY_SIZE(functions) ? functions[command->type] : NULL;
    }
}

/* The application may rename or destroy an object while the command is still in use. */
static const char *keep(struct tp_command_buffer *cmd, const char *text)
{
    return text ? tp_cmd_alloc(cmd, text, strlen(text) + 1) : NULL;
}

void tp_cmd_give_name(struct tp_command_buffer *cmd, struct tp_command *command)
{
    const char *function = function_of(cmd, command);
    struct tp_command_name *name = function ? tp_cmd_alloc(cmd, NULL, sizeof(*name)) : NULL;
    if (!name)
        return;
    *name = tp_cmd_name_now(cmd, function);
    name->number = ++cmd->naming.count;
    name->command_buffer = keep(cmd, name->command_buffer);
    command->name = name;

    if (command->type == TP_COMMAND_BEGIN_PASS) {
        name->object = keep(cmd, cmd->naming.render_pass);
        command->plan.name = cmd->naming.pass = name;
        /* A pass's attachments lie in its command buffer. */
        struct tp_attachment *attachments = (struct tp_attachment *)command->plan.attachments;
        for (uint32_t i = 0; i < command->plan.attachment_count; i++)
            attachments[i].name = keep(cmd, attachments[i].name);
    } else if (command->type == TP_COMMAND_DRAW) {
        name->object = keep(cmd, cmd->bound.graphics_pipeline->object.name);
        command->draw.name = name;
    } else if (command->type == TP_COMMAND_DISPATCH) {
        name->object = keep(cmd, cmd->bound.compute_pipeline->object.name);
        command->dispatch.name = name;
    } else if (command->type == TP_COMMAND_CLEAR_ATTACHMENT) {
        command->clear.name = name;
    }
}
