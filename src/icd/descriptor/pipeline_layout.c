#include "icd/descriptor/pipeline_layout.h"

VkResult tp_CreatePipelineLayout(VkDevice device, const VkPipelineLayoutCreateInfo *info,
                                 const VkAllocationCallbacks *allocator, VkPipelineLayout *handle)
{
    if (info->setLayoutCount > TP_MAX_SETS)
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    struct tp_pipeline_layout *layout =
        tp_object_create(device, allocator, VK_OBJECT_TYPE_PIPELINE_LAYOUT, sizeof(*layout));
    if (!layout)
        return VK_ERROR_OUT_OF_HOST_MEMORY;

    uint32_t dynamic_buffer_count = 0;
    for (uint32_t i = 0; i < info->setLayoutCount; i++) {
        if (!info->pSetLayouts[i])
            continue;
        struct tp_descriptor_layout *set = tp_descriptor_layout_ref(info->pSetLayouts[i]);
        layout->owners[i] = set;
        layout->sets[i] = (struct tp_set_layout){
            .bindings = set->bindings,
            .binding_count = set->binding_count,
            .first_dynamic_buffer = dynamic_buffer_count,
        };
        dynamic_buffer_count += set->dynamic_buffer_count;
    }

    if (dynamic_buffer_count > TP_MAX_DYNAMIC_BUFFERS) {
        tp_DestroyPipelineLayout(device, (VkPipelineLayout)layout, allocator);
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    }
    *handle = (VkPipelineLayout)layout;
    return VK_SUCCESS;
}

void tp_DestroyPipelineLayout(VkDevice device, VkPipelineLayout handle,
                              const VkAllocationCallbacks *allocator)
{
    struct tp_pipeline_layout *layout = tp_pipeline_layout_from(handle);
    for (uint32_t i = 0; layout && i < TP_MAX_SETS; i++)
        tp_descriptor_layout_unref(layout->owners[i]);
    tp_object_destroy(layout);
}
