#pragma once

#include "icd/physical/physical_device.h"
#include "queue/queue.h"

struct tp_device_queue {
    struct tp_object object;
    struct tp_queue queue;
};

struct tp_device {
    struct tp_object object;
    struct tp_instance *instance;
    struct tp_extension_set extensions; /* the instance's too */
    struct tp_gpu gpu;
    struct tp_device_check *check; /* NULL without the checker */
    struct tp_device_queue queues[TP_QUEUE_COUNT];

    pthread_mutex_t private_data_mutex;
    uint64_t private_slot_count; /* ever created */
};

TP_DEFINE_HANDLE(tp_device, VkDevice)
TP_DEFINE_HANDLE(tp_device_queue, VkQueue)

static inline struct tp_sync *tp_device_sync(VkDevice device)
{
    return &tp_device_from(device)->gpu.sync;
}
