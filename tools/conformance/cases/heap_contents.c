/* The tile heap: how long its contents last. */
#include "cases.h"

#include <string.h>

#include "words.comp.h"

enum {
    WORDS = 1024,
    SIZE_B = WORDS * sizeof(uint32_t)
};

/* Two buffers in one allocation, and a second allocation that holds only the first. */
struct heap {
    struct kit *kit;
    VkDeviceMemory whole, first_half;
    const struct kit_buffer *low, *high, *low_alias;
    VkDeviceSize whole_B;
};

static struct heap heap_create(struct kit *kit, VkBufferUsageFlags usage)
{
    REQUIRE_FEATURE(kit, tile_heap.tileMemoryHeap);
    struct kit_buffer_params params = {SIZE_B, usage | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT,
                                       .place.tile_heap = true};
    const VkDeviceSize each_B = kit_buffer_tile_requirements(kit, &params).size;
    REQUIRE(each_B, "such a buffer in the tile heap");
    struct heap heap = {kit, kit_tile_memory(kit, 2 * each_B),
                        .first_half = kit_tile_memory(kit, each_B), .whole_B = 2 * each_B};
    params.place.memory = heap.first_half;
    heap.low_alias = kit_buffer(kit, &params);
    params.place.memory = heap.whole;
    heap.low = kit_buffer(kit, &params);
    params.place.offset_B = each_B;
    heap.high = kit_buffer(kit, &params);
    return heap;
}

static VkCommandBuffer begin_bound(const struct heap *heap)
{
    VkCommandBuffer cmd = kit_begin(heap->kit);
    kit_cmd_bind_tile_memory(heap->kit, cmd, heap->whole);
    return cmd;
}

static void cmd_words(struct kit *kit, VkCommandBuffer cmd, const struct kit_shader *shader,
                      struct bindings bindings, uint32_t seed)
{
    cmd_use(cmd, device_compute(kit, shader, bindings), &(struct constants){.seed = seed});
    vkCmdDispatch(cmd, WORDS / 64, 1, 1);
    kit_cmd_barrier(cmd);
}

static void cmd_fill(struct kit *kit, VkCommandBuffer cmd, const struct kit_buffer *to,
                     uint32_t seed)
{
    cmd_words(kit, cmd, &words_comp_fill, BINDINGS(KIT_STORAGE_BUFFER(to)), seed);
}

/* Returns where the words will be. */
static const uint32_t *cmd_read(struct kit *kit, VkCommandBuffer cmd, const struct kit_buffer *from)
{
    const struct kit_buffer *to = kit_buffer_with(kit, NULL, SIZE_B);
    cmd_words(kit, cmd, &words_comp_copy,
              BINDINGS(KIT_STORAGE_BUFFER(to), KIT_STORAGE_BUFFER(from)), 0);
    return to->data;
}

static void expect_filled(const uint32_t *words, uint32_t seed)
{
    for (uint32_t i = 0; i < WORDS; i++)
        EXPECT(words[i] == (seed << 16 | i), "word %u is 0x%x, not 0x%x", i, words[i],
               seed << 16 | i);
}

/* One call, with a batch for each command buffer. */
static void submit_batches(struct kit *kit, const VkCommandBuffer cmds[2])
{
    VkSubmitInfo batches[2];
    for (int i = 0; i < 2; i++)
        batches[i] = (VkSubmitInfo){VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1,
                                    .pCommandBuffers = &cmds[i]};
    KIT_CHECK(vkQueueSubmit(kit->queues[0], 2, batches, VK_NULL_HANDLE));
    KIT_CHECK(vkQueueWaitIdle(kit->queues[0]));
}

/* What comes between writing and reading. */
enum interlude {
    NOTHING,
    NEXT_COMMAND_BUFFER,
    UNBOUND_WITHOUT_ACTION,
    RENDER_PASS,
    SECONDARY,
    NEXT_BATCH_OF_THE_CALL,
    /* From here on, contents are lost. */
    NEXT_BATCH,
    NEXT_SUBMIT,
    DISPATCH_WHILE_UNBOUND,
    TRANSFER_WHILE_UNBOUND,
    UNBOUND_COMMAND_BUFFER,
    DISPATCH_WITH_LESS_BOUND,
    INTERLUDE_COUNT
};

