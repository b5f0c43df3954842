#include "twin.h"

/* As in glsl/twin.glsl. A workgroup of 40 leaves a partly filled vector. */
enum {
    GROUP_SIZE = 40,
    GROUP_COUNT = 25,
    INVOCATIONS = GROUP_SIZE * GROUP_COUNT
};

struct arguments {
    uint32_t a[INVOCATIONS], b[INVOCATIONS], u[GROUP_COUNT];
};

static uint32_t notes;

void note(uint value)
{
    notes = notes * 31 + value;
}

/* Groups take turns: all lanes agree, one lane dissents, small values, any values. */
static void choose_arguments(struct arguments *arguments)
{
    uint32_t seed = 1;
    for (uint32_t group = 0; group < GROUP_COUNT; group++) {
        const uint32_t a = test_random(&seed), b = test_random(&seed);
        const uint32_t kind = group % 4, mask = kind == 2 ? 7 : UINT32_MAX;
        arguments->u[group] = test_random(&seed);
        for (uint32_t lane = 0; lane < GROUP_SIZE; lane++) {
            const bool agrees = kind == 0 || (kind == 1 && lane != group);
            arguments->a[group * GROUP_SIZE + lane] = agrees ? a : test_random(&seed) & mask;
            arguments->b[group * GROUP_SIZE + lane] = agrees ? b : test_random(&seed) & mask;
        }
    }
}

static bool agrees(struct kit *kit, const struct twin *twin, const struct arguments *arguments,
                   VkShaderStageFlagBits stage)
{
    const bool compute = stage == VK_SHADER_STAGE_COMPUTE_BIT;
    const struct job job = {.shader = twin->shader,
                            .constants = {&twin->selector, 1},
                            .inputs = arguments,
                            .input_count = sizeof(*arguments) / sizeof(uint32_t),
                            .output_count = 2 * (size_t)INVOCATIONS,
                            .width = compute ? GROUP_COUNT : GROUP_SIZE,
                            .height = compute ? 1 : GROUP_COUNT};
    const uint32_t *outputs = compute                               ? job_dispatch(kit, &job)
                              : stage == VK_SHADER_STAGE_VERTEX_BIT ? job_shade_vertices(kit, &job)
                                                                    : job_draw(kit, &job).outputs;

    for (uint32_t i = 0; i < INVOCATIONS; i++) {
        const uint a = arguments->a[i], b = arguments->b[i];
        const uint u = arguments->u[compute ? i / GROUP_SIZE : 0];
        notes = JOB_UNWRITTEN;
        const uint result = twin->function(a, b, u);
        if (outputs[i] != result || outputs[INVOCATIONS + i] != notes) {
            print_error("%s(0x%x, 0x%x, 0x%x) in invocation %u gives 0x%x and notes 0x%x, not 0x%x "
                        "and 0x%x\n",
                        twin->name, a, b, u, i, outputs[i], outputs[INVOCATIONS + i], result,
                        notes);
            return false;
        }
    }
    return true;
}

void assert_twins_agree(struct kit *kit, const struct twin *twins, size_t count,
                        VkShaderStageFlagBits stage)
{
    struct arguments arguments;
    choose_arguments(&arguments);
    size_t agreeing = 0;
    for (size_t i = 0; i < count; i++)
        agreeing += agrees(kit, &twins[i], &arguments, stage);
    assert_int_equal(agreeing, count);
}
