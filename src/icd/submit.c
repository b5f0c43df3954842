/* vkQueueSubmit and vkQueueSubmit2. */
#include "icd/cmd/command_buffer.h"
#include "icd/device.h"
#include "icd/sync/fence.h"
#include "icd/sync/semaphore.h"

static void destroy_batches(struct tp_batch *batch)
{
    while (batch) {
        struct tp_batch *next = batch->next;
        tp_batch_destroy(batch);
        batch = next;
    }
}

/* All of them or none, since a submission that fails must change nothing. */
static struct tp_batch *create_batches(const VkSubmitInfo2 *submits, uint32_t count)
{
    struct tp_batch *first = NULL;
    for (uint32_t i = count; i-- > 0;) {
        /* One more signal may be the fence. */
        struct tp_batch *batch =
            tp_batch_create(submits[i].waitSemaphoreInfoCount, submits[i].commandBufferInfoCount,
                            submits[i].signalSemaphoreInfoCount + 1);
        if (!batch) {
            destroy_batches(first);
            return NULL;
        }
        batch->next = first;
        first = batch;
    }
    return first;
}

static void fill_batch(struct tp_batch *batch, const VkSubmitInfo2 *submit)
{
    for (uint32_t i = 0; i < submit->waitSemaphoreInfoCount; i++)
        batch->waits[batch->wait_count++] = tp_semaphore_next_wait(&submit->pWaitSemaphoreInfos[i]);
    for (uint32_t i = 0; i < submit->commandBufferInfoCount; i++) {
        VkCommandBuffer handle = submit->pCommandBufferInfos[i].commandBuffer;
        batch->lists[batch->list_count++] = tp_command_buffer_from(handle)->commands;
    }
    for (uint32_t i = 0; i < submit->signalSemaphoreInfoCount; i++) {
        batch->signals[batch->signal_count++] =
            tp_semaphore_next_signal(&submit->pSignalSemaphoreInfos[i]);
    }
}

VkResult tp_QueueSubmit2(VkQueue handle, uint32_t count, const VkSubmitInfo2 *submits,
                         VkFence fence)
{
    /* Without batches, the fence still follows all earlier work. */
    static const VkSubmitInfo2 empty = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO_2};
    if (!count) {
        submits = &empty;
        count = 1;
    }

    struct tp_queue *queue = &tp_device_queue_from(handle)->queue;
    if (queue->gpu->sync.is_lost)
        return VK_ERROR_DEVICE_LOST;
    struct tp_batch *batch = tp_queue_start(queue) ? create_batches(submits, count) : NULL;
    if (!batch)
        return VK_ERROR_OUT_OF_HOST_MEMORY;

    while (batch) {
        struct tp_batch *next = batch->next;
        fill_batch(batch, submits++);
        if (fence && !next)
            batch->signals[batch->signal_count++] = tp_fence_signalled(fence);
        if (queue->gpu->trace)
            batch->mark = tp_trace_mark_batch(queue->gpu->trace, !next);
        tp_queue_submit(queue, batch);
        batch = next;
    }
    return VK_SUCCESS;
}

static VkSemaphoreSubmitInfo *upgrade_semaphores(struct tp_arena *arena,
                                                 const VkSemaphore *semaphores, uint32_t count,
                                                 const uint64_t *values, uint32_t value_count)
{
    VkSemaphoreSubmitInfo *infos = tp_arena_alloc(arena, count * sizeof(*infos));
    for (uint32_t i = 0; infos && i < count; i++) {
        infos[i].semaphore = semaphores[i];
        infos[i].value = values && i < value_count ? values[i] : 0;
    }
    return infos;
}

/* Stage masks are dropped: a batch waits before it starts, and signals when all of it is done. */
static bool upgrade_submit(struct tp_arena *arena, const VkSubmitInfo *old, VkSubmitInfo2 *submit)
{
    const VkTimelineSemaphoreSubmitInfo *chained = TP_FIND(old, TIMELINE_SEMAPHORE_SUBMIT_INFO);
    VkTimelineSemaphoreSubmitInfo values = chained ? *chained : (VkTimelineSemaphoreSubmitInfo){0};

    VkCommandBufferSubmitInfo *buffers =
        tp_arena_alloc(arena, old->commandBufferCount * sizeof(*buffers));
    for (uint32_t i = 0; buffers && i < old->commandBufferCount; i++)
        buffers[i].commandBuffer = old->pCommandBuffers[i];

    *submit = (VkSubmitInfo2){
        .waitSemaphoreInfoCount = old->waitSemaphoreCount,
        .pWaitSemaphoreInfos =
            upgrade_semaphores(arena, old->pWaitSemaphores, old->waitSemaphoreCount,
                               values.pWaitSemaphoreValues, values.waitSemaphoreValueCount),
        .commandBufferInfoCount = old->commandBufferCount,
        .pCommandBufferInfos = buffers,
        .signalSemaphoreInfoCount = old->signalSemaphoreCount,
        .pSignalSemaphoreInfos =
            upgrade_semaphores(arena, old->pSignalSemaphores, old->signalSemaphoreCount,
                               values.pSignalSemaphoreValues, values.signalSemaphoreValueCount),
    };
    return buffers && submit->pWaitSemaphoreInfos && submit->pSignalSemaphoreInfos;
}

VkResult tp_QueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo *old, VkFence fence)
{
    struct tp_arena arena = tp_object_arena(&tp_device_queue_from(queue)->object);
    VkSubmitInfo2 *submits = tp_arena_alloc(&arena, count * sizeof(*submits));
    bool has_memory = submits;
    for (uint32_t i = 0; has_memory && i < count; i++)
        has_memory = upgrade_submit(&arena, &old[i], &submits[i]);

    VkResult result =
        has_memory ? tp_QueueSubmit2(queue, count, submits, fence) : VK_ERROR_OUT_OF_HOST_MEMORY;
    tp_arena_release(&arena);
    return result;
}
