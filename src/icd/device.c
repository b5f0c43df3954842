#include "icd/device.h"

#include "icd/check/hooks.h"
#include "icd/instance.h"

VkResult tp_CreateDevice(VkPhysicalDevice physical_handle, const VkDeviceCreateInfo *info,
                         const VkAllocationCallbacks *allocator, VkDevice *handle)
{
    const struct tp_physical_device *physical = tp_physical_device_from(physical_handle);
    struct tp_instance *instance = physical->instance;

    struct tp_extension_set extensions = instance->extensions;
    VkResult result =
        tp_extensions_enable(&extensions, &physical->extensions, info->ppEnabledExtensionNames,
                             info->enabledExtensionCount);
    if (result == VK_SUCCESS)
        result = tp_features_check(&physical->features, info);
    if (result == VK_SUCCESS)
        result = tp_instance_start_trace(instance);
    if (result != VK_SUCCESS)
        return result;

    struct tp_device *device =
        tp_object_create(instance, allocator, VK_OBJECT_TYPE_DEVICE, sizeof(*device));
    if (!device)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    device->instance = instance;
    device->extensions = extensions;
    pthread_mutex_init(&device->private_data_mutex, NULL);
    device->gpu.trace = instance->trace;
    tp_sync_init(&device->gpu.sync);
    for (uint32_t i = 0; i < TP_QUEUE_COUNT; i++) {
        tp_object_init(&device->queues[i].object, &device->object, VK_OBJECT_TYPE_QUEUE);
        tp_queue_init(&device->queues[i].queue, &device->gpu);
    }

    bool checks = instance->settings.check;
    if (tp_heap_init(&device->gpu.heap, physical->memory.memoryHeaps[TP_HEAP_TILE].size, checks) &&
        (!checks || tp_check_device(device, info)))
        device->gpu.jit = tp_jit_create(&instance->settings);
    if (!device->gpu.jit) {
        tp_DestroyDevice((VkDevice)device, allocator);
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    *handle = (VkDevice)device;
    return VK_SUCCESS;
}

void tp_DestroyDevice(VkDevice handle, const VkAllocationCallbacks *allocator)
{
    struct tp_device *device = tp_device_from(handle);
    if (!device)
        return;

    /* Work that is still pending is the application's fault, but must not hang it. */
    tp_sync_lose_device(&device->gpu.sync);
    for (uint32_t i = 0; i < TP_QUEUE_COUNT; i++) {
        tp_queue_finish(&device->queues[i].queue);
        tp_object_finish(&device->queues[i].object);
    }
    tp_check_finish_device(device);
    if (device->gpu.jit)
        tp_jit_destroy(device->gpu.jit);
    tp_heap_finish(&device->gpu.heap);
    tp_sync_finish(&device->gpu.sync);
    pthread_mutex_destroy(&device->private_data_mutex);
    tp_object_destroy(device);
}

void tp_GetDeviceQueue2(VkDevice device, const VkDeviceQueueInfo2 *info, VkQueue *queue)
{
    /* The only flag asks for a protected queue. */
    bool exists = !info->flags && info->queueIndex < TP_QUEUE_COUNT;
    *queue = exists ? (VkQueue)&tp_device_from(device)->queues[info->queueIndex] : VK_NULL_HANDLE;
}

void tp_GetDeviceQueue(VkDevice device, uint32_t family, uint32_t index, VkQueue *queue)
{
    VkDeviceQueueInfo2 info = {.queueFamilyIndex = family, .queueIndex = index};
    tp_GetDeviceQueue2(device, &info, queue);
}

VkResult tp_QueueWaitIdle(VkQueue queue)
{
    return tp_queue_wait_idle(&tp_device_queue_from(queue)->queue);
}

VkResult tp_DeviceWaitIdle(VkDevice device)
{
    VkResult result = VK_SUCCESS;
    for (uint32_t i = 0; i < TP_QUEUE_COUNT && result == VK_SUCCESS; i++)
        result = tp_queue_wait_idle(&tp_device_from(device)->queues[i].queue);
    return result;
}
