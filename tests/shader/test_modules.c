/* From module to pipeline: specialisation, and modules that are not valid. */
#include "job.h"

#include <spirv/unified1/spirv.h>
#include <stdio.h>
#include <string.h>

#include "constants.comp.h"
#include "forgivable.frag.h"
#include "increment.comp.h"

static void specialisation_constants(void **state)
{
    static const struct {
        struct {
            int32_t count;
            float scale;
            VkBool32 negate;
        } values;
        uint32_t given; /* the others have the shader's defaults */
    } cases[] = {{{2, 1, false}, 0}, {{40, 1, false}, 1}, {{6, -0.75f, true}, 3}};

    for (size_t i = 0; i < KIT_COUNT(cases); i++) {
        const int32_t count = cases[i].values.count, one = 1;
        const int32_t derived = cases[i].values.negate ? -(count * 3 + 1) / 2 : count << 2 | 1;
        const uint32_t expected[] = {(count - 1) * (count - 1),
                                     test_float_bits(cases[i].values.scale * 2), derived, 77};
        const struct job job = {.shader = &constants_comp,
                                .constants = {&cases[i].values, cases[i].given},
                                .inputs = &one,
                                .input_count = 1,
                                .output_count = KIT_COUNT(expected)};
        assert_memory_equal(job_dispatch(*state, &job), expected, sizeof(expected));
    }
}

enum {
    HEADER_WORDS = 5,
    MESSAGE_SIZE_B = 1024
};

/* A change to the first instruction with the opcode, or with OpNop to the header. */
static const struct damage {
    SpvOp opcode;
    uint32_t word, value;
    uint32_t words_cut;
    const char *message; /* a part of what SPIRV-Tools says */
} damages[] = {
    {SpvOpNop, 0, 0x12345678, 0, "magic"},
    {SpvOpNop, 3, 2, 0, "bound"},
    {SpvOpNop, 4, 0, 1, "OpFunctionEnd"},
    {SpvOpIAdd, 3, 5000, 0, "has not been defined"},
    {SpvOpIAdd, 0, 5u << 16 | SpvOpFAdd, 0, "Expected floating"},
    {SpvOpIAdd, 0, 5u << 16 | 0xfff0, 0, "Invalid opcode"},
    {SpvOpIAdd, 0, SpvOpIAdd, 0, "word count"},
    {SpvOpTypeInt, 2, 13, 0, "bits"},
    {SpvOpCapability, 1, SpvCapabilityMatrix, 0, "requires one of these capabilities"},
};

static struct kit_shader damaged(struct kit *kit, const struct kit_shader *shader,
                                 const struct damage *damage)
{
    uint32_t *code = memcpy(kit_alloc(kit, shader->size_B), shader->code, shader->size_B);
    uint32_t *instruction = damage->opcode == SpvOpNop ? code : code + HEADER_WORDS;
    while (damage->opcode != SpvOpNop && (*instruction & SpvOpCodeMask) != damage->opcode)
        instruction += *instruction >> SpvWordCountShift;
    instruction[damage->word] = damage->value;
    return (struct kit_shader){code, shader->size_B - damage->words_cut * sizeof(*code)};
}

static VKAPI_ATTR VkBool32 VKAPI_CALL keep_message(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                                   VkDebugUtilsMessageTypeFlagsEXT types,
                                                   const VkDebugUtilsMessengerCallbackDataEXT *data,
                                                   void *kept)
{
    (void)types;
    if (severity == VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT)
        snprintf(kept, MESSAGE_SIZE_B, "%s", data->pMessage);
    return VK_FALSE;
}

