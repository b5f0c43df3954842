/* The instance and the device, the objects that they own, and failure. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <tilepipe/vulkan_qcom.h>

#define KIT_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define KIT_OR(value, fallback) ((value) ? (value) : (fallback))

enum {
    KIT_MAX_QUEUES = 2
};

struct kit_features;

struct kit_options {
    /* The path of an ICD manifest. Default: what the loader finds. */
    const char *driver;
    /* Part of the device's name. Default: the first device with tile shading, or else the first. */
    const char *device;
    /* Leaves out the extensions that the kit would enable: the three QCOM ones, local read and
     * load/store op none. */
    bool core_only;
    /* Enables robust buffer and image access. Every other supported feature is always enabled. */
    bool robust;
    /* Enables the Khronos validation layer, where it is installed. */
    bool validate;
    /* More instance extensions, which must be present, ended by NULL. */
    const char *const *instance_extensions;
    /* More device extensions to enable where present, ended by NULL. */
    const char *const *extensions;
    /* A chain of more feature structures. It is filled in with what is supported, and enabled. */
    void *features;
    /* A last say on the features to enable. */
    void (*adjust_features)(struct kit_features *features, void *data);
    void *adjust_features_data;
    /* Receives debug warnings and errors. Default: they go to standard error. */
    PFN_vkDebugUtilsMessengerCallbackEXT on_message;
    void *on_message_data;
};

/* The features of an absent extension are all false. */
struct kit_features {
    VkPhysicalDeviceFeatures core;
    VkPhysicalDeviceVulkan11Features v11;
    VkPhysicalDeviceVulkan12Features v12;
    VkPhysicalDeviceVulkan13Features v13;
    VkPhysicalDeviceTileShadingFeaturesQCOM tile_shading;
    VkPhysicalDeviceTileMemoryHeapFeaturesQCOM tile_heap;
    VkPhysicalDeviceTilePropertiesFeaturesQCOM tile_properties;
    VkPhysicalDeviceDynamicRenderingLocalReadFeaturesKHR local_read;
};

struct kit_properties {
    VkPhysicalDeviceProperties core;
    VkPhysicalDeviceMemoryProperties memory;
    VkPhysicalDeviceSubgroupProperties subgroup;
    VkPhysicalDeviceTileShadingPropertiesQCOM tile_shading;
    VkPhysicalDeviceTileMemoryHeapPropertiesQCOM tile_heap;
};

struct kit {
    VkInstance instance;
    VkPhysicalDevice physical_device;
    VkDevice device;
    uint32_t queue_family;
    uint32_t queue_count;
    VkQueue queues[KIT_MAX_QUEUES];
    VkCommandPool command_pool;

    struct kit_features features; /* as enabled */
    struct kit_properties properties;
    _Atomic uint32_t message_count; /* debug warnings and errors so far */

    /* NULL where the extension is absent. */
    PFN_vkCmdBeginPerTileExecutionQCOM vkCmdBeginPerTileExecutionQCOM;
    PFN_vkCmdEndPerTileExecutionQCOM vkCmdEndPerTileExecutionQCOM;
    PFN_vkCmdDispatchTileQCOM vkCmdDispatchTileQCOM;
    PFN_vkCmdBindTileMemoryQCOM vkCmdBindTileMemoryQCOM;
    PFN_vkGetFramebufferTilePropertiesQCOM vkGetFramebufferTilePropertiesQCOM;
    PFN_vkGetDynamicRenderingTilePropertiesQCOM vkGetDynamicRenderingTilePropertiesQCOM;
    PFN_vkCmdSetRenderingAttachmentLocationsKHR vkCmdSetRenderingAttachmentLocationsKHR;
    PFN_vkCmdSetRenderingInputAttachmentIndicesKHR vkCmdSetRenderingInputAttachmentIndicesKHR;

    /* Private. */
    struct kit_options options;
    VkDebugUtilsMessengerEXT messenger;
    const char **extensions;
    uint32_t extension_count;
    struct kit_owned *owned;
    bool borrowed;
};

/* `options` may be NULL. */
struct kit *kit_create(const struct kit_options *options);
/* Waits for the device, then frees everything. Returns the final message_count. */
uint32_t kit_destroy(struct kit *kit);
/* The same without the wait, for a device that is idle or lost. */
uint32_t kit_abandon(struct kit *kit);
/* A kit on the same device, for objects that are to go sooner. Destroy it before its lender, which
 * counts the messages. */
struct kit *kit_borrow(const struct kit *lender);

/* The path of lavapipe's manifest, for kit_options.driver, or NULL if it is not installed. */
const char *kit_lavapipe_manifest(void);
bool kit_has_validation_layer(void);

/* A command that the loader does not export: KIT_COMMAND(kit, vkCmdDrawMultiEXT)(cmd, ...). */
#define KIT_COMMAND(kit, name) ((PFN_##name)vkGetDeviceProcAddr((kit)->device, #name))
#define KIT_INSTANCE_COMMAND(kit, name) ((PFN_##name)vkGetInstanceProcAddr((kit)->instance, #name))

bool kit_has_extension(const struct kit *kit, const char *name);
/* Fails, naming the device and what it lacks: KIT_REQUIRE(kit, tile_shading.tileShadingApron). */
#define KIT_REQUIRE(kit, feature) kit_require(kit, (kit)->features.feature, #feature)
void kit_require(const struct kit *kit, bool present, const char *name);

/* Zeroed host memory that lasts as long as the kit. */
void *kit_alloc(struct kit *kit, size_t size_B);
/* Hands over an object made with a plain call: KIT_OWN(kit, FENCE, fence). */
#define KIT_OWN(kit, type, handle) kit_own(kit, VK_OBJECT_TYPE_##type, (uint64_t)(handle))
void kit_own(struct kit *kit, VkObjectType type, uint64_t handle);

/* Prints the message and exits with status 1, unless a handler jumps away first. */
_Noreturn void kit_fail(const char *format, ...) __attribute__((format(printf, 1, 2)));
void kit_set_failure_handler(void (*handler)(const char *message));

#define KIT_CHECK(call) kit_check(call, #call, __FILE__, __LINE__)
void kit_check(VkResult result, const char *call, const char *file, int line);

/* A steady clock. */
double kit_now_ms(void);
