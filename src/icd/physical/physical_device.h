/* The one physical device of an instance. Once made, only its atomic members change. */
#pragma once

#include "icd/extensions.h"
#include "icd/object.h"
#include "util/profile.h"

#define TP_API_VERSION VK_MAKE_API_VERSION(0, 1, 3, VK_HEADER_VERSION)

enum {
    TP_QUEUE_COUNT = 2,
    TP_SAMPLE_COUNTS = VK_SAMPLE_COUNT_1_BIT | VK_SAMPLE_COUNT_2_BIT | VK_SAMPLE_COUNT_4_BIT,
    TP_MAX_IMAGE_SIZE_3D = 2048,
    TP_MAX_SET_DESCRIPTORS = 1 << 20,
    TP_MAX_INLINE_BLOCK_B = 4096,
    TP_RESOURCE_ALIGNMENT_B = 64,
};

enum tp_memory_heap {
    TP_HEAP_SYSTEM,
    TP_HEAP_TILE,
};

/* A type must come before every type that has more flags. */
enum tp_memory_type {
    TP_MEMORY_DEVICE,
    TP_MEMORY_TILE,
    TP_MEMORY_HOST_VISIBLE,
    TP_MEMORY_LAZY,
};

struct tp_physical_device {
    struct tp_object object;
    struct tp_instance *instance;
    struct tp_extension_set extensions;
    struct tp_features features;
    struct tp_properties properties;
    VkPhysicalDeviceMemoryProperties memory;
    _Atomic uint64_t allocated_B[TP_HEAP_TILE + 1]; /* by all of its devices */
};

TP_DEFINE_HANDLE(tp_physical_device, VkPhysicalDevice)

void tp_physical_device_init(struct tp_physical_device *physical, struct tp_instance *instance);

void tp_features_init(struct tp_features *features, const struct tp_profile *profile);
void tp_properties_init(struct tp_properties *properties, const struct tp_profile *profile);

void tp_memory_budget(const struct tp_physical_device *physical,
                      VkPhysicalDeviceMemoryBudgetPropertiesEXT *budget);

/* VK_ERROR_FEATURE_NOT_PRESENT when `info` enables one that `supported` lacks. */
VkResult tp_features_check(const struct tp_features *supported, const VkDeviceCreateInfo *info);