static const char *const interlude_names[INTERLUDE_COUNT] = {
    "nothing",
    "next_command_buffer",
    "unbound_without_action",
    "render_pass",
    "secondary",
    "next_batch",
    "next_batch",
    "next_submit",
    "dispatch_while_unbound",
    "transfer_while_unbound",
    "unbound_command_buffer",
    "dispatch_with_less_bound",
};

static void cmd_interlude(const struct heap *heap, VkCommandBuffer cmd, enum interlude interlude)
{
    struct kit *kit = heap->kit;
    const struct kit_buffer *ordinary = kit_buffer_with(kit, NULL, SIZE_B);
    if (interlude == UNBOUND_WITHOUT_ACTION || interlude == DISPATCH_WHILE_UNBOUND ||
        interlude == TRANSFER_WHILE_UNBOUND)
        kit_cmd_bind_tile_memory(kit, cmd, VK_NULL_HANDLE);
    if (interlude == DISPATCH_WITH_LESS_BOUND)
        kit_cmd_bind_tile_memory(kit, cmd, heap->first_half);

    if (interlude == TRANSFER_WHILE_UNBOUND) {
        vkCmdFillBuffer(cmd, ordinary->handle, 0, SIZE_B, 1);
    } else if (interlude >= DISPATCH_WHILE_UNBOUND) {
        cmd_fill(kit, cmd, ordinary, 0);
    } else if (interlude == RENDER_PASS) {
        const struct kit_image *image =
            kit_image(kit, &(struct kit_image_params){.width = 500, .height = 400});
        kit_cmd_begin_rendering(
            cmd, &(struct kit_rendering){.colors = {{image, .load = VK_ATTACHMENT_LOAD_OP_CLEAR}}});
        vkCmdEndRendering(cmd);
    } else if (interlude == SECONDARY) {
        VkCommandBuffer secondary = kit_begin_secondary(kit, 0, NULL);
        kit_cmd_bind_tile_memory(kit, secondary, heap->whole);
        cmd_read(kit, secondary, heap->low);
        KIT_CHECK(vkEndCommandBuffer(secondary));
        vkCmdExecuteCommands(cmd, 1, &secondary);
    }
}

struct survivors {
    const uint32_t *low, *high;
};

/* The low buffer is filled from `seed`, and the high one from the next. */
static struct survivors fill_and_read(const struct heap *heap, enum interlude interlude,
                                      uint32_t seed)
{
    struct kit *kit = heap->kit;
    VkCommandBuffer cmds[3] = {begin_bound(heap)};
    uint32_t last = 0;
    cmd_fill(kit, cmds[0], heap->low, seed);
    cmd_fill(kit, cmds[0], heap->high, seed + 1);
    if (interlude == UNBOUND_COMMAND_BUFFER)
        cmds[++last] = kit_begin(kit);
    cmd_interlude(heap, cmds[last], interlude);

    const bool two_batches = interlude == NEXT_BATCH || interlude == NEXT_BATCH_OF_THE_CALL;
    if (two_batches || interlude == NEXT_COMMAND_BUFFER || interlude == NEXT_SUBMIT)
        cmds[++last] = kit_begin(kit);
    kit_cmd_bind_tile_memory(kit, cmds[last], heap->whole);
    const struct survivors read = {cmd_read(kit, cmds[last], heap->low),
                                   cmd_read(kit, cmds[last], heap->high)};

    for (uint32_t i = 0; i <= last; i++)
        kit_end(cmds[i]);
    if (two_batches) {
        submit_batches(kit, cmds);
    } else if (interlude == NEXT_SUBMIT) {
        kit_submit(kit, 0, &cmds[0], 1);
        kit_submit(kit, 0, &cmds[1], 1);
    } else {
        kit_submit(kit, 0, cmds, last + 1);
    }
    return read;
}

