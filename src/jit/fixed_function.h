/* The fixed-function state that is compiled into shaders. None of these has padding, so they can
 * be compared as bytes. */
#pragma once

#include "util/limits.h"

#include <stdint.h>
#include <vulkan/vulkan_core.h>

struct tp_vertex_attribute {
    VkFormat format; /* VK_FORMAT_UNDEFINED at a location without one */
    uint16_t offset_B;
    uint8_t binding;
    uint8_t per_instance;
    uint32_t divisor; /* how many instances share a value; zero for all */
};

struct tp_blend {
    uint8_t enable;
    uint8_t write_mask;                     /* VkColorComponentFlags */
    uint8_t src_color, dst_color, color_op; /* VkBlendFactor and VkBlendOp */
    uint8_t src_alpha, dst_alpha, alpha_op;
};

struct tp_stencil_ops {
    uint8_t fail, pass, depth_fail; /* VkStencilOp */
    uint8_t compare;                /* VkCompareOp */
};

struct tp_stencil_values {
    uint8_t compare_mask, write_mask, reference;
};

/* Not compiled in, but read by compiled code. */
struct tp_vertex_buffer {
    const uint8_t *address;
    uint32_t size_B, stride_B;
};
