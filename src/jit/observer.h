/* What code compiled under TILEPIPE_CHECK tells of its accesses to images and buffers. Without the
 * checker none of it is emitted. */
#pragma once

#include "jit/context.h"

#include <stdalign.h>

enum {
    TP_ACCESS_LANES = 64
};

enum tp_access_flag {
    TP_ACCESS_READS = 1 << 0,
    TP_ACCESS_WRITES = 1 << 1,
    TP_ACCESS_ATOMIC = 1 << 2,
    TP_ACCESS_TILE_VARIABLE = 1 << 3, /* in the TileAttachmentQCOM storage class */
    TP_ACCESS_SAMPLED = 1 << 4,       /* declared as a sampled image */
    TP_ACCESS_INTEGER = 1 << 5,
};

/* An instruction, and what is known of it before it runs. */
struct tp_access_origin {
    uint32_t word; /* where it starts in the module; zero for blending and the fragment tests */
    uint8_t stage; /* VkShaderStageFlagBits */
    uint8_t flags; /* enum tp_access_flag */
    uint16_t declared_format; /* a VkFormat; zero if it declares none */
};

/* Targets are numbered as the subpass's colour attachments, then these. */
enum {
    TP_TARGET_DEPTH = TP_MAX_COLOR_ATTACHMENTS,
    TP_TARGET_STENCIL,
    TP_TARGET_COUNT,
};

/* One access by a vector of lanes, on the shader's stack. */
struct tp_access {
    struct tp_access_origin origin;
    uint64_t counted_lanes; /* neither helpers nor fragments of the apron (rule R3) */
    const struct tp_view_descriptor *view; /* NULL for a buffer */
    int32_t plane;                         /* of the tile, or -1; for a target, its number */
    uint32_t size_B;                       /* of each lane's access to memory */

    alignas(64) int32_t own_x[TP_ACCESS_LANES], own_y[TP_ACCESS_LANES]; /* of a fragment */
    int32_t x[TP_ACCESS_LANES], y[TP_ACCESS_LANES];                     /* of a texel */
    uint32_t slices[TP_ACCESS_LANES];                                   /* of a texel on chip */
    uintptr_t addresses[TP_ACCESS_LANES];                               /* in memory */
};

enum tp_event {
    TP_EVENT_TARGET, /* blending or a fragment test, at each lane's own pixel of one slice */
    TP_EVENT_TILE,   /* a shader's access to texels on chip, or to where it expects them */
    TP_EVENT_VIEW,   /* an image instruction that does not reach the tile, before its texels */
    TP_EVENT_MEMORY, /* bytes of a buffer, or texels in memory */
    TP_EVENT_COUNT,
};

/* `lanes` has a bit for each lane that takes part, and may be zero. */
typedef void (*tp_event_fn)(const struct tp_shader_context *context, const struct tp_access *access,
                            uint64_t lanes);

/* Planes may share a bit. */
static inline uint32_t tp_plane_bit(uint32_t plane)
{
    return 1u << plane % 32;
}

/* One for each command. Compiled code reads the filters, so that most accesses cost no call. */
struct tp_observer {
    tp_event_fn on[TP_EVENT_COUNT];
    uint32_t watched_targets; /* a bit for each */
    /* A shader's access to the tile is told if it strays outside, if it is the first with its
     * descriptor, or if its plane has a bit here or in the tile's own mask. */
    uint32_t watched_planes;
    uint32_t watches_views; /* a bool; a tile attachment variable is watched without it */
    /* Memory is watched in this range, and in images whose shadow starts with a non-zero byte. */
    uintptr_t watched_start, watched_B;
};