static void contents_last(struct kit *kit, const void *params)
{
    const enum interlude interlude = *(const enum interlude *)params;
    const struct heap heap = heap_create(kit, 0);
    if (interlude == NEXT_BATCH_OF_THE_CALL)
        REQUIRE(kit->properties.tile_heap.queueSubmitBoundary, "queueSubmitBoundary");
    const struct survivors read = fill_and_read(&heap, interlude, 1);
    expect_filled(read.low, 1);
    if (interlude != DISPATCH_WITH_LESS_BOUND)
        expect_filled(read.high, 2);
}

static void expect_conspicuous(const uint32_t *once, const uint32_t *again)
{
    static const uint32_t zeros[WORDS];
    EXPECT(memcmp(once, again, SIZE_B) == 0, "lost contents still depend on what was written");
    EXPECT(memcmp(once, zeros, SIZE_B) != 0, "lost contents are zeros");
}

static void contents_are_lost(struct kit *kit, const void *params)
{
    const enum interlude interlude = *(const enum interlude *)params;
    const struct heap heap = heap_create(kit, 0);
    const struct survivors once = fill_and_read(&heap, interlude, 1),
                           again = fill_and_read(&heap, interlude, 7);
    expect_conspicuous(once.high, again.high);
    if (interlude != DISPATCH_WITH_LESS_BOUND)
        expect_conspicuous(once.low, again.low);
}

static void allocations_alias(struct kit *kit, const void *params)
{
    (void)params;
    const struct heap heap = heap_create(kit, 0);
    VkCommandBuffer cmd = begin_bound(&heap);
    cmd_fill(kit, cmd, heap.low, 1);
    kit_cmd_bind_tile_memory(kit, cmd, heap.first_half);
    const uint32_t *through_alias = cmd_read(kit, cmd, heap.low_alias);
    cmd_fill(kit, cmd, heap.low_alias, 2);
    kit_cmd_bind_tile_memory(kit, cmd, heap.whole);
    const uint32_t *back = cmd_read(kit, cmd, heap.low);
    kit_run(kit, cmd);
    expect_filled(through_alias, 1);
    expect_filled(back, 2);
}

static void other_usage(struct kit *kit, const void *params)
{
    const VkBufferUsageFlags usage = *(const VkBufferUsageFlags *)params;
    if (usage & VK_BUFFER_USAGE_TRANSFER_SRC_BIT)
        REQUIRE(kit->properties.tile_heap.tileBufferTransfers, "tileBufferTransfers");
    const struct heap heap = heap_create(kit, usage);
    const struct kit_buffer *out = kit_buffer_with(kit, NULL, SIZE_B);
    VkCommandBuffer cmd = begin_bound(&heap);
    cmd_fill(kit, cmd, heap.high, 4);
    if (usage == VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT) {
        cmd_words(kit, cmd, &words_comp_copy_uniform,
                  BINDINGS(KIT_STORAGE_BUFFER(out), KIT_UNIFORM_BUFFER(heap.high)), 0);
    } else if (usage == VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT) {
        const struct kit_binding texels = {VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER,
                                           .buffer_view =
                                               kit_buffer_view(kit, heap.high, VK_FORMAT_R32_UINT)};
        cmd_words(kit, cmd, &words_comp_copy_texels, BINDINGS(KIT_STORAGE_BUFFER(out), texels), 0);
    } else {
        const VkBufferCopy all = {.size = SIZE_B};
        vkCmdCopyBuffer(cmd, heap.high->handle, heap.low->handle, 1, &all);
        kit_cmd_barrier(cmd);
        vkCmdCopyBuffer(cmd, heap.low->handle, out->handle, 1, &all);
    }
    kit_run(kit, cmd);
    expect_filled(out->data, 4);
}

