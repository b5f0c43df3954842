/* How the loader and applications find the driver's functions. */
#include "icd/check/hooks.h"
#include "icd/device.h"
#include "icd/instance.h"

#include <stdlib.h>
#include <string.h>

#define EXPORT __attribute__((visibility("default")))

/* From version 5 on, the loader checks the application's API version. */
enum {
    LOADER_INTERFACE_VERSION = 5
};

static int compare_name(const void *name, const void *entry)
{
    return strcmp(name, ((const struct tp_entry_point *)entry)->name);
}

static const struct tp_entry_point *find(const char *name)
{
    if (!name)
        return NULL;
    return bsearch(name, tp_entry_points, TP_ARRAY_SIZE(tp_entry_points),
                   sizeof(tp_entry_points[0]), compare_name);
}

static bool is_enabled(const struct tp_entry_point *entry, uint32_t api_version,
                       const struct tp_extension_set *extensions)
{
    return entry->core_version ? entry->core_version <= api_version
                               : extensions->has[entry->extension];
}

static bool instance_has(const struct tp_instance *instance, const struct tp_entry_point *entry)
{
    /* No device has been chosen yet, so all that one could enable counts. */
    if (!entry->core_version && !tp_extensions[entry->extension].is_instance)
        return instance->physical_device.extensions.has[entry->extension];
    if (entry->core_version && entry->level == TP_LEVEL_DEVICE)
        return true;
    return is_enabled(entry, instance->api_version, &instance->extensions);
}

static PFN_vkVoidFunction function_for(const struct tp_instance *instance,
                                       const struct tp_entry_point *entry)
{
    return instance->settings.check ? tp_checked_entry_point(entry->name, entry->function)
                                    : entry->function;
}

PFN_vkVoidFunction tp_GetInstanceProcAddr(VkInstance instance, const char *name)
{
    const struct tp_entry_point *entry = find(name);
    if (!entry)
        return NULL;
    if (entry->level == TP_LEVEL_GLOBAL ||
        entry->function == (PFN_vkVoidFunction)tp_GetInstanceProcAddr)
        return entry->function;
    return instance && instance_has(tp_instance_from(instance), entry)
               ? function_for(tp_instance_from(instance), entry)
               : NULL;
}

PFN_vkVoidFunction tp_GetDeviceProcAddr(VkDevice handle, const char *name)
{
    const struct tp_device *device = tp_device_from(handle);
    const struct tp_entry_point *entry = find(name);
    if (!device || !entry || entry->level != TP_LEVEL_DEVICE)
        return NULL;
    return is_enabled(entry, device->instance->api_version, &device->extensions)
               ? function_for(device->instance, entry)
               : NULL;
}

EXPORT VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version)
{
    *version = TP_MIN(*version, (uint32_t)LOADER_INTERFACE_VERSION);
    return VK_SUCCESS;
}

EXPORT PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance, const char *name)
{
    return tp_GetInstanceProcAddr(instance, name);
}

EXPORT PFN_vkVoidFunction vk_icdGetPhysicalDeviceProcAddr(VkInstance instance, const char *name)
{
    const struct tp_entry_point *entry = find(name);
    if (!entry || entry->level != TP_LEVEL_PHYSICAL_DEVICE)
        return NULL;
    return tp_GetInstanceProcAddr(instance, name);
}
