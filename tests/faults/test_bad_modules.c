/* Small modules that ask for a great deal, or are wrong in ways that SPIRV-Tools does not see. */
#include "work.h"

#include <spirv/unified1/spirv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    CAPACITY = 33 << 18,
    MESSAGE_B = 1024
};

/* The ids that every module has. */
enum {
    MAIN = 1,
    VOID,
    PROCEDURE,
    UINT,
    BOOL,
    TRUE,
    ONE,
    FIRST_FREE_ID
};

static uint32_t *words;
static size_t word_count;
static char message[MESSAGE_B];

static void add(SpvOp opcode, const uint32_t *operands, size_t count)
{
    words[word_count++] = (uint32_t)(count + 1) << SpvWordCountShift | opcode;
    for (size_t i = 0; i < count; i++)
        words[word_count++] = operands[i];
}

#define OP(name, ...)                           \
    add(SpvOp##name, (uint32_t[]){__VA_ARGS__}, \
        sizeof((uint32_t[]){__VA_ARGS__}) / sizeof(uint32_t))

static uint32_t new_id(void)
{
    return words[3]++;
}

/* `decorated` gets a decoration of VK_QCOM_image_processing, unless it is zero. */
static void begin_module_with(uint32_t decorated)
{
    memcpy(words, (uint32_t[]){SpvMagicNumber, 0x10300, 0, FIRST_FREE_ID, 0}, 5 * sizeof(*words));
    word_count = 5;
    OP(Capability, SpvCapabilityShader);
    OP(Capability, SpvCapabilityGroupNonUniformVote);
    OP(Capability, SpvCapabilityGroupNonUniformArithmetic);
    OP(MemoryModel, SpvAddressingModelLogical, SpvMemoryModelGLSL450);
    OP(EntryPoint, SpvExecutionModelGLCompute, MAIN, 0x6e69616d /* "main" */, 0);
    OP(ExecutionMode, MAIN, SpvExecutionModeLocalSize, 1, 1, 1);
    if (decorated)
        OP(Decorate, decorated, 4487);
    OP(TypeVoid, VOID);
    OP(TypeFunction, PROCEDURE, VOID);
    OP(TypeInt, UINT, 32, 0);
    OP(TypeBool, BOOL);
    OP(ConstantTrue, BOOL, TRUE);
    OP(Constant, UINT, ONE, 1);
}

static void begin_module(void)
{
    begin_module_with(0);
}

static void begin_function(uint32_t id)
{
    OP(Function, VOID, id, SpvFunctionControlMaskNone, PROCEDURE);
    OP(Label, new_id());
}

static void end_function(void)
{
    add(SpvOpReturn, NULL, 0);
    add(SpvOpFunctionEnd, NULL, 0);
}

static uint32_t array_of(uint32_t element, uint32_t length)
{
    const uint32_t constant = new_id(), array = new_id();
    OP(Constant, UINT, constant, length);
    OP(TypeArray, array, element, constant);
    return array;
}

/* Copies a variable of the type onto itself. */
static void add_main_that_copies(uint32_t type, SpvStorageClass storage)
{
    const uint32_t pointer = new_id(), variable = new_id();
    OP(TypePointer, pointer, storage, type);
    OP(Variable, pointer, variable, storage);
    begin_function(MAIN);
    OP(CopyMemory, variable, variable);
    end_function();
}

static void nested_arrays(uint32_t depth)
{
    uint32_t type = UINT;
    while (depth--)
        type = array_of(type, 1);
    add_main_that_copies(type, SpvStorageClassPrivate);
}

static void doubling_structures(uint32_t depth)
{
    uint32_t type = UINT;
    for (; depth--; type = words[3] - 1)
        OP(TypeStruct, new_id(), type, type);
    add_main_that_copies(type, SpvStorageClassPrivate);
}

static void long_array(uint32_t length)
{
    add_main_that_copies(array_of(UINT, length), SpvStorageClassPrivate);
}

static void arrays_of_nothing(uint32_t length)
{
    const uint32_t empty = new_id();
    OP(TypeStruct, empty);
    add_main_that_copies(array_of(array_of(empty, length), length), SpvStorageClassWorkgroup);
}

static void copies_of_an_array(uint32_t count)
{
    const uint32_t type = array_of(UINT, 1 << 18), zeros = new_id();
    OP(ConstantNull, type, zeros);
    begin_function(MAIN);
    while (count--)
        OP(CopyObject, type, new_id(), zeros);
    end_function();
}

static void add_calls(uint32_t depth, uint32_t calls_each)
{
    for (uint32_t function = MAIN; depth--;) {
        const uint32_t callee = new_id();
        begin_function(function);
        for (uint32_t i = 0; depth && i < calls_each; i++)
            OP(FunctionCall, VOID, new_id(), callee);
        end_function();
        function = callee;
    }
}

static void nested_calls(uint32_t depth)
{
    add_calls(depth, 1);
}

static void doubling_calls(uint32_t depth)
{
    add_calls(depth, 2);
}

