// The G-buffer and the light masks, as the compute shaders see them. The qualifier is all that
// tells an attachment on chip from an image in memory: both take framebuffer coordinates.
#if TILED
#extension GL_QCOM_tile_shading : require
#define ATTACHMENT(slot, format) layout(set = 1, binding = slot, format, tile_attachmentQCOM)
#define TILE_OFFSET gl_TileOffsetQCOM
#else
#define ATTACHMENT(slot, format) layout(set = 1, binding = slot, format)
#define TILE_OFFSET uvec2(0)
#endif

#include "frame.glsl"

// The square root of the albedo, and the gloss. Shading replaces them with the final colour.
ATTACHMENT(0, rgba8) uniform image2D color_image;
// The normal, and how brightly the surface glows.
ATTACHMENT(1, rgba16f) uniform readonly image2D normal_image;
ATTACHMENT(2, r32f) uniform readonly image2D distance_image;

// Every cluster of the frame has its own words, so tiles may run in any order, or at once.
layout(set = 1, binding = 3) buffer Masks { uint light_masks[]; };

uint first_mask_word(uvec2 pixel)
{
    uint clusters_per_row = (camera.width + CLUSTER_SIZE - 1) / CLUSTER_SIZE;
    uvec2 cluster = pixel / CLUSTER_SIZE;
    return (cluster.y * clusters_per_row + cluster.x) * CLUSTER_WORDS;
}

// Tiles on the right and bottom edges reach beyond the frame.
bool is_in_frame(uvec2 pixel)
{
    return all(lessThan(pixel, frame_size()));
}
