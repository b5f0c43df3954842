#include "kit_names.h"

void kit_name(const struct kit *kit, VkObjectType type, uint64_t handle, const char *name)
{
    const VkDebugUtilsObjectNameInfoEXT info = {
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT,
        .objectType = type,
        .objectHandle = handle,
        .pObjectName = name,
    };
    KIT_CHECK(KIT_INSTANCE_COMMAND(kit, vkSetDebugUtilsObjectNameEXT)(kit->device, &info));
}

void kit_cmd_begin_label(const struct kit *kit, VkCommandBuffer cmd, const char *label)
{
    const VkDebugUtilsLabelEXT info = {
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT,
        .pLabelName = label,
    };
    KIT_INSTANCE_COMMAND(kit, vkCmdBeginDebugUtilsLabelEXT)(cmd, &info);
}

void kit_cmd_end_label(const struct kit *kit, VkCommandBuffer cmd)
{
    KIT_INSTANCE_COMMAND(kit, vkCmdEndDebugUtilsLabelEXT)(cmd);
}
