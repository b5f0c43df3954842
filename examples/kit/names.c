#include "kit_names.h"

#define DEBUG_UTILS(kit, name) ((PFN_##name)vkGetInstanceProcAddr((kit)->instance, #name))

void kit_name(const struct kit *kit, VkObjectType type, uint64_t handle, const char *name)
{
    const VkDebugUtilsObjectNameInfoEXT info = {
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT,
        .objectType = type,
        .objectHandle = handle,
        .pObjectName = name,
    };
    KIT_CHECK(DEBUG_UTILS(kit, vkSetDebugUtilsObjectNameEXT)(kit->device, &info));
}

void kit_cmd_begin_label(const struct kit *kit, VkCommandBuffer cmd, const char *label)
{
    const VkDebugUtilsLabelEXT info = {
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT,
        .pLabelName = label,
    };
    DEBUG_UTILS(kit, vkCmdBeginDebugUtilsLabelEXT)(cmd, &info);
}

void kit_cmd_end_label(const struct kit *kit, VkCommandBuffer cmd)
{
    DEBUG_UTILS(kit, vkCmdEndDebugUtilsLabelEXT)(cmd);
}
