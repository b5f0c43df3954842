/* The push constants of every shader: see shaders/common.glsl. */
#pragma once

#include "picture.h"

struct constants {
    struct rect area, shape;
    VkExtent2D extent, reach;
    float box[2];
    uint32_t seed, mode, layers, layer_mask, samples, source_channels;
    float source_scale, target_scale, depth;
};
