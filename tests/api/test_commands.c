/* The dispatch commands, and the life of a command buffer. */
#include "test_values.h"

#include <pthread.h>
#include <string.h>

#include "mark.comp.h"

enum {
    SIDE = 8,
    GROUP_SIZE = 2
};

struct push {
    uint32_t weight, offset;
};

/* Each invocation adds weight * NumWorkgroups.x + offset to its workgroup's mark. */
struct marker {
    const struct kit_buffer *marks;
    struct kit_pipeline pipeline;
    uint32_t expected[SIDE][SIDE][SIDE];
};

static struct marker create_marker(struct kit *kit)
{
    struct marker marker = {.marks = kit_buffer_with(kit, NULL, sizeof(marker.expected))};
    marker.pipeline = *kit_compute(
        kit, &(struct kit_compute_params){
                 .shader = &mark_comp, .sets = {KIT_SET(kit, KIT_STORAGE_BUFFER(marker.marks))}});
    return marker;
}

static void expect_marks(struct marker *marker, const uint32_t base[3], const uint32_t count[3],
                         struct push push)
{
    for (uint32_t z = base[2]; z < base[2] + count[2]; z++) {
        for (uint32_t y = base[1]; y < base[1] + count[1]; y++) {
            for (uint32_t x = base[0]; x < base[0] + count[0]; x++)
                marker->expected[z][y][x] += GROUP_SIZE * (push.weight * count[0] + push.offset);
        }
    }
}

static void assert_marks(const struct marker *marker)
{
    assert_memory_equal(marker->marks->data, marker->expected, sizeof(marker->expected));
}

static void record_dispatch(const struct marker *marker, VkCommandBuffer cmd,
                            const uint32_t count[3], struct push push)
{
    kit_cmd_bind(cmd, &marker->pipeline);
    kit_cmd_push(cmd, &marker->pipeline, &push, sizeof(push));
    vkCmdDispatch(cmd, count[0], count[1], count[2]);
}

static const uint32_t origin[3] = {0, 0, 0};

static void indirect_counts_are_read_when_the_command_runs(void **state)
{
    struct marker marker = create_marker(*state);
    const uint32_t count[3] = {5, 2, 7};
    const struct kit_buffer *arguments = kit_buffer_with(*state, NULL, 64);
    VkCommandBuffer cmd = kit_begin(*state);
    record_dispatch(&marker, cmd, (uint32_t[]){3, 0, 3}, (struct push){1, 1});
    vkCmdDispatchIndirect(cmd, arguments->handle, 8);
    kit_cmd_barrier(cmd);
    vkCmdUpdateBuffer(cmd, arguments->handle, 8, sizeof(count), count);
    kit_cmd_barrier(cmd);
    vkCmdDispatchIndirect(cmd, arguments->handle, 8);
    kit_run(*state, cmd);

    expect_marks(&marker, origin, count, (struct push){1, 1});
    assert_marks(&marker);
}

/* Replaces the handle. The module and its code are gone before the pipeline first runs. */
static VkResult create_pipeline(const struct kit *kit, VkPipelineCreateFlags flags,
                                struct kit_pipeline *pipeline)
{
    uint32_t code[KIT_COUNT(mark_comp_code)];
    memcpy(code, mark_comp.code, sizeof(code));
    const VkShaderModuleCreateInfo module = {.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                             .codeSize = sizeof(code),
                                             .pCode = code};
    VkComputePipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
        .flags = flags,
        .stage = {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                  .stage = VK_SHADER_STAGE_COMPUTE_BIT,
                  .pName = "main"},
        .layout = pipeline->layout};
    VkResult result = vkCreateShaderModule(kit->device, &module, NULL, &info.stage.module);
    memset(code, 0, sizeof(code));
    if (result == VK_SUCCESS)
        result = vkCreateComputePipelines(kit->device, VK_NULL_HANDLE, 1, &info, NULL,
                                          &pipeline->handle);
    vkDestroyShaderModule(kit->device, info.stage.module, NULL);
    return result;
}

