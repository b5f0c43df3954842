/* Device limits that more than one layer depends on. */
#pragma once

enum {
    TP_MAX_SETS = 8,
    TP_MAX_DYNAMIC_BUFFERS = 32, /* uniform and storage together */
    TP_MAX_PUSH_CONSTANTS_B = 256,
    TP_MAX_VERTEX_ATTRIBUTES = 32,
    TP_MAX_VERTEX_BINDINGS = 32,
    TP_MAX_VARYINGS = 32, /* locations */
    TP_MAX_CLIP_CULL_DISTANCES = 8,
    TP_MAX_COLOR_ATTACHMENTS = 8,
    TP_MAX_SAMPLES = 4,
    TP_MAX_VIEWS = 8,
    TP_MAX_VIEWPORTS = 16,
    TP_MAX_PATCH_SIZE = 32,
    TP_MAX_TESSELLATION_LEVEL = 64,
    TP_MAX_GEOMETRY_INVOCATIONS = 32,
    TP_MAX_GEOMETRY_VERTICES = 256,
    TP_MAX_STREAMS = 4,
    TP_MAX_CAPTURE_BUFFERS = 4,
    TP_MAX_IMAGE_SIZE = 16384,
    TP_MAX_IMAGE_LEVELS = 15,
    TP_MAX_LOD_BIAS = 16,
    TP_MAX_FILTER_SIZE = 64, /* of a weight filter, a box or a matched block */
    TP_MAX_LAYERS = 2048,
    TP_MAX_POINT_SIZE = 256,
    TP_MAX_LINE_WIDTH = 64,
    TP_MAX_WORKGROUP_SIZE = 1024,
    TP_MAX_WORKGROUP_COUNT = 65535, /* in each dimension */
    TP_MAX_SHARED_MEMORY_B = 32768,
    TP_SUBGROUP_SIZE = 64,
    TP_SUBPIXEL_BITS = 8,
    /* Vector code may read, never write, this far past the end of a memory allocation. */
    TP_MEMORY_PADDING_B = 256,
};

/* Shaders address a buffer or an image with signed 32-bit offsets. */
#define TP_MAX_RESOURCE_B 0x80000000u
