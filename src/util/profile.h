/* The devices that can be emulated. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <vulkan/vulkan_core.h>

enum {
    TP_TILE_GRANULARITY = 16,
    TP_MAX_APRON = 8,
    TP_MAX_TILE_SHADING_RATE = 8,
    /* The part of on-chip memory that the tile heap never takes. */
    TP_HEAP_MARGIN_B = 256 * 1024,
};

struct tp_profile {
    const char *name;
    uint32_t on_chip_B;
    VkExtent2D tile_alignment;
    VkExtent2D largest_tile;
    bool has_aprons;
    bool has_image_processing;
};

/* The first one is the default. */
extern const struct tp_profile tp_profiles[];
extern const uint32_t tp_profile_count;
