#include "jit/spirv/normalise.h"
#include "jit/spirv/spirv.h"

#include <spirv-tools/libspirv.h>
#include <stdlib.h>

static VkResult run_validator(const uint32_t *words, size_t word_count, struct tp_message *error)
{
    spv_context context = spvContextCreate(SPV_ENV_VULKAN_1_3);
    spv_validator_options options = spvValidatorOptionsCreate();
    spvValidatorOptionsSetScalarBlockLayout(options, true);
    spvValidatorOptionsSetWorkgroupScalarBlockLayout(options, true);
    spvValidatorOptionsSetUniformBufferStandardLayout(options, true);
    spvValidatorOptionsSetAllowLocalSizeId(options, true);

    spv_const_binary_t binary = {words, word_count};
    spv_diagnostic diagnostic = NULL;
    spv_result_t result = spvValidateWithOptions(context, options, &binary, &diagnostic);
    if (result != SPV_SUCCESS)
        tp_message_set(error, "invalid SPIR-V: %s", diagnostic ? diagnostic->error : "unreadable");

    spvDiagnosticDestroy(diagnostic);
    spvValidatorOptionsDestroy(options);
    spvContextDestroy(context);
    return result == SPV_SUCCESS ? VK_SUCCESS : VK_ERROR_UNKNOWN;
}

VkResult tp_spirv_validate(const uint32_t *words, size_t word_count, struct tp_message *error)
{
    uint32_t *copy;
    size_t copy_count;
    VkResult result = tp_spirv_normalise(words, word_count, &copy, &copy_count, error);
    if (result != VK_SUCCESS)
        return result;
    result = run_validator(copy, copy_count, error);
    free(copy);
    return result;
}
