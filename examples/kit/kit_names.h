/* Debug names and labels, which findings and reports show. */
#pragma once

#include "kit_context.h"

/* KIT_NAME(kit, PIPELINE, blur->handle, "blur") */
#define KIT_NAME(kit, type, handle, name) \
    kit_name(kit, VK_OBJECT_TYPE_##type, (uint64_t)(handle), name)
void kit_name(const struct kit *kit, VkObjectType type, uint64_t handle, const char *name);

void kit_cmd_begin_label(const struct kit *kit, VkCommandBuffer cmd, const char *label);
void kit_cmd_end_label(const struct kit *kit, VkCommandBuffer cmd);
