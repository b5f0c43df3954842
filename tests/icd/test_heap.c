/* The tile memory heap, seen through transfers: rules H1 to H5. */
#include "test_support.h"

enum {
    SIZE_B = 4096,
    WORDS = SIZE_B / 4,
    MARK = 0x01020304,
    OTHER_MARK = 0x05060708
};

static struct kit_buffer_params tile_buffer_params(VkDeviceSize size_B)
{
    return (struct kit_buffer_params){
        .size_B = size_B,
        .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT,
        .place.tile_heap = true,
    };
}

static struct kit_buffer *tile_buffer(struct kit *kit)
{
    struct kit_buffer_params params = tile_buffer_params(SIZE_B);
    return kit_buffer(kit, &params);
}

static VkCommandBuffer begin_bound(struct kit *kit, const struct kit_buffer *buffer)
{
    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_bind_tile_memory(kit, cmd, buffer->memory);
    return cmd;
}

static void cmd_fill(VkCommandBuffer cmd, const struct kit_buffer *buffer, uint32_t word)
{
    vkCmdFillBuffer(cmd, buffer->handle, 0, SIZE_B, word);
    kit_cmd_barrier(cmd);
}

static const uint32_t *cmd_read(struct kit *kit, VkCommandBuffer cmd,
                                const struct kit_buffer *buffer)
{
    const struct kit_buffer *copy = kit_buffer_with(kit, NULL, SIZE_B);
    vkCmdCopyBuffer(cmd, buffer->handle, copy->handle, 1, &(VkBufferCopy){.size = SIZE_B});
    return copy->data;
}

static void assert_kept(const uint32_t *words, uint32_t count, uint32_t mark)
{
    for (uint32_t i = 0; i < count; i++)
        assert_int_equal(words[i], mark);
}

static void assert_lost(const uint32_t *words, uint32_t count)
{
    assert_true(words[0] != 0 && words[0] != MARK && words[0] != OTHER_MARK);
    assert_kept(words, count, words[0]);
}

static uint32_t tile_memory_type(const struct kit *kit)
{
    const VkPhysicalDeviceMemoryProperties *memory = &kit->properties.memory;
    uint32_t type = 0;
    while (!(memory->memoryHeaps[memory->memoryTypes[type].heapIndex].flags &
             VK_MEMORY_HEAP_TILE_MEMORY_BIT_QCOM))
        type++;
    return type;
}

static void only_tile_resources_may_use_the_tile_memory_type(void **state)
{
    struct kit *kit = *state;
    uint32_t type = tile_memory_type(kit);
    assert_true(type > 0);
    assert_int_equal(kit->properties.memory.memoryTypes[type].propertyFlags,
                     kit->properties.memory.memoryTypes[0].propertyFlags);

    VkMemoryRequirements requirements;
    vkGetBufferMemoryRequirements(kit->device, kit_buffer_with(kit, NULL, 4)->handle,
                                  &requirements);
    assert_false(requirements.memoryTypeBits >> type & 1);
    vkGetBufferMemoryRequirements(kit->device, tile_buffer(kit)->handle, &requirements);
    assert_true(requirements.memoryTypeBits >> type & 1);
}

static void nothing_larger_than_the_heap_fits(void **state)
{
    struct kit *kit = *state;
    VkDeviceSize heap_B = kit_tile_heap_size_B(kit);
    assert_true(kit_tile_memory(kit, heap_B) != kit_tile_memory(kit, heap_B));

    VkMemoryAllocateInfo info = {
        .sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
        .allocationSize = heap_B + 1,
        .memoryTypeIndex = tile_memory_type(kit),
    };
    VkDeviceMemory memory;
    assert_int_equal(vkAllocateMemory(kit->device, &info, NULL, &memory),
                     VK_ERROR_OUT_OF_DEVICE_MEMORY);

    struct kit_buffer_params params = tile_buffer_params(heap_B + 1);
    VkTileMemoryRequirementsQCOM requirements = kit_buffer_tile_requirements(kit, &params);
    assert_int_equal(requirements.size, 0);
    assert_int_equal(requirements.alignment, 0);
}

static void contents_last_for_one_batch_and_allocations_alias(void **state)
{
    struct kit *kit = *state;
    const struct kit_buffer *buffer = tile_buffer(kit), *alias = tile_buffer(kit);
    VkCommandBuffer cmds[] = {begin_bound(kit, buffer), begin_bound(kit, alias)};
    cmd_fill(cmds[0], buffer, MARK);
    const uint32_t *words = cmd_read(kit, cmds[1], alias);
    kit_end(cmds[0]);
    kit_end(cmds[1]);

    kit_submit(kit, 0, cmds, 2);
    assert_kept(words, WORDS, MARK);
    kit_submit(kit, 0, &cmds[1], 1);
    assert_lost(words, WORDS);
}

