#include "icd/physical/physical_device.h"

#include "icd/instance.h"

#include <string.h>
#include <unistd.h>

static VkPhysicalDeviceMemoryProperties describe_memory(const struct tp_profile *profile)
{
    /* The rest of the host's memory is left to the application and the system. */
    uint64_t host_B = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
    VkMemoryPropertyFlags local = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT;
    VkMemoryPropertyFlags visible = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT |
                                    VK_MEMORY_PROPERTY_HOST_COHERENT_BIT |
                                    VK_MEMORY_PROPERTY_HOST_CACHED_BIT;
    return (VkPhysicalDeviceMemoryProperties){
        .memoryHeapCount = TP_HEAP_TILE + 1,
        .memoryHeaps[TP_HEAP_SYSTEM] = {host_B / 4 * 3, VK_MEMORY_HEAP_DEVICE_LOCAL_BIT},
        .memoryHeaps[TP_HEAP_TILE] = {profile->on_chip_B - TP_HEAP_MARGIN_B,
                                      VK_MEMORY_HEAP_DEVICE_LOCAL_BIT |
                                          VK_MEMORY_HEAP_TILE_MEMORY_BIT_QCOM},
        .memoryTypeCount = TP_MEMORY_LAZY + 1,
        .memoryTypes[TP_MEMORY_DEVICE] = {local, TP_HEAP_SYSTEM},
        .memoryTypes[TP_MEMORY_TILE] = {local, TP_HEAP_TILE},
        .memoryTypes[TP_MEMORY_HOST_VISIBLE] = {local | visible, TP_HEAP_SYSTEM},
        .memoryTypes[TP_MEMORY_LAZY] = {local | VK_MEMORY_PROPERTY_LAZILY_ALLOCATED_BIT,
                                        TP_HEAP_SYSTEM},
    };
}

void tp_physical_device_init(struct tp_physical_device *physical, struct tp_instance *instance)
{
    const struct tp_profile *profile = instance->settings.profile;
    tp_object_init(&physical->object, &instance->object, VK_OBJECT_TYPE_PHYSICAL_DEVICE);
    physical->instance = instance;
    tp_features_init(&physical->features, profile);
    tp_properties_init(&physical->properties, profile);
    physical->memory = describe_memory(profile);

    physical->extensions = tp_device_extensions();
    physical->extensions.has[TP_QCOM_image_processing] = profile->has_image_processing;
}

static void fill_chain(void *chain, const void *flat, const struct tp_chain_member *members,
                       size_t member_count)
{
    for (VkBaseOutStructure *it = chain; it; it = it->pNext) {
        for (const struct tp_chain_member *member = members; member < members + member_count;
             member++) {
            if (member->structure_type == it->sType) {
                memcpy((uint8_t *)it + member->offset_B,
                       (const uint8_t *)flat + member->flat_offset_B, member->size_B);
            }
        }
    }
}

void tp_GetPhysicalDeviceFeatures(VkPhysicalDevice physical, VkPhysicalDeviceFeatures *features)
{
    *features = tp_physical_device_from(physical)->features.core;
}

void tp_GetPhysicalDeviceFeatures2(VkPhysicalDevice physical, VkPhysicalDeviceFeatures2 *features)
{
    const struct tp_features *flat = &tp_physical_device_from(physical)->features;
    features->features = flat->core;
    fill_chain(features->pNext, flat, tp_features_members, TP_ARRAY_SIZE(tp_features_members));
}

void tp_GetPhysicalDeviceProperties(VkPhysicalDevice physical,
                                    VkPhysicalDeviceProperties *properties)
{
    *properties = tp_physical_device_from(physical)->properties.core;
}

void tp_GetPhysicalDeviceProperties2(VkPhysicalDevice physical,
                                     VkPhysicalDeviceProperties2 *properties)
{
    const struct tp_properties *flat = &tp_physical_device_from(physical)->properties;
    properties->properties = flat->core;
    fill_chain(properties->pNext, flat, tp_properties_members,
               TP_ARRAY_SIZE(tp_properties_members));
}

void tp_GetPhysicalDeviceMemoryProperties(VkPhysicalDevice physical,
                                          VkPhysicalDeviceMemoryProperties *properties)
{
    *properties = tp_physical_device_from(physical)->memory;
}

void tp_GetPhysicalDeviceMemoryProperties2(VkPhysicalDevice physical,
                                           VkPhysicalDeviceMemoryProperties2 *properties)
{
    properties->memoryProperties = tp_physical_device_from(physical)->memory;
    VkPhysicalDeviceMemoryBudgetPropertiesEXT *budget =
        TP_FIND(properties, PHYSICAL_DEVICE_MEMORY_BUDGET_PROPERTIES_EXT);
    if (budget)
        tp_memory_budget(tp_physical_device_from(physical), budget);
}

static const VkQueueFamilyProperties queue_family = {
    .queueFlags = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT,
    .queueCount = TP_QUEUE_COUNT,
    .timestampValidBits = 64,
    .minImageTransferGranularity = {1, 1, 1},
};

void tp_GetPhysicalDeviceQueueFamilyProperties(VkPhysicalDevice physical, uint32_t *count,
                                               VkQueueFamilyProperties *families)
{
    if (tp_enumerate(count, families, 1) == VK_SUCCESS && families)
        families[0] = queue_family;
}

void tp_GetPhysicalDeviceQueueFamilyProperties2(VkPhysicalDevice physical, uint32_t *count,
                                                VkQueueFamilyProperties2 *families)
{
    if (tp_enumerate(count, families, 1) == VK_SUCCESS && families)
        families[0].queueFamilyProperties = queue_family;
}

VkResult tp_EnumerateDeviceExtensionProperties(VkPhysicalDevice physical, const char *layer,
                                               uint32_t *count, VkExtensionProperties *properties)
{
    if (layer)
        return VK_ERROR_LAYER_NOT_PRESENT;
    return tp_extensions_enumerate(&tp_physical_device_from(physical)->extensions, count,
                                   properties);
}

VkResult tp_EnumerateDeviceLayerProperties(VkPhysicalDevice physical, uint32_t *count,
                                           VkLayerProperties *properties)
{
    return tp_enumerate(count, properties, 0);
}

VkResult tp_GetPhysicalDeviceToolProperties(VkPhysicalDevice physical, uint32_t *count,
                                            VkPhysicalDeviceToolProperties *tools)
{
    return tp_enumerate(count, tools, 0);
}
