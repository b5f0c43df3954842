/* A SPIR-V module, taken as far as LLVM's verifier. It gets a pipeline layout that suits it. */
#include "target.h"

#include "jit/codegen/codegen.h"
#include "jit/spirv/words.h"

#include <llvm-c/Analysis.h>

enum {
    MAX_BINDINGS = 32,
    /* Long shaders would only slow the search down. */
    MAX_EMITTED_OPERATIONS = 20000,
};

/* The linker puts this in place of tp_module_finish(), to spare the time of making machine code. */
bool verify_only(struct tp_builder *b, struct tp_code *code) __asm__("__wrap_tp_module_finish");
bool verify_only(struct tp_builder *b, struct tp_code *code)
{
    if (!LLVMGetBasicBlockTerminator(LLVMGetInsertBlock(b->ir)))
        LLVMBuildRetVoid(b->ir);
    REQUIRE(!LLVMVerifyModule(b->module, LLVMPrintMessageAction, NULL));
    tp_module_abandon(b);
    *code = (struct tp_code){0};
    return true;
}

static bool is_buffer(const struct tp_shader_source *source, uint32_t variable)
{
    TP_SPV_FOR_EACH (w, source) {
        if (tp_spv_opcode(w) == SpvOpVariable && tp_spv_word(w, 2) == variable)
            return tp_spv_word(w, 3) == SpvStorageClassUniform ||
                   tp_spv_word(w, 3) == SpvStorageClassStorageBuffer;
    }
    return false;
}

static uint32_t set_of(const struct tp_shader_source *source, uint32_t variable)
{
    TP_SPV_FOR_EACH (w, source) {
        if (tp_spv_opcode(w) == SpvOpDecorate && tp_spv_word(w, 1) == variable &&
            tp_spv_word(w, 2) == SpvDecorationDescriptorSet)
            return tp_spv_word(w, 3) % TP_MAX_SETS;
    }
    return 0;
}

static void fit_to_module(struct tp_shader_source *source,
                          struct tp_binding_layout bindings[][MAX_BINDINGS])
{
    TP_SPV_FOR_EACH (w, source) {
        if (tp_spv_opcode(w) == SpvOpEntryPoint &&
            tp_spv_word(w, 1) <= SpvExecutionModelGLCompute) {
            source->stage = 1u << tp_spv_word(w, 1);
            source->entry_point = tp_spv_string(w, 3);
        }
        if (tp_spv_opcode(w) != SpvOpDecorate || tp_spv_word(w, 2) != SpvDecorationBinding)
            continue;
        const uint32_t set = set_of(source, w[1]), count = source->sets[set].binding_count;
        if (count == MAX_BINDINGS)
            continue;
        bindings[set][count] = (struct tp_binding_layout){
            .binding = tp_spv_word(w, 3),
            .kind = is_buffer(source, w[1]) ? TP_BINDING_BUFFER + count % 3 : TP_BINDING_IMAGE,
            .count = 4,
            .offset_B = count * 4 * sizeof(struct tp_image_descriptor),
        };
        source->sets[set] = (struct tp_set_layout){bindings[set], count + 1};
    }
}

static bool generate(const struct tp_program *program, VkShaderStageFlagBits stage)
{
    static struct tp_settings settings = {.timeout_ms = 1};
    static struct tp_jit *jit;
    if (!jit)
        jit = tp_jit_create(&settings);
    struct tp_variant_request request = {.jit = jit, .program = program};
    struct tp_variant_code result;
    const struct tp_shader_info *info = &program->info;

    if (stage == VK_SHADER_STAGE_FRAGMENT_BIT) {
        request.key = &(const struct tp_fragment_key){
            .vertex_slots = info->input_slots,
            .color_formats = {VK_FORMAT_R8G8B8A8_UNORM},
            .sample_count = 1,
        };
        return tp_generate_fragment(&request, &result);
    }
    if (stage & (VK_SHADER_STAGE_COMPUTE_BIT | VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT)) {
        struct tp_compute_key key;
        for (uint32_t axis = 0; axis < 3; axis++)
            key.local_size[axis] = TP_MAX(info->local_size[axis], 1u);
        request.key = &key;
        return tp_generate_compute(&request, &result);
    }
    request.key = &(const struct tp_vertex_key){.writes_records = true};
    return tp_generate_vertex(&request, &result);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size_B)
{
    uint32_t *words = exact_copy(data, size_B / sizeof(*words) * sizeof(*words));
    struct tp_binding_layout bindings[TP_MAX_SETS][MAX_BINDINGS];
    struct tp_shader_source source = {words, size_B / sizeof(*words), "main",
                                      .stage = VK_SHADER_STAGE_COMPUTE_BIT};
    fit_to_module(&source, bindings);

    const struct tp_module_facts facts = tp_module_inspect(&source);
    for (uint32_t use = 0; use < TP_USE_COUNT; use++) {
        if (facts.uses[use])
            tp_module_locate(&facts, facts.uses[use]);
    }

    struct tp_message error = {0};
    struct tp_program program = {0};
    if (tp_spirv_validate(words, source.word_count, &error) != VK_SUCCESS ||
        tp_program_build(&program, &source, &error) != VK_SUCCESS)
        REQUIRE(error.text[0]);
    else if (program.operation_count <= MAX_EMITTED_OPERATIONS)
        REQUIRE(generate(&program, source.stage));
    tp_program_release(&program);
    free(words);
    return 0;
}
