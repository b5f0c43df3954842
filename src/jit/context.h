/* What compiled code of every stage reads while it runs. */
#pragma once

#include "jit/descriptor.h"
#include "util/rect.h"

struct tp_command_name;
struct tp_deadline;
struct tp_jit;
struct tp_observer;
struct tp_record;

/* What an application sees in memory whose contents are undefined, repeated. As RGBA8 it is
 * magenta; as halves or a float it is finite. */
#define TP_POISON_WORD 0xf1f30df5u

/* The resources bound to a command. The pointers stay valid while it runs. */
struct tp_bindings {
    const uint8_t *sets[TP_MAX_SETS]; /* NULL where nothing is bound */
    /* With their offsets applied; never NULL. Each set has its own, because a pipeline library's
     * shader may be compiled without knowing the sets before it. */
    const struct tp_buffer_descriptor *dynamic_buffers[TP_MAX_SETS];
    const uint8_t *push_constants; /* TP_MAX_PUSH_CONSTANTS_B; never NULL */
};

enum {
    TP_WORD_PLANE_B = 64
};

/* One aspect of one attachment on chip.
 *
 * It is made of 4x4 blocks, row by row, slice (layer * samples + sample) after slice. A block's
 * texels are in the order of tp_tile_texel_index, which is the order of a fragment shader's lanes.
 * A texel wider than 4 bytes is split into words: word w of all 16 texels lies at byte
 * TP_WORD_PLANE_B * w of the block. */
struct tp_tile_plane {
    uint8_t *texels;         /* aligned to 64 bytes; not yet set while shaders are compiled */
    const void *subresource; /* as in struct tp_view_descriptor */
    VkFormat format;         /* single-aspect */
    VkImageAspectFlagBits aspect;
    uint32_t sample_count;
    uint32_t slice_B;
};

/* The part of the framebuffer that is on chip. */
struct tp_tile_view {
    const struct tp_tile_plane *planes;
    uint32_t plane_count;
    uint32_t layer_count;
    int32_t origin_x, origin_y; /* the first block's corner; multiples of 4 */
    uint32_t blocks_per_row;
    uint32_t slice_texels;
    struct tp_rect readable; /* tile and apron, within the render area */
    struct tp_rect writable; /* the tile proper, within the render area */

    /* For the checker: see jit/observer.h. */
    uint32_t watched_planes; /* those that may have undefined texels */
    uint32_t *marks;         /* for TP_MAX_SAMPLES slices in each layer of each plane; borrowed */
};

/* The three built-ins of SPV_QCOM_tile_shading. */
struct tp_tile_builtins {
    uint32_t offset[2], dimension[3], apron[2];
};

/* For the stages that work on records. */
struct tp_stage_io {
    const struct tp_record *inputs;
    struct tp_record *outputs;
    uint32_t patch_id, patch_size;
};

struct tp_shader_context {
    struct tp_bindings bindings;
    struct tp_jit *jit;
    const struct tp_tile_view *tile; /* NULL in a vertex shader and outside a render pass */
    struct tp_tile_builtins tile_builtins;
    uint32_t view_index;
    struct tp_stage_io io;
    struct tp_observer *observer; /* NULL without the checker */
    struct tp_deadline *deadline; /* NULL without a timeout */
    const struct tp_command_name *command;
};

/* The position in a slice of the pixel at (x, y) from the origin: 16 times its block, plus its
 * place in the block, where each 2x2 quad is four consecutive texels. */
static inline uint32_t tp_tile_texel_index(uint32_t blocks_per_row, uint32_t x, uint32_t y)
{
    uint32_t block = (y >> 2) * blocks_per_row + (x >> 2);
    return block * 16 + ((y & 2) << 2 | (x & 2) << 1 | (y & 1) << 1 | (x & 1));
}

/* The plane that a descriptor names, or -1. The variable's type picks depth or stencil. */
static inline int32_t tp_tile_find_plane(const struct tp_tile_plane *planes, uint32_t plane_count,
                                         const struct tp_view_descriptor *view, bool is_integer)
{
    VkImageAspectFlagBits other =
        is_integer ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_STENCIL_BIT;
    for (uint32_t i = 0; i < plane_count; i++) {
        if (planes[i].subresource == view->subresource && planes[i].aspect != other)
            return (int32_t)i;
    }
    return -1;
}
