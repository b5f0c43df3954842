/* Compiling, running and releasing modules. */
#include "jit_harness.h"

#include "util/bits.h"

#include <pthread.h>
#include <stdio.h>
#include <string.h>

enum {
    THREADS = 4,
    FRAME_B = 256 * 1024
};

/* Compiles a function that passes `value` through a large frame, and checks what it gives. */
static bool compile_and_run(struct tp_jit *jit, uint8_t value)
{
    struct tp_builder builder, *b = &builder;
    if (!tp_module_begin(b, jit, "test", 8, 1))
        return false;
    LLVMValueRef frame = tp_alloca(b, LLVMArrayType2(b->i8, FRAME_B));
    LLVMBuildMemSet(b->ir, frame, LLVMConstInt(b->i8, value, false), tp_i32(b, FRAME_B), 1);
    LLVMValueRef index = tp_load(b, b->i32, tp_parameter(b, 0));
    tp_store(b, tp_load(b, b->i32, tp_offset(b, frame, index)), tp_parameter(b, 0));

    struct tp_code code;
    if (!tp_module_finish(b, &code))
        return false;
    uint32_t word = FRAME_B / 2;
    ((void (*)(uint32_t *))code.entry)(&word);
    tp_code_release(&code);
    return word == value * 0x01010101u;
}

static void *compile_many(void *jit)
{
    for (uint8_t value = 0; value < 10; value++) {
        if (!compile_and_run(jit, value))
            return NULL;
    }
    return jit;
}

static void threads_compile_at_once(void **state)
{
    pthread_t threads[THREADS];
    for (size_t i = 0; i < THREADS; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, compile_many, *state), 0);
    for (size_t i = 0; i < THREADS; i++) {
        void *result;
        pthread_join(threads[i], &result);
        assert_non_null(result);
    }
}

static uint32_t executable_mappings(void)
{
    FILE *maps = fopen("/proc/self/maps", "re");
    uint32_t count = 0;
    char line[1024];
    while (maps && fgets(line, sizeof(line), maps))
        count += strstr(line, " r-xp ") != NULL;
    if (maps)
        (void)fclose(maps);
    return count;
}

static void released_code_is_unmapped(void **state)
{
    assert_non_null(compile_many(*state));
    uint32_t before = executable_mappings();
    assert_int_not_equal(before, 0);

    struct tp_builder builder;
    struct tp_code code;
    assert_true(tp_module_begin(&builder, *state, "empty", 8, 0));
    assert_true(tp_module_finish(&builder, &code));
    assert_int_equal(executable_mappings(), before + 1);
    tp_code_release(&code);
    assert_int_equal(executable_mappings(), before);
}

static void a_link_error_is_returned(void **state)
{
    struct tp_builder builder, *b = &builder;
    assert_true(tp_module_begin(b, *state, "broken", 8, 0));
    LLVMTypeRef type = LLVMGlobalGetValueType(b->function);
    LLVMBuildCall2(b->ir, type, LLVMAddFunction(b->module, "defined_nowhere", type), NULL, 0, "");
    struct tp_code code;
    assert_false(tp_module_finish(b, &code));
    assert_true(code.entry == NULL);
    assert_true(compile_and_run(*state, 1));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_compile_at_once),
        cmocka_unit_test(released_code_is_unmapped),
        cmocka_unit_test(a_link_error_is_returned),
    };
    return run_on_each_instruction_set(tests, TP_ARRAY_SIZE(tests));
}