static void a_dispatch_starts_at_its_base(void **state)
{
    struct kit *kit = *state;
    struct marker marker = create_marker(kit);
    KIT_CHECK(create_pipeline(kit, VK_PIPELINE_CREATE_DISPATCH_BASE_BIT, &marker.pipeline));
    KIT_OWN(kit, PIPELINE, marker.pipeline.handle);

    const uint32_t base[3] = {2, 5, 1}, count[3] = {4, 3, 2};
    VkCommandBuffer cmd = kit_begin(kit);
    record_dispatch(&marker, cmd, origin, (struct push){10, 1});
    vkCmdDispatchBase(cmd, base[0], base[1], base[2], count[0], count[1], count[2]);
    kit_run(kit, cmd);
    expect_marks(&marker, base, count, (struct push){10, 1});
    assert_marks(&marker);
}

static void push_constants_change_in_part_between_dispatches(void **state)
{
    struct marker marker = create_marker(*state);
    const uint32_t count[3] = {2, 3, 1};
    VkCommandBuffer cmd = kit_begin(*state);
    record_dispatch(&marker, cmd, count, (struct push){1000, 1});
    vkCmdPushConstants(cmd, marker.pipeline.layout, VK_SHADER_STAGE_ALL,
                       offsetof(struct push, offset), sizeof(uint32_t), &(uint32_t){30});
    vkCmdDispatch(cmd, count[0], count[1], count[2]);
    kit_run(*state, cmd);

    expect_marks(&marker, origin, count, (struct push){1000, 1});
    expect_marks(&marker, origin, count, (struct push){1000, 30});
    assert_marks(&marker);
}

static void command_buffers_run_again_and_are_recorded_again(void **state)
{
    struct kit *kit = *state;
    struct marker marker = create_marker(kit);
    const uint32_t wide[3] = {8, 1, 1}, tall[3] = {1, 8, 1};
    VkCommandBuffer secondary =
        kit_begin_secondary(kit, VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT, NULL);
    record_dispatch(&marker, secondary, wide, (struct push){1, 0});
    KIT_CHECK(vkEndCommandBuffer(secondary));

    VkCommandBuffer cmd = kit_begin(kit);
    vkCmdExecuteCommands(cmd, 2, (VkCommandBuffer[]){secondary, secondary});
    kit_end(cmd);
    for (int i = 0; i < 3; i++)
        kit_submit(kit, 0, &cmd, 1);
    expect_marks(&marker, origin, wide, (struct push){2 * 3, 0});
    assert_marks(&marker);

    /* Beginning again forgets the old commands. The new ones outgrow any first allocation. */
    KIT_CHECK(vkBeginCommandBuffer(
        cmd, &(VkCommandBufferBeginInfo){.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO}));
    for (uint32_t i = 0; i < 2000; i++) {
        record_dispatch(&marker, cmd, tall, (struct push){0, i});
        expect_marks(&marker, origin, tall, (struct push){0, i});
    }
    kit_run(kit, cmd);
    assert_marks(&marker);
}

struct builder {
    const struct kit *kit;
    struct kit_pipeline pipeline;
    VkResult result;
    pthread_t thread;
};

static void *build(void *data)
{
    struct builder *builder = data;
    builder->result = create_pipeline(builder->kit, 0, &builder->pipeline);
    return NULL;
}

static void threads_create_pipelines_at_once(void **state)
{
    struct kit *kit = *state;
    struct marker marker = create_marker(kit);
    struct builder builders[6];
    for (size_t i = 0; i < KIT_COUNT(builders); i++) {
        builders[i] = (struct builder){.kit = kit, .pipeline = marker.pipeline};
        assert_int_equal(pthread_create(&builders[i].thread, NULL, build, &builders[i]), 0);
    }
    for (uint32_t i = 0; i < KIT_COUNT(builders); i++) {
        pthread_join(builders[i].thread, NULL);
        assert_int_equal(builders[i].result, VK_SUCCESS);
        marker.pipeline = builders[i].pipeline;
        const uint32_t count[3] = {i + 1, 2, 1};
        VkCommandBuffer cmd = kit_begin(kit);
        record_dispatch(&marker, cmd, count, (struct push){1, 0});
        kit_run(kit, cmd);
        vkDestroyPipeline(kit->device, marker.pipeline.handle, NULL);
        expect_marks(&marker, origin, count, (struct push){1, 0});
    }
    assert_marks(&marker);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(indirect_counts_are_read_when_the_command_runs),
        KIT_TEST(a_dispatch_starts_at_its_base),
        KIT_TEST(push_constants_change_in_part_between_dispatches),
        KIT_TEST(command_buffers_run_again_and_are_recorded_again),
        KIT_TEST(threads_create_pipelines_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
