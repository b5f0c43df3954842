#include "icd/pipeline/shader_module.h"

#include <string.h>

VkResult tp_CreateShaderModule(VkDevice device, const VkShaderModuleCreateInfo *info,
                               const VkAllocationCallbacks *allocator, VkShaderModule *handle)
{
    struct tp_shader_module *module = tp_object_create(
        device, allocator, VK_OBJECT_TYPE_SHADER_MODULE, sizeof(*module) + info->codeSize);
    if (!module)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    module->word_count = info->codeSize / sizeof(uint32_t);
    if (info->codeSize)
        memcpy(module->words, info->pCode, info->codeSize);
    *handle = (VkShaderModule)module;
    return VK_SUCCESS;
}

void tp_DestroyShaderModule(VkDevice device, VkShaderModule module,
                            const VkAllocationCallbacks *allocator)
{
    tp_object_destroy(module);
}