/* Nothing can make two batches overlap, so a semaphore releases both and each reads many times. */
static void queues_keep_their_own(struct kit *kit, const void *params)
{
    (void)params;
    enum {
        ROUNDS = 2000
    };
    REQUIRE(kit->queue_count >= 2, "two queues in one family");
    const struct heap heap = heap_create(kit, 0);
    VkSemaphore start = kit_semaphore(kit, VK_SEMAPHORE_TYPE_TIMELINE, 0);

    const uint32_t *read[2];
    for (uint32_t queue = 0; queue < 2; queue++) {
        VkCommandBuffer cmd = begin_bound(&heap);
        cmd_fill(kit, cmd, heap.low, 1 + queue);
        read[queue] = cmd_read(kit, cmd, heap.low);
        for (int i = 0; i < ROUNDS; i++) {
            vkCmdDispatch(cmd, WORDS / 64, 1, 1);
            kit_cmd_barrier(cmd);
        }
        kit_end(cmd);
        const VkSubmitInfo2 batch = {
            .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO_2,
            .waitSemaphoreInfoCount = 1,
            .pWaitSemaphoreInfos =
                &(VkSemaphoreSubmitInfo){VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, NULL, start, 1,
                                         VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, 0},
            .commandBufferInfoCount = 1,
            .pCommandBufferInfos =
                &(VkCommandBufferSubmitInfo){VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, NULL,
                                             cmd, 0},
        };
        KIT_CHECK(vkQueueSubmit2(kit->queues[queue], 1, &batch, VK_NULL_HANDLE));
    }
    KIT_CHECK(vkSignalSemaphore(
        kit->device,
        &(VkSemaphoreSignalInfo){VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, NULL, start, 1}));
    KIT_CHECK(vkDeviceWaitIdle(kit->device));
    expect_filled(read[0], 1);
    expect_filled(read[1], 2);
}

/* Each tile's dispatch reads the heap, inside a pass whose tiles take the rest of the chip. */
static void read_in_a_block(struct kit *kit, const void *data)
{
    REQUIRE_TILE(kit, tileShadingPerTileDispatch);
    const struct heap heap = heap_create(kit, 0);
    struct pass_params params = *varied_params(data);
    params.reserved_B = heap.whole_B;
    struct pass *pass = pass_create(kit, &params);
    pass->reserved = heap.whole;
    const struct kit_buffer *out = kit_buffer_with(kit, NULL, SIZE_B);
    VkCommandBuffer cmd = pass_prepare(pass);
    cmd_fill(kit, cmd, heap.high, 6);

    pass_cmd_begin(pass, cmd, VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT);
    VkCommandBuffer secondary = pass_begin_secondary(pass, 0, false);
    kit_cmd_begin_per_tile(kit, secondary);
    kit_cmd_bind(secondary,
                 device_compute(kit, &words_comp_copy,
                                BINDINGS(KIT_STORAGE_BUFFER(out), KIT_STORAGE_BUFFER(heap.high))));
    vkCmdDispatch(secondary, WORDS / 64, 1, 1);
    kit_cmd_end_per_tile(kit, secondary);
    KIT_CHECK(vkEndCommandBuffer(secondary));
    vkCmdExecuteCommands(cmd, 1, &secondary);
    pass_finish(pass, cmd);
    expect_filled(out->data, 6);
}

void add_heap_contents_cases(struct suite *suite)
{
    ADD_CASE(suite, allocations_alias, "spec.H2.allocations_alias");
    for (enum interlude i = 0; i < INTERLUDE_COUNT; i++) {
        if (i < NEXT_BATCH || i == DISPATCH_WITH_LESS_BOUND)
            ADD_CASE_WITH(suite, contents_last, &i, "spec.H4.lasts.%s", interlude_names[i]);
        if (i >= NEXT_BATCH)
            ADD_CASE_WITH(suite, contents_are_lost, &i, "choice.H5.lost.%s", interlude_names[i]);
    }
    static const VkBufferUsageFlags usages[] = {
        VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT, VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT,
        VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    static const char *const usage_names[] = {"uniform", "texels", "transfers"};
    for (size_t i = 0; i < KIT_COUNT(usages); i++)
        ADD_CASE_WITH(suite, other_usage, &usages[i], "spec.H4.usage.%s", usage_names[i]);
    ADD_CASE(suite, queues_keep_their_own, "spec.H4.queues_keep_their_own");
    add_varied(suite, read_in_a_block, OPTION(0), VARIATIONS(BOTH), "spec.P9.inherits_tile_memory");
}