static void nested_branches(uint32_t depth)
{
    begin_function(MAIN);
    const uint32_t first_merge = words[3];
    words[3] += depth;
    for (uint32_t i = 0; i < depth; i++) {
        const uint32_t inner = new_id();
        OP(SelectionMerge, first_merge + i, SpvSelectionControlMaskNone);
        OP(BranchConditional, TRUE, inner, first_merge + i);
        OP(Label, inner);
    }
    while (depth--) {
        OP(Branch, first_merge + depth);
        OP(Label, first_merge + depth);
    }
    end_function();
}

static void mebibytes(uint32_t size)
{
    while (word_count < (size_t)size << 18)
        add(SpvOpNoLine, NULL, 0);
    begin_function(MAIN);
    end_function();
}

static const struct limit {
    void (*build)(uint32_t amount);
    uint32_t accepted, refused;
    const char *message;
} limits[] = {
    {nested_arrays, 254, 100000, "255 levels of nested types"},
    {doubling_structures, 10, 100, "65536 nested members"},
    {long_array, 10000, UINT32_MAX, "over 1048576 scalars"},
    {arrays_of_nothing, INT32_MAX, 0, "at least 1"},
    {copies_of_an_array, 4, 10000, "over 256 MiB"},
    {nested_calls, 256, 257, "256 levels of nested calls"},
    {doubling_calls, 12, 100, "2097152 instructions once calls are inlined"},
    {nested_branches, 100, 1024, "1023 levels of nested control flow"},
    {mebibytes, 0, 32, "32 MiB"},
};

static VKAPI_ATTR VkBool32 VKAPI_CALL note(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                           VkDebugUtilsMessageTypeFlagsEXT types,
                                           const VkDebugUtilsMessengerCallbackDataEXT *data,
                                           void *unused)
{
    (void)severity, (void)types, (void)unused;
    snprintf(message, sizeof(message), "%s", data->pMessage);
    return VK_FALSE;
}

static void run_module(struct kit *kit)
{
    message[0] = '\0';
    const struct kit_shader shader = {words, word_count * sizeof(*words)};
    const struct kit_pipeline *pipeline =
        kit_compute(kit, &(struct kit_compute_params){.shader = &shader});
    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_bind(cmd, pipeline);
    vkCmdDispatch(cmd, 1, 1, 1);
    kit_run(kit, cmd);
}

static void limits_hold(void **state)
{
    (void)state;
    struct kit *kit = test_kit(&(struct kit_options){.on_message = note});
    for (const struct limit *limit = limits; limit < limits + KIT_COUNT(limits); limit++) {
        begin_module();
        limit->build(limit->accepted);
        if (work_attempt(kit, run_module) != VK_SUCCESS)
            fail_msg("within \"%s\": %s", limit->message, message);
        begin_module();
        limit->build(limit->refused);
        if (work_attempt(kit, run_module) != VK_ERROR_UNKNOWN || !strstr(message, limit->message))
            fail_msg("beyond \"%s\": %s", limit->message, message);
    }
    kit_destroy(kit);
}

static void assert_invalid(struct kit *kit)
{
    assert_int_equal(work_attempt(kit, run_module), VK_ERROR_UNKNOWN);
    assert_non_null(strstr(message, "invalid SPIR-V"));
}

static void what_the_validator_does_not_see_is_refused(void **state)
{
    (void)state;
    struct kit *kit = test_kit(&(struct kit_options){.on_message = note});
    begin_module_with(1 << 30);
    nested_calls(1);
    assert_invalid(kit);

    static const struct {
        uint32_t type, opcode;
    } operations[] = {{BOOL, SpvOpIAdd}, {UINT, SpvOpQuantizeToF16}};
    for (size_t i = 0; i < KIT_COUNT(operations); i++) {
        begin_module();
        if (operations[i].opcode == SpvOpQuantizeToF16)
            OP(SpecConstantOp, operations[i].type, new_id(), operations[i].opcode, ONE);
        else
            OP(SpecConstantOp, operations[i].type, new_id(), operations[i].opcode, ONE, ONE);
        nested_calls(1);
        assert_invalid(kit);
    }

    for (int reduces = 0; reduces < 2; reduces++) {
        begin_module();
        const uint32_t scope = new_id();
        OP(Constant, UINT, scope, SpvScopeSubgroup);
        begin_function(MAIN);
        if (reduces)
            OP(GroupNonUniformFMax, UINT, new_id(), scope, SpvGroupOperationReduce, ONE);
        else
            OP(GroupNonUniformAny, BOOL, new_id(), scope, ONE);
        end_function();
        assert_invalid(kit);
    }
    kit_destroy(kit);
}

static void a_module_cut_anywhere_is_refused(void **state)
{
    (void)state;
    struct kit *kit = test_kit(&(struct kit_options){.on_message = note});
    begin_module();
    nested_branches(2);
    while (--word_count)
        assert_invalid(kit);
    kit_destroy(kit);
}

int main(void)
{
    words = malloc(CAPACITY * sizeof(*words));
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(limits_hold),
        cmocka_unit_test(what_the_validator_does_not_see_is_refused),
        cmocka_unit_test(a_module_cut_anywhere_is_refused),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    free(words);
    return failures;
}
