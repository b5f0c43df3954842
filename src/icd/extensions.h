/* Sets of extensions, instance and device ones alike. */
#pragma once

#include "icd/tables.h"

struct tp_extension_set {
    bool has[TP_EXTENSION_COUNT];
};

struct tp_extension_set tp_instance_extensions(void);
struct tp_extension_set tp_device_extensions(void);

VkResult tp_extensions_enumerate(const struct tp_extension_set *set, uint32_t *count,
                                 VkExtensionProperties *properties);

/* Adds the named ones to `enabled`, or gives VK_ERROR_EXTENSION_NOT_PRESENT. */
VkResult tp_extensions_enable(struct tp_extension_set *enabled,
                              const struct tp_extension_set *supported, const char *const *names,
                              uint32_t name_count);
