/* The rows of the tables that generate/write_tables.py writes into icd/tables.h. */
#pragma once

#include "wsi/native_types.h"

#include <stdbool.h>
#include <stddef.h>
#include <tilepipe/vulkan_qcom.h>

/* Whoever includes the tables defines entry points, whose parameters Vulkan has fixed. */
#pragma GCC diagnostic ignored "-Wunused-parameter"

struct tp_extension {
    VkExtensionProperties properties;
    bool is_instance;
};

/* What a command's first parameter is. */
enum tp_entry_level {
    TP_LEVEL_GLOBAL,
    TP_LEVEL_INSTANCE,
    TP_LEVEL_PHYSICAL_DEVICE,
    TP_LEVEL_DEVICE,
};

struct tp_entry_point {
    const char *name;
    PFN_vkVoidFunction function;
    enum tp_entry_level level;
    uint32_t core_version; /* zero when it belongs to `extension` instead */
    uint32_t extension;
};

/* A member of a feature or property structure, and its twin in the driver's flat structure. */
struct tp_chain_member {
    const char *name;
    VkStructureType structure_type;
    uint16_t offset_B, flat_offset_B, size_B;
};
