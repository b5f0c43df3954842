#include "util/profile.h"

#include "util/bits.h"

#define MIB (1024u * 1024u)

const struct tp_profile tp_profiles[] = {
    {
        .name = "generic",
        .on_chip_B = 12 * MIB,
        .tile_alignment = {96, 96},
        /* Small on purpose: a single tile hides tile bugs. */
        .largest_tile = {192, 192},
        .has_aprons = true,
        .has_image_processing = true,
    },
    {
        .name = "adreno740",
        .on_chip_B = 3 * MIB,
        .tile_alignment = {96, 32},
        .largest_tile = {2016, 2016},
    },
    {
        .name = "adreno830",
        .on_chip_B = 12 * MIB,
        .tile_alignment = {96, 32},
        .largest_tile = {16416, 16384},
    },
    {
        .name = "adreno840",
        .on_chip_B = 18 * MIB,
        .tile_alignment = {96, 32},
        .largest_tile = {16416, 16384},
    },
};

const uint32_t tp_profile_count = TP_ARRAY_SIZE(tp_profiles);