static void invalid_modules_fail_with_the_validators_message(void **state)
{
    (void)state;
    char message[MESSAGE_SIZE_B];
    struct kit *kit =
        test_kit(&(struct kit_options){.on_message = keep_message, .on_message_data = message});
    const struct kit_buffer *buffer = kit_buffer_with(kit, NULL, sizeof(uint32_t));
    const struct kit_pipeline *intact = kit_compute(
        kit, &(struct kit_compute_params){
                 .shader = &increment_comp,
                 .sets = {KIT_SET(kit, KIT_STORAGE_BUFFER(buffer), KIT_STORAGE_BUFFER(buffer))}});

    for (size_t i = 0; i < KIT_COUNT(damages); i++) {
        message[0] = '\0';
        const struct kit_shader shader = damaged(kit, &increment_comp, &damages[i]);
        const VkComputePipelineCreateInfo info = {
            .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
            .stage = {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                      .stage = VK_SHADER_STAGE_COMPUTE_BIT,
                      .module = kit_shader_module(kit, &shader),
                      .pName = "main"},
            .layout = intact->layout};
        VkPipeline pipeline = intact->handle;
        assert_true(
            vkCreateComputePipelines(kit->device, VK_NULL_HANDLE, 1, &info, NULL, &pipeline) < 0);
        assert_true(pipeline == VK_NULL_HANDLE);
        if (!strstr(message, damages[i].message))
            fail_msg("\"%s\" is not in \"%s\"", damages[i].message, message);
    }

    const uint32_t input = 41;
    const struct job job = {.shader = &increment_comp, .inputs = &input, .input_count = 1};
    assert_int_equal(*job_dispatch(kit, &job), input + 1);
    assert_int_equal(kit_destroy(kit), KIT_COUNT(damages));
}

/* The place of the first instruction of that opcode whose last word is `operand`. */
static size_t find(const struct kit_shader *shader, SpvOp opcode, uint32_t operand)
{
    const uint32_t *code = shader->code;
    for (size_t at = HEADER_WORDS; at < shader->size_B / sizeof(*code);
         at += code[at] >> SpvWordCountShift) {
        if ((code[at] & SpvOpCodeMask) == opcode &&
            code[at + (code[at] >> SpvWordCountShift) - 1] == operand)
            return at;
    }
    kit_fail("The shader has no such instruction.");
}

static struct kit_shader without(struct kit *kit, const struct kit_shader *shader, SpvOp opcode,
                                 uint32_t operand)
{
    uint32_t *code = memcpy(kit_alloc(kit, shader->size_B), shader->code, shader->size_B);
    const size_t at = find(shader, opcode, operand), length = code[at] >> SpvWordCountShift;
    memmove(&code[at], &code[at + length], shader->size_B - (at + length) * sizeof(*code));
    return (struct kit_shader){code, shader->size_B - length * sizeof(*code)};
}

static struct kit_shader with_flat_output(struct kit *kit, const struct kit_shader *shader)
{
    uint32_t *code = memcpy(kit_alloc(kit, shader->size_B), shader->code, shader->size_B);
    const uint32_t at_location_zero = code[find(shader, SpvOpDecorate, 0) + 1];
    code[find(shader, SpvOpDecorate, SpvDecorationFlat) + 1] = at_location_zero;
    return (struct kit_shader){code, shader->size_B};
}

static void harmless_faults_get_a_warning_and_run(void **state)
{
    (void)state;
    char error[MESSAGE_SIZE_B] = "";
    struct kit *kit =
        test_kit(&(struct kit_options){.on_message = keep_message, .on_message_data = error});
    const struct kit_shader *valid = &forgivable_frag;
    const struct kit_shader no_flat = without(kit, valid, SpvOpDecorate, SpvDecorationFlat);
    const struct kit_shader shaders[] = {
        *valid,
        no_flat,
        no_flat, /* warns each time */
        with_flat_output(kit, valid),
        without(kit, valid, SpvOpCapability, SpvCapabilityDerivativeControl),
        without(kit, valid, SpvOpExecutionMode, SpvExecutionModeDepthReplacing),
        without(kit, &no_flat, SpvOpCapability, SpvCapabilityGeometry),
    };
    for (uint32_t i = 0; i < KIT_COUNT(shaders); i++) {
        const struct job_drawing drawing =
            job_draw(kit, &(struct job){.shader = &shaders[i], .width = 4, .height = 4});
        assert_memory_equal(drawing.pixels[0], ((float[]){7, 3, 0, 1}), sizeof(float[4]));
        assert_int_equal(kit->message_count, i);
    }
    assert_string_equal(error, "");
    kit_destroy(kit);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(specialisation_constants),
        cmocka_unit_test(invalid_modules_fail_with_the_validators_message),
        cmocka_unit_test(harmless_faults_get_a_warning_and_run),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
