/*
 * The queue runs beside the host. Work is held back by something that only the test releases, so a
 * driver that ran it inside vkQueueSubmit would hang, and nothing depends on speed.
 */
#include "test_values.h"

#include <pthread.h>

/* For waits that cannot succeed. Any length would do. */
static const uint64_t brief_ns = 2000000;

/* A semaphore, with a value if it is a timeline. */
struct moment {
    VkSemaphore semaphore;
    uint64_t value;
};

struct batch {
    VkCommandBuffer cmd;
    struct moment wait, signal;
    VkFence fence;
    uint32_t queue;
};

static VkSemaphoreSubmitInfo describe(struct moment moment)
{
    return (VkSemaphoreSubmitInfo){.sType = VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO,
                                   .semaphore = moment.semaphore,
                                   .value = moment.value,
                                   .stageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
}

static void submit(struct kit *kit, struct batch batch)
{
    const VkSemaphoreSubmitInfo wait = describe(batch.wait), signal = describe(batch.signal);
    const VkCommandBufferSubmitInfo cmd = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO,
                                           .commandBuffer = batch.cmd};
    const VkSubmitInfo2 info = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO_2,
                                .waitSemaphoreInfoCount = wait.semaphore != VK_NULL_HANDLE,
                                .pWaitSemaphoreInfos = &wait,
                                .commandBufferInfoCount = batch.cmd != VK_NULL_HANDLE,
                                .pCommandBufferInfos = &cmd,
                                .signalSemaphoreInfoCount = signal.semaphore != VK_NULL_HANDLE,
                                .pSignalSemaphoreInfos = &signal};
    KIT_CHECK(vkQueueSubmit2(kit->queues[batch.queue % kit->queue_count], 1, &info, batch.fence));
}

static void signal_timeline(struct kit *kit, struct moment moment)
{
    const VkSemaphoreSignalInfo info = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO,
                                        .semaphore = moment.semaphore,
                                        .value = moment.value};
    KIT_CHECK(vkSignalSemaphore(kit->device, &info));
}

static VkResult wait_for_timeline(struct kit *kit, struct moment moment, uint64_t timeout_ns)
{
    const VkSemaphoreWaitInfo info = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO,
                                      .semaphoreCount = 1,
                                      .pSemaphores = &moment.semaphore,
                                      .pValues = &moment.value};
    return vkWaitSemaphores(kit->device, &info, timeout_ns);
}

static uint64_t timeline_value(struct kit *kit, VkSemaphore semaphore)
{
    uint64_t value;
    KIT_CHECK(vkGetSemaphoreCounterValue(kit->device, semaphore, &value));
    return value;
}

static VkCommandBuffer begin_after(struct kit *kit, VkEvent go)
{
    const VkMemoryBarrier barrier = {.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
                                     .srcAccessMask = VK_ACCESS_HOST_WRITE_BIT,
                                     .dstAccessMask = VK_ACCESS_TRANSFER_READ_BIT};
    VkCommandBuffer cmd = kit_begin(kit);
    vkCmdWaitEvents(cmd, 1, &go, VK_PIPELINE_STAGE_HOST_BIT, VK_PIPELINE_STAGE_TRANSFER_BIT, 1,
                    &barrier, 0, NULL, 0, NULL);
    return cmd;
}

/* Ends the command buffer with a copy of one word to the next. */
static VkCommandBuffer pass_on(VkCommandBuffer cmd, const struct kit_buffer *words, uint32_t from)
{
    const VkBufferCopy copy = {from * sizeof(uint32_t), (from + 1) * sizeof(uint32_t),
                               sizeof(uint32_t)};
    vkCmdCopyBuffer(cmd, words->handle, words->handle, 1, &copy);
    kit_end(cmd);
    return cmd;
}