static void an_action_discards_what_is_not_bound(void **state)
{
    struct kit *kit = *state;
    const struct kit_buffer *buffer = tile_buffer(kit);
    VkCommandBuffer cmd = begin_bound(kit, buffer);
    cmd_fill(cmd, buffer, MARK);

    kit_cmd_bind_tile_memory(kit, cmd, VK_NULL_HANDLE);
    kit_cmd_barrier(cmd);
    kit_cmd_bind_tile_memory(kit, cmd, buffer->memory);
    const uint32_t *without_action = cmd_read(kit, cmd, buffer);

    kit_cmd_bind_tile_memory(kit, cmd, kit_tile_memory(kit, SIZE_B / 2));
    cmd_fill(cmd, kit_buffer_with(kit, NULL, SIZE_B), 0);
    kit_cmd_bind_tile_memory(kit, cmd, buffer->memory);
    const uint32_t *after_action = cmd_read(kit, cmd, buffer);
    kit_run(kit, cmd);

    assert_kept(without_action, WORDS, MARK);
    assert_kept(after_action, WORDS / 2, MARK);
    assert_lost(after_action + WORDS / 2, WORDS / 2);
}

static const uint32_t *read_in_secondary(struct kit *kit, const struct kit_buffer *buffer,
                                         const VkTileMemoryBindInfoQCOM *inherited)
{
    VkCommandBufferInheritanceInfo inheritance = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO,
        .pNext = inherited,
    };
    VkCommandBuffer secondary = kit_begin_secondary(kit, 0, &inheritance);
    const uint32_t *words = cmd_read(kit, secondary, buffer);
    KIT_CHECK(vkEndCommandBuffer(secondary));

    VkCommandBuffer cmd = begin_bound(kit, buffer);
    cmd_fill(cmd, buffer, MARK);
    vkCmdExecuteCommands(cmd, 1, &secondary);
    kit_run(kit, cmd);
    return words;
}

static void a_secondary_has_only_the_binding_that_it_inherits(void **state)
{
    struct kit *kit = *state;
    const struct kit_buffer *buffer = tile_buffer(kit);
    VkTileMemoryBindInfoQCOM binding = {
        .sType = VK_STRUCTURE_TYPE_TILE_MEMORY_BIND_INFO_QCOM,
        .memory = buffer->memory,
    };
    assert_kept(read_in_secondary(kit, buffer, &binding), WORDS, MARK);
    assert_lost(read_in_secondary(kit, buffer, NULL), WORDS);
}

static void a_waiting_queue_keeps_its_contents_and_blocks_no_other(void **state)
{
    struct kit *kit = *state;
    const struct kit_buffer *buffer = tile_buffer(kit);
    VkEvent has_filled = test_event(kit), may_go_on = test_event(kit);

    VkCommandBuffer waiting = begin_bound(kit, buffer);
    cmd_fill(waiting, buffer, MARK);
    vkCmdSetEvent(waiting, has_filled, VK_PIPELINE_STAGE_TRANSFER_BIT);
    vkCmdWaitEvents(waiting, 1, &may_go_on, VK_PIPELINE_STAGE_HOST_BIT,
                    VK_PIPELINE_STAGE_TRANSFER_BIT, 0, NULL, 0, NULL, 0, NULL);
    const uint32_t *own = cmd_read(kit, waiting, buffer);
    kit_end(waiting);
    VkSubmitInfo submit = {
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
        .commandBufferCount = 1,
        .pCommandBuffers = &waiting,
    };
    KIT_CHECK(vkQueueSubmit(kit->queues[1], 1, &submit, VK_NULL_HANDLE));
    while (vkGetEventStatus(kit->device, has_filled) == VK_EVENT_RESET)
        continue;

    VkCommandBuffer other = begin_bound(kit, buffer);
    const uint32_t *seen_by_other = cmd_read(kit, other, buffer);
    kit_cmd_barrier(other);
    cmd_fill(other, buffer, OTHER_MARK);
    kit_run(kit, other);

    KIT_CHECK(vkSetEvent(kit->device, may_go_on));
    KIT_CHECK(vkQueueWaitIdle(kit->queues[1]));
    assert_lost(seen_by_other, WORDS);
    assert_kept(own, WORDS, MARK);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(only_tile_resources_may_use_the_tile_memory_type),
        KIT_TEST(nothing_larger_than_the_heap_fits),
        KIT_TEST(contents_last_for_one_batch_and_allocations_alias),
        KIT_TEST(an_action_discards_what_is_not_bound),
        KIT_TEST(a_secondary_has_only_the_binding_that_it_inherits),
        KIT_TEST(a_waiting_queue_keeps_its_contents_and_blocks_no_other),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
