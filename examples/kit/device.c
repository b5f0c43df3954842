#include "kit_internal.h"

#include <string.h>

static const char *const default_extensions[] = {
    VK_QCOM_TILE_SHADING_EXTENSION_NAME,
    VK_QCOM_TILE_MEMORY_HEAP_EXTENSION_NAME,
    VK_QCOM_TILE_PROPERTIES_EXTENSION_NAME,
    VK_KHR_DYNAMIC_RENDERING_LOCAL_READ_EXTENSION_NAME,
    VK_KHR_LOAD_STORE_OP_NONE_EXTENSION_NAME,
    VK_EXT_LOAD_STORE_OP_NONE_EXTENSION_NAME,
    NULL,
};

struct offered_extensions {
    VkExtensionProperties *list;
    uint32_t count;
};

static struct offered_extensions list_extensions(struct kit *kit, VkPhysicalDevice device)
{
    struct offered_extensions offered;
    KIT_CHECK(vkEnumerateDeviceExtensionProperties(device, NULL, &offered.count, NULL));
    offered.list = kit_alloc(kit, offered.count * sizeof(*offered.list));
    KIT_CHECK(vkEnumerateDeviceExtensionProperties(device, NULL, &offered.count, offered.list));
    return offered;
}

/* The device's own copy of the name, or NULL. */
static const char *find_extension(struct offered_extensions offered, const char *name)
{
    for (uint32_t i = 0; i < offered.count; i++) {
        if (strcmp(offered.list[i].extensionName, name) == 0)
            return offered.list[i].extensionName;
    }
    return NULL;
}

bool kit_has_extension(const struct kit *kit, const char *name)
{
    for (uint32_t i = 0; i < kit->extension_count; i++) {
        if (strcmp(kit->extensions[i], name) == 0)
            return true;
    }
    return false;
}

static VkPhysicalDevice choose_device(struct kit *kit)
{
    uint32_t count;
    KIT_CHECK(vkEnumeratePhysicalDevices(kit->instance, &count, NULL));
    VkPhysicalDevice *devices = kit_alloc(kit, count * sizeof(VkPhysicalDevice));
    KIT_CHECK(vkEnumeratePhysicalDevices(kit->instance, &count, devices));

    const char *wanted = KIT_OR(kit->options.device, "");
    VkPhysicalDevice first = VK_NULL_HANDLE;
    for (uint32_t i = 0; i < count; i++) {
        VkPhysicalDeviceProperties properties;
        vkGetPhysicalDeviceProperties(devices[i], &properties);
        if (properties.apiVersion < VK_API_VERSION_1_3 || !strstr(properties.deviceName, wanted))
            continue;
        if (find_extension(list_extensions(kit, devices[i]), VK_QCOM_TILE_SHADING_EXTENSION_NAME))
            return devices[i];
        first = KIT_OR(first, devices[i]);
    }
    if (!first)
        kit_fail("None of %u devices has Vulkan 1.3 and \"%s\" in its name.", count, wanted);
    return first;
}

static void choose_extensions(struct kit *kit)
{
    struct offered_extensions offered = list_extensions(kit, kit->physical_device);
    kit->extensions = kit_alloc(kit, offered.count * sizeof(*kit->extensions));

    const char *const *lists[] = {kit->options.core_only ? NULL : default_extensions,
                                  kit->options.extensions};
    for (size_t i = 0; i < KIT_COUNT(lists); i++) {
        for (const char *const *wanted = lists[i]; wanted && *wanted; wanted++) {
            const char *name = find_extension(offered, *wanted);
            if (name && !kit_has_extension(kit, name))
                kit->extensions[kit->extension_count++] = name;
        }
    }
}

static void choose_queues(struct kit *kit)
{
    const VkQueueFlags wanted = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT;
    VkQueueFamilyProperties families[16];
    uint32_t count = KIT_COUNT(families);
    vkGetPhysicalDeviceQueueFamilyProperties(kit->physical_device, &count, families);
    for (uint32_t i = 0; i < count && !kit->queue_count; i++) {
        if ((families[i].queueFlags & wanted) == wanted) {
            kit->queue_family = i;
            kit->queue_count = families[i].queueCount > 1 ? KIT_MAX_QUEUES : 1;
        }
    }
    kit_require(kit, kit->queue_count, "a queue for graphics and compute");
}

