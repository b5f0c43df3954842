#include "icd/extensions.h"

#include "icd/chain.h"

#include <string.h>

static struct tp_extension_set all_of_kind(bool is_instance)
{
    struct tp_extension_set set;
    for (uint32_t id = 0; id < TP_EXTENSION_COUNT; id++)
        set.has[id] = tp_extensions[id].is_instance == is_instance;
    return set;
}

struct tp_extension_set tp_instance_extensions(void)
{
    return all_of_kind(true);
}

struct tp_extension_set tp_device_extensions(void)
{
    return all_of_kind(false);
}

VkResult tp_extensions_enumerate(const struct tp_extension_set *set, uint32_t *count,
                                 VkExtensionProperties *properties)
{
    uint32_t available = 0;
    for (uint32_t id = 0; id < TP_EXTENSION_COUNT; id++) {
        if (!set->has[id])
            continue;
        if (properties && available < *count)
            properties[available] = tp_extensions[id].properties;
        available++;
    }
    return tp_enumerate(count, properties, available);
}

VkResult tp_extensions_enable(struct tp_extension_set *enabled,
                              const struct tp_extension_set *supported, const char *const *names,
                              uint32_t name_count)
{
    for (uint32_t i = 0; i < name_count; i++) {
        uint32_t id = 0;
        while (id < TP_EXTENSION_COUNT &&
               strcmp(names[i], tp_extensions[id].properties.extensionName) != 0)
            id++;
        if (id == TP_EXTENSION_COUNT || !supported->has[id])
            return VK_ERROR_EXTENSION_NOT_PRESENT;
        enabled->has[id] = true;
    }
    return VK_SUCCESS;
}
