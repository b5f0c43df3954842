#include "icd/cmd/command_buffer.h"

#include "icd/device.h"
#include "icd/instance.h"
#include "icd/pass/render_pass.h"

#include <stdalign.h>
#include <string.h>

void *tp_cmd_alloc(struct tp_command_buffer *cmd, const void *source, size_t size_B)
{
    void *memory =
        source ? tp_arena_copy(&cmd->arena, source, size_B) : tp_arena_alloc(&cmd->arena, size_B);
    if (!memory)
        cmd->error = VK_ERROR_OUT_OF_HOST_MEMORY;
    return memory;
}

void tp_cmd_record(VkCommandBuffer handle, enum tp_command_type type, const void *arguments,
                   size_t size_B)
{
    /* After an error, a command might lack one of its snapshots. */
    struct tp_command_buffer *cmd = tp_command_buffer_from(handle);
    if (cmd->error)
        return;

    size_t header_B = offsetof(struct tp_command, plan);
    struct tp_command *command =
        tp_arena_alloc_aligned(&cmd->arena, header_B + size_B, alignof(struct tp_command));
    if (!command) {
        cmd->error = VK_ERROR_OUT_OF_HOST_MEMORY;
        return;
    }
    command->next = NULL;
    command->name = NULL;
    command->type = type;
    if (size_B)
        memcpy((uint8_t *)command + header_B, arguments, size_B);

    if (cmd->last)
        cmd->last->next = command;
    else
        cmd->commands.first = command;
    cmd->last = command;

    if (cmd->naming.is_on)
        tp_cmd_give_name(cmd, command);
    if (cmd->naming.is_on && cmd->device->check)
        tp_check_recorded(cmd, command);
}

VkResult tp_ResetCommandBuffer(VkCommandBuffer handle, VkCommandBufferResetFlags flags)
{
    struct tp_command_buffer *cmd = tp_command_buffer_from(handle);
    if (flags & VK_COMMAND_BUFFER_RESET_RELEASE_RESOURCES_BIT)
        tp_arena_release(&cmd->arena);
    else
        tp_arena_reset(&cmd->arena);
    cmd->commands.first = cmd->last = NULL;
    cmd->error = VK_SUCCESS;
    cmd->naming =
        (struct tp_naming){.is_on = tp_settings_observe(&cmd->device->instance->settings)};
    return VK_SUCCESS;
}

/* Tile shading, per-tile blocks, tile memory and queries need nothing here: a secondary buffer's
 * commands run as part of the primary's pass (rule P9). */
static void inherit_pass(VkCommandBuffer handle, const VkCommandBufferInheritanceInfo *info)
{
    struct tp_pass_state *pass = &tp_command_buffer_from(handle)->pass;
    if (info->renderPass) {
        pass->view_mask =
            tp_render_pass_from(info->renderPass)->plan.subpasses[info->subpass].view_mask;
        return;
    }
    const VkCommandBufferInheritanceRenderingInfo *rendering =
        TP_FIND(info, COMMAND_BUFFER_INHERITANCE_RENDERING_INFO);
    pass->view_mask = rendering ? rendering->viewMask : 0;
    tp_cmd_set_color_locations(handle, TP_FIND(info, RENDERING_ATTACHMENT_LOCATION_INFO_KHR));
}

VkResult tp_BeginCommandBuffer(VkCommandBuffer handle, const VkCommandBufferBeginInfo *info)
{
    struct tp_command_buffer *cmd = tp_command_buffer_from(handle);
    tp_ResetCommandBuffer(handle, 0);
    memset(&cmd->bound, 0, sizeof(cmd->bound));
    cmd->pass = (struct tp_pass_state){0};
    tp_cmd_set_color_locations(handle, NULL);

    if (cmd->level == VK_COMMAND_BUFFER_LEVEL_PRIMARY || !info->pInheritanceInfo)
        return VK_SUCCESS;
    if (info->flags & VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT)
        inherit_pass(handle, info->pInheritanceInfo);
    else
        tp_CmdBindTileMemoryQCOM(handle,
                                 TP_FIND(info->pInheritanceInfo, TILE_MEMORY_BIND_INFO_QCOM));
    return VK_SUCCESS;
}

VkResult tp_EndCommandBuffer(VkCommandBuffer handle)
{
    return tp_command_buffer_from(handle)->error;
}

void tp_CmdExecuteCommands(VkCommandBuffer handle, uint32_t count,
                           const VkCommandBuffer *secondaries)
{
    for (uint32_t i = 0; i < count; i++) {
        const struct tp_command_list *commands = &tp_command_buffer_from(secondaries[i])->commands;
        tp_cmd_record(handle, TP_COMMAND_EXECUTE, commands, sizeof(*commands));
    }
}