static void submit_returns_while_the_work_waits_for_an_event(void **state)
{
    struct kit *kit = *state;
    const struct kit_buffer *buffer = kit_buffer_with(kit, NULL, 2 * sizeof(uint32_t));
    uint32_t *words = buffer->data;
    VkEvent go = test_event(kit);
    VkFence done = test_fence(kit, 0);
    submit(kit, (struct batch){.cmd = pass_on(begin_after(kit, go), buffer, 0), .fence = done});

    const VkResult early = vkWaitForFences(kit->device, 1, &done, VK_TRUE, brief_ns);
    words[0] = 42;
    KIT_CHECK(vkSetEvent(kit->device, go));
    KIT_CHECK(vkWaitForFences(kit->device, 1, &done, VK_TRUE, UINT64_MAX));
    assert_int_equal(early, VK_TIMEOUT);
    assert_int_equal(words[1], 42);
}

static void the_host_and_the_queue_set_and_reset_events(void **state)
{
    struct kit *kit = *state;
    VkEvent first = test_event(kit), second = test_event(kit);
    assert_int_equal(vkGetEventStatus(kit->device, first), VK_EVENT_RESET);
    KIT_CHECK(vkSetEvent(kit->device, first));
    assert_int_equal(vkGetEventStatus(kit->device, first), VK_EVENT_SET);

    const VkDependencyInfo nothing = {.sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO};
    VkCommandBuffer cmd = kit_begin(kit);
    vkCmdResetEvent(cmd, first, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
    vkCmdSetEvent2(cmd, second, &nothing);
    vkCmdWaitEvents2(cmd, 1, &second, &nothing);
    assert_int_equal(vkGetEventStatus(kit->device, second), VK_EVENT_RESET);
    kit_run(kit, cmd);
    assert_int_equal(vkGetEventStatus(kit->device, first), VK_EVENT_RESET);
    assert_int_equal(vkGetEventStatus(kit->device, second), VK_EVENT_SET);

    KIT_CHECK(vkResetEvent(kit->device, second));
    assert_int_equal(vkGetEventStatus(kit->device, second), VK_EVENT_RESET);
}

static void fences_wait_for_any_or_all(void **state)
{
    struct kit *kit = *state;
    const VkFence fences[] = {test_fence(kit, 0), test_fence(kit, VK_FENCE_CREATE_SIGNALED_BIT)};
    assert_int_equal(vkGetFenceStatus(kit->device, fences[0]), VK_NOT_READY);
    assert_int_equal(vkGetFenceStatus(kit->device, fences[1]), VK_SUCCESS);
    assert_int_equal(vkWaitForFences(kit->device, 2, fences, VK_FALSE, 0), VK_SUCCESS);
    assert_int_equal(vkWaitForFences(kit->device, 2, fences, VK_TRUE, 0), VK_TIMEOUT);

    /* A submission of nothing still signals, after all that came before it. */
    const struct moment gate = {kit_semaphore(kit, VK_SEMAPHORE_TYPE_TIMELINE, 0), 1};
    submit(kit, (struct batch){.wait = gate});
    KIT_CHECK(vkQueueSubmit(kit->queues[0], 0, NULL, fences[0]));
    const VkResult early = vkWaitForFences(kit->device, 2, fences, VK_TRUE, brief_ns);
    signal_timeline(kit, gate);
    assert_int_equal(early, VK_TIMEOUT);
    assert_int_equal(vkWaitForFences(kit->device, 2, fences, VK_TRUE, UINT64_MAX), VK_SUCCESS);

    KIT_CHECK(vkResetFences(kit->device, 2, fences));
    assert_int_equal(vkWaitForFences(kit->device, 2, fences, VK_FALSE, brief_ns), VK_TIMEOUT);
}

/* A word travels along a buffer, one step in each batch, on each queue in turn. */
static void check_relay(struct kit *kit, VkSemaphoreType type)
{
    enum {
        STEPS = 20
    };
    const struct kit_buffer *buffer = kit_buffer_with(kit, NULL, (STEPS + 1) * sizeof(uint32_t));
    VkEvent go = test_event(kit);
    const VkSemaphore batons[2] = {kit_semaphore(kit, type, 0), kit_semaphore(kit, type, 0)};
    struct moment previous = {0};
    for (uint32_t step = 0; step < STEPS; step++) {
        const struct moment next = {batons[step % 2], step + 1};
        VkCommandBuffer cmd = step ? kit_begin(kit) : begin_after(kit, go);
        submit(kit, (struct batch){.cmd = pass_on(cmd, buffer, step),
                                   .wait = previous,
                                   .signal = next,
                                   .queue = step});
        previous = next;
    }

    uint32_t *words = buffer->data;
    words[0] = 42;
    KIT_CHECK(vkSetEvent(kit->device, go));
    KIT_CHECK(vkDeviceWaitIdle(kit->device));
    assert_int_equal(words[STEPS], 42);
}

static void binary_semaphores_order_batches(void **state)
{
    check_relay(*state, VK_SEMAPHORE_TYPE_BINARY);
}

static void timeline_semaphores_order_batches(void **state)
{
    check_relay(*state, VK_SEMAPHORE_TYPE_TIMELINE);
}

static void timelines_count_in_64_bits(void **state)
{
    struct kit *kit = *state;
    const uint64_t base = UINT64_C(1) << 40;
    VkSemaphore timeline = kit_semaphore(kit, VK_SEMAPHORE_TYPE_TIMELINE, base);
    assert_int_equal(wait_for_timeline(kit, (struct moment){timeline, 5}, 0), VK_SUCCESS);

    /* The wait is submitted before its signal, and a larger value satisfies it. */
    submit(kit, (struct batch){.wait = {timeline, base + 2}, .signal = {timeline, base + 9}});
    signal_timeline(kit, (struct moment){timeline, base + 1});
    const VkResult early = wait_for_timeline(kit, (struct moment){timeline, base + 2}, brief_ns);
    const uint64_t early_value = timeline_value(kit, timeline);
    signal_timeline(kit, (struct moment){timeline, base + 3});
    assert_int_equal(early, VK_TIMEOUT);
    assert_int_equal(early_value, base + 1);
    assert_int_equal(wait_for_timeline(kit, (struct moment){timeline, base + 4}, UINT64_MAX),
                     VK_SUCCESS);
    assert_int_equal(timeline_value(kit, timeline), base + 9);
}

struct waiter {
    struct kit *kit;
    struct moment moment;
    VkResult result;
    pthread_t thread;
};

static void *wait_in_thread(void *data)
{
    struct waiter *waiter = data;
    waiter->result = wait_for_timeline(waiter->kit, waiter->moment, UINT64_MAX);
    return NULL;
}

static void one_signal_wakes_every_waiting_thread(void **state)
{
    VkSemaphore timeline = kit_semaphore(*state, VK_SEMAPHORE_TYPE_TIMELINE, 0);
    struct waiter waiters[4];
    for (size_t i = 0; i < KIT_COUNT(waiters); i++) {
        waiters[i] =
            (struct waiter){.kit = *state, .moment = {timeline, i + 1}, .result = VK_NOT_READY};
        assert_int_equal(pthread_create(&waiters[i].thread, NULL, wait_in_thread, &waiters[i]), 0);
    }
    assert_int_equal(wait_for_timeline(*state, (struct moment){timeline, 1}, brief_ns), VK_TIMEOUT);
    submit(*state, (struct batch){.signal = {timeline, KIT_COUNT(waiters)}});
    for (size_t i = 0; i < KIT_COUNT(waiters); i++) {
        pthread_join(waiters[i].thread, NULL);
        assert_int_equal(waiters[i].result, VK_SUCCESS);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(submit_returns_while_the_work_waits_for_an_event),
        KIT_TEST(the_host_and_the_queue_set_and_reset_events),
        KIT_TEST(fences_wait_for_any_or_all),
        KIT_TEST(binary_semaphores_order_batches),
        KIT_TEST(timeline_semaphores_order_batches),
        KIT_TEST(timelines_count_in_64_bits),
        KIT_TEST(one_signal_wakes_every_waiting_thread),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
