#include "icd/instance.h"

#include "icd/check/hooks.h"
#include "icd/version.h"

VkResult tp_EnumerateInstanceVersion(uint32_t *version)
{
    *version = TP_API_VERSION;
    return VK_SUCCESS;
}

VkResult tp_EnumerateInstanceLayerProperties(uint32_t *count, VkLayerProperties *properties)
{
    return tp_enumerate(count, properties, 0);
}

VkResult tp_EnumerateInstanceExtensionProperties(const char *layer, uint32_t *count,
                                                 VkExtensionProperties *properties)
{
    struct tp_extension_set supported = tp_instance_extensions();
    return layer ? VK_ERROR_LAYER_NOT_PRESENT
                 : tp_extensions_enumerate(&supported, count, properties);
}

VkResult tp_CreateInstance(const VkInstanceCreateInfo *info, const VkAllocationCallbacks *allocator,
                           VkInstance *handle)
{
    struct tp_settings settings;
    struct tp_message error;
    if (!tp_settings_read(&settings, &error)) {
        tp_log("%s", error.text);
        return VK_ERROR_INITIALIZATION_FAILED;
    }

    struct tp_extension_set supported = tp_instance_extensions();
    struct tp_extension_set enabled = {0};
    VkResult result = tp_extensions_enable(&enabled, &supported, info->ppEnabledExtensionNames,
                                           info->enabledExtensionCount);
    if (result != VK_SUCCESS)
        return result;

    struct tp_instance *instance =
        tp_object_create(NULL, allocator, VK_OBJECT_TYPE_INSTANCE, sizeof(*instance));
    if (!instance)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    uint32_t requested = info->pApplicationInfo ? info->pApplicationInfo->apiVersion : 0;
    instance->api_version = TP_MAX(requested, VK_API_VERSION_1_0);
    instance->extensions = enabled;
    instance->settings = settings;
    pthread_mutex_init(&instance->messenger_mutex, NULL);
    pthread_mutex_init(&instance->trace_mutex, NULL);
    tp_findings_init(&instance->findings);
    if (settings.check)
        tp_check_instance(instance);
    tp_physical_device_init(&instance->physical_device, instance);

    if (*settings.findings_log &&
        !tp_findings_log_open(&instance->findings_log, settings.findings_log,
                              &instance->findings)) {
        tp_DestroyInstance((VkInstance)instance, allocator);
        return VK_ERROR_INITIALIZATION_FAILED;
    }
    *handle = (VkInstance)instance;
    return VK_SUCCESS;
}

VkResult tp_instance_start_trace(struct tp_instance *instance)
{
    VkResult result = VK_SUCCESS;
    pthread_mutex_lock(&instance->trace_mutex);
    if (*instance->settings.trace_folder && !instance->trace)
        result =
            tp_trace_create(&instance->settings, &instance->findings, TP_VERSION, &instance->trace);
    pthread_mutex_unlock(&instance->trace_mutex);
    return result;
}

void tp_DestroyInstance(VkInstance handle, const VkAllocationCallbacks *allocator)
{
    struct tp_instance *instance = tp_instance_from(handle);
    if (!instance)
        return;
    tp_trace_destroy(instance->trace);
    tp_findings_log_close(&instance->findings_log);
    tp_findings_finish(&instance->findings);
    pthread_mutex_destroy(&instance->trace_mutex);
    pthread_mutex_destroy(&instance->messenger_mutex);
    tp_object_destroy(instance);
}

VkResult tp_EnumeratePhysicalDevices(VkInstance instance, uint32_t *count,
                                     VkPhysicalDevice *devices)
{
    if (devices && *count)
        devices[0] = (VkPhysicalDevice)&tp_instance_from(instance)->physical_device;
    return tp_enumerate(count, devices, 1);
}

VkResult tp_EnumeratePhysicalDeviceGroups(VkInstance instance, uint32_t *count,
                                          VkPhysicalDeviceGroupProperties *groups)
{
    if (groups && *count) {
        groups[0] = (VkPhysicalDeviceGroupProperties){
            .sType = groups[0].sType,
            .pNext = groups[0].pNext,
            .physicalDeviceCount = 1,
            .physicalDevices = {(VkPhysicalDevice)&tp_instance_from(instance)->physical_device},
        };
    }
    return tp_enumerate(count, groups, 1);
}