static void query_properties(struct kit *kit)
{
    struct kit_properties *properties = &kit->properties;
    *properties = (struct kit_properties){
        .subgroup.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SUBGROUP_PROPERTIES,
        .tile_shading.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_SHADING_PROPERTIES_QCOM,
        .tile_heap.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_MEMORY_HEAP_PROPERTIES_QCOM,
    };
    VkPhysicalDeviceProperties2 all = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2};
    kit_chain(&all.pNext, &properties->subgroup);
    if (kit_has_extension(kit, VK_QCOM_TILE_SHADING_EXTENSION_NAME))
        kit_chain(&all.pNext, &properties->tile_shading);
    if (kit_has_extension(kit, VK_QCOM_TILE_MEMORY_HEAP_EXTENSION_NAME))
        kit_chain(&all.pNext, &properties->tile_heap);

    vkGetPhysicalDeviceProperties2(kit->physical_device, &all);
    properties->core = all.properties;
    vkGetPhysicalDeviceMemoryProperties(kit->physical_device, &properties->memory);
}

/* Returns the chain of features to enable. */
static void *choose_features(struct kit *kit)
{
    struct kit_features *features = &kit->features;
    *features = (struct kit_features){
        .v11.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_FEATURES,
        .v12.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES,
        .v13.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES,
        .tile_shading.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_SHADING_FEATURES_QCOM,
        .tile_heap.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_MEMORY_HEAP_FEATURES_QCOM,
        .tile_properties.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_PROPERTIES_FEATURES_QCOM,
        .local_read.sType =
            VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DYNAMIC_RENDERING_LOCAL_READ_FEATURES_KHR,
    };
    VkPhysicalDeviceFeatures2 all = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2,
        .pNext = kit->options.features,
    };
    kit_chain(&all.pNext, &features->v11);
    kit_chain(&all.pNext, &features->v12);
    kit_chain(&all.pNext, &features->v13);
    if (kit_has_extension(kit, VK_QCOM_TILE_SHADING_EXTENSION_NAME))
        kit_chain(&all.pNext, &features->tile_shading);
    if (kit_has_extension(kit, VK_QCOM_TILE_MEMORY_HEAP_EXTENSION_NAME))
        kit_chain(&all.pNext, &features->tile_heap);
    if (kit_has_extension(kit, VK_QCOM_TILE_PROPERTIES_EXTENSION_NAME))
        kit_chain(&all.pNext, &features->tile_properties);
    if (kit_has_extension(kit, VK_KHR_DYNAMIC_RENDERING_LOCAL_READ_EXTENSION_NAME))
        kit_chain(&all.pNext, &features->local_read);

    vkGetPhysicalDeviceFeatures2(kit->physical_device, &all);
    features->core = all.features;
    if (!kit->options.robust) {
        features->core.robustBufferAccess = VK_FALSE;
        features->v13.robustImageAccess = VK_FALSE;
    }
    if (kit->options.adjust_features)
        kit->options.adjust_features(features, kit->options.adjust_features_data);
    return all.pNext;
}

static void load_commands(struct kit *kit)
{
#define LOAD(name) kit->name = KIT_COMMAND(kit, name)
    LOAD(vkCmdBeginPerTileExecutionQCOM);
    LOAD(vkCmdEndPerTileExecutionQCOM);
    LOAD(vkCmdDispatchTileQCOM);
    LOAD(vkCmdBindTileMemoryQCOM);
    LOAD(vkGetFramebufferTilePropertiesQCOM);
    LOAD(vkGetDynamicRenderingTilePropertiesQCOM);
    LOAD(vkCmdSetRenderingAttachmentLocationsKHR);
    LOAD(vkCmdSetRenderingInputAttachmentIndicesKHR);
#undef LOAD
}

void kit_create_device(struct kit *kit)
{
    kit->physical_device = choose_device(kit);
    choose_extensions(kit);
    query_properties(kit);
    choose_queues(kit);
    const void *features = choose_features(kit);

    const VkDeviceCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
        .pNext = features,
        .queueCreateInfoCount = 1,
        .pQueueCreateInfos =
            &(VkDeviceQueueCreateInfo){
                .sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                .queueFamilyIndex = kit->queue_family,
                .queueCount = kit->queue_count,
                .pQueuePriorities = (const float[KIT_MAX_QUEUES]){1.0f, 1.0f},
            },
        .enabledExtensionCount = kit->extension_count,
        .ppEnabledExtensionNames = kit->extensions,
        .pEnabledFeatures = &kit->features.core,
    };
    KIT_CHECK(vkCreateDevice(kit->physical_device, &info, NULL, &kit->device));
    for (uint32_t i = 0; i < kit->queue_count; i++)
        vkGetDeviceQueue(kit->device, kit->queue_family, i, &kit->queues[i]);
    load_commands(kit);
    kit_create_command_pool(kit);
}

void kit_create_command_pool(struct kit *kit)
{
    const VkCommandPoolCreateInfo pool = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
        .flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT,
        .queueFamilyIndex = kit->queue_family,
    };
    KIT_CHECK(vkCreateCommandPool(kit->device, &pool, NULL, &kit->command_pool));
    KIT_OWN(kit, COMMAND_POOL, kit->command_pool);
}
