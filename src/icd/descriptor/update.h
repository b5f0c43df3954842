/* Writing descriptors, for sets and for command buffers that push them. */
#pragma once

#include "icd/descriptor/set.h"

struct tp_update_template {
    struct tp_object object;
    VkPipelineBindPoint bind_point; /* where it pushes */
    uint32_t entry_count;
    VkDescriptorUpdateTemplateEntry entries[];
};

TP_DEFINE_HANDLE(tp_update_template, VkDescriptorUpdateTemplate)

/* As vkUpdateDescriptorSets, but into `set` whatever the write names. */
void tp_write_descriptors(VkDescriptorSet set, const VkWriteDescriptorSet *write);
