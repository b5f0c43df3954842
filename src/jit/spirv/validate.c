#include "jit/spirv/forgive.h"
#include "jit/spirv/normalise.h"
#include "jit/spirv/spirv.h"
#include "util/guard.h"

#include <spirv-tools/libspirv.h>
#include <stdlib.h>

struct validation {
    spv_const_binary_t binary;
    struct tp_message *error;
    bool is_valid;
};

static void run_validator(void *data)
{
    struct validation *v = data;
    spv_context context = spvContextCreate(SPV_ENV_VULKAN_1_3);
    spv_validator_options options = spvValidatorOptionsCreate();
    spvValidatorOptionsSetScalarBlockLayout(options, true);
    spvValidatorOptionsSetWorkgroupScalarBlockLayout(options, true);
    spvValidatorOptionsSetUniformBufferStandardLayout(options, true);
    spvValidatorOptionsSetAllowLocalSizeId(options, true);

    spv_diagnostic diagnostic = NULL;
    v->is_valid = spvValidateWithOptions(context, options, &v->binary, &diagnostic) == SPV_SUCCESS;
    if (!v->is_valid)
        tp_message_set(v->error, "invalid SPIR-V: %s",
                       diagnostic ? diagnostic->error : "unreadable");

    spvDiagnosticDestroy(diagnostic);
    spvValidatorOptionsDestroy(options);
    spvContextDestroy(context);
}

static VkResult ask_validator(const uint32_t *words, size_t word_count, struct tp_message *error)
{
    struct validation v = {{words, word_count}, error, false};
    struct tp_message reason;
    VkResult result = tp_guard_run(run_validator, &v, &reason);
    if (result != VK_SUCCESS)
        tp_message_set(error, "the SPIR-V validator gave up: %s", reason.text);
    return result == VK_SUCCESS && !v.is_valid ? VK_ERROR_UNKNOWN : result;
}

/* Takes the validator's first complaint, and makes a warning of it. */
static VkResult try_to_forgive(const uint32_t *words, size_t word_count, struct tp_message *message)
{
    size_t copy_count;
    uint32_t *copy = tp_spirv_forgive(words, word_count, &copy_count);
    struct tp_message complaint = *message, remaining;
    VkResult result =
        copy ? ask_validator(copy, copy_count, &remaining) : VK_ERROR_OUT_OF_HOST_MEMORY;
    if (result == VK_SUCCESS)
        tp_message_set(message, "a shader runs although it is %s", complaint.text);
    else if (copy)
        *message = remaining;
    free(copy);
    return result;
}

VkResult tp_spirv_validate(const uint32_t *words, size_t word_count, struct tp_message *error)
{
    uint32_t *copy;
    size_t copy_count;
    VkResult result = tp_spirv_normalise(words, word_count, &copy, &copy_count, error);
    if (result != VK_SUCCESS)
        return result;
    result = tp_spirv_check_limits(words, word_count, error);
    if (result == VK_SUCCESS) {
        result = ask_validator(copy, copy_count, error);
        if (result == VK_ERROR_UNKNOWN)
            result = try_to_forgive(copy, copy_count, error);
    }
    free(copy);
    return result;
}
