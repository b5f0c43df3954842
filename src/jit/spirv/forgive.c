#include "jit/spirv/forgive.h"

#include "jit/spirv/words.h"
#include "util/bits.h"

#include <stdbool.h>
#include <stdlib.h>

static const SpvCapability core_capabilities[] = {
    SpvCapabilityGeometry,
    SpvCapabilityTessellation,
    SpvCapabilityFloat64,
    SpvCapabilityInt64,
    SpvCapabilityInt16,
    SpvCapabilityImageGatherExtended,
    SpvCapabilityClipDistance,
    SpvCapabilityCullDistance,
    SpvCapabilityImageCubeArray,
    SpvCapabilitySampleRateShading,
    SpvCapabilityInputAttachment,
    SpvCapabilityImage1D,
    SpvCapabilityImageBuffer,
    SpvCapabilityStorageImageExtendedFormats,
    SpvCapabilityImageQuery,
    SpvCapabilityDerivativeControl,
    SpvCapabilityInterpolationFunction,
    SpvCapabilityStorageImageReadWithoutFormat,
    SpvCapabilityStorageImageWriteWithoutFormat,
    SpvCapabilityMultiViewport,
};

struct module {
    const uint32_t *words;
    size_t word_count;
    uint8_t *interface; /* by id: the storage class of an input or output, or else zero */
    bool has_fragment_stage, has_other_stage, has_frag_depth, has_shader_capability;
};

static uint32_t interface_of(const struct module *module, uint32_t id)
{
    return id < module->words[3] ? module->interface[id] : 0;
}

static void survey(struct module *module)
{
    TP_SPV_FOR_EACH (w, module) {
        uint32_t opcode = tp_spv_opcode(w);
        if (opcode == SpvOpCapability)
            module->has_shader_capability |= tp_spv_word(w, 1) == SpvCapabilityShader;
        else if (opcode == SpvOpEntryPoint && tp_spv_word(w, 1) == SpvExecutionModelFragment)
            module->has_fragment_stage = true;
        else if (opcode == SpvOpEntryPoint)
            module->has_other_stage = true;
        else if (opcode == SpvOpDecorate && tp_spv_word(w, 2) == SpvDecorationBuiltIn)
            module->has_frag_depth |= tp_spv_word(w, 3) == SpvBuiltInFragDepth;
        else if (opcode == SpvOpVariable &&
                 (tp_spv_word(w, 3) == SpvStorageClassInput ||
                  tp_spv_word(w, 3) == SpvStorageClassOutput) &&
                 w[2] < module->words[3])
            module->interface[w[2]] = (uint8_t)w[3];
    }
}

static bool is_interpolation(const uint32_t *w)
{
    uint32_t decoration = tp_spv_word(w, 2);
    return tp_spv_opcode(w) == SpvOpDecorate && tp_spv_length(w) == 3 &&
           (decoration == SpvDecorationFlat || decoration == SpvDecorationNoPerspective ||
            decoration == SpvDecorationCentroid || decoration == SpvDecorationSample);
}

static uint32_t *append(uint32_t *end, SpvOp opcode, uint32_t target, uint32_t operand)
{
    *end++ = 3u << SpvWordCountShift | opcode;
    *end++ = target;
    *end++ = operand;
    return end;
}

/* Each addition follows an instruction that is at least as long, and of the same section. */
static uint32_t *mend_after(const struct module *module, const uint32_t *w, uint32_t *end)
{
    uint32_t opcode = tp_spv_opcode(w), operand = tp_spv_word(w, 2);
    if (opcode == SpvOpExecutionMode && operand == SpvExecutionModeOriginUpperLeft &&
        module->has_frag_depth)
        return append(end, SpvOpExecutionMode, w[1], SpvExecutionModeDepthReplacing);
    if (opcode == SpvOpDecorate &&
        (operand == SpvDecorationLocation || operand == SpvDecorationBuiltIn) &&
        !module->has_other_stage && interface_of(module, w[1]) == SpvStorageClassInput)
        return append(end, SpvOpDecorate, w[1], SpvDecorationFlat);
    return end;
}

static size_t write_copy(const struct module *module, uint32_t *copy)
{
    size_t taken = TP_SPV_HEADER_WORDS;
    memcpy(copy, module->words, taken * sizeof(uint32_t));
    uint32_t *end = copy + taken;
    for (size_t i = 0; i < TP_ARRAY_SIZE(core_capabilities) && module->has_shader_capability; i++) {
        *end++ = 2u << SpvWordCountShift | SpvOpCapability;
        *end++ = core_capabilities[i];
    }
    TP_SPV_FOR_EACH (w, module) {
        taken += tp_spv_length(w);
        /* Where a fragment shader shares its module, its inputs cannot be told from others. */
        if (is_interpolation(w) && interface_of(module, w[1]) &&
            !(module->has_other_stage && module->has_fragment_stage))
            continue;
        memcpy(end, w, tp_spv_length(w) * sizeof(uint32_t));
        end = mend_after(module, w, end + tp_spv_length(w));
    }
    /* A broken tail stays broken. */
    memcpy(end, module->words + taken, (module->word_count - taken) * sizeof(uint32_t));
    return (size_t)(end - copy) + module->word_count - taken;
}

uint32_t *tp_spirv_forgive(const uint32_t *words, size_t word_count, size_t *copy_count)
{
    struct module module = {
        .words = words, .word_count = word_count, .interface = calloc(words[3] + 1, 1)};
    size_t room = 2 * (word_count + TP_ARRAY_SIZE(core_capabilities));
    uint32_t *copy = module.interface ? malloc(room * sizeof(uint32_t)) : NULL;
    if (copy) {
        survey(&module);
        *copy_count = write_copy(&module, copy);
    }
    free(module.interface);
    return copy;
}
