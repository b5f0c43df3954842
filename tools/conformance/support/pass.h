/*
 * A pass under test: its attachments, what they start with, and its tiles. It skips the case where
 * the device lacks something that it needs. The picture is as small as still gives several tiles.
 */
#pragma once

#include "device.h"
#include "formats.h"

enum slot {
    COLOR_A,
    COLOR_B,
    DEPTH,
    STENCIL,
    RESOLVED_B,
    RESOLVED_DEPTH,
    SLOT_COUNT
};

enum area {
    WHOLE_AREA,
    RAGGED_AREA, /* a few pixels in from every edge */
    CORNER_AREA, /* the last tile's part, ragged too */
};

/* Where COLOR_A lives. */
enum home {
    ORDINARY_MEMORY,
    TILE_HEAP,
    LAZY_MEMORY
};

enum {
    MAX_SUBPASSES = 8
};

/* It holds only whole words and is compared as bytes. Subpass masks have a bit for each subpass. */
struct pass_shape {
    uint32_t object; /* a render pass object, rather than dynamic rendering */
    uint32_t plain;  /* no tile shading */
    VkFormat format; /* of both colours; default: RGBA8 */
    VkFormat depth_format;
    uint32_t samples, view_mask;
    uint32_t resolve;
    VkExtent2D apron;
    uint32_t inputs;     /* 1 << slot, for the one input attachment */
    uint32_t input_only; /* COLOR_A is no colour attachment */
    uint32_t ordered;    /* rasterization order attachment access */

    uint32_t subpasses;
    uint32_t apronless;      /* subpasses without the apron bit */
    uint32_t after_global;   /* subpasses whose dependency on the last is not by region */
    uint32_t unmergeable;    /* subpasses that disallow merging */
    uint32_t never_merge;    /* the whole pass does */
    uint32_t custom_resolve; /* the last subpass reads COLOR_A and draws to RESOLVED_B */
    VkSubpassDescriptionFlags last_subpass_flags;
};

struct pass_params {
    struct pass_shape shape;
    uint32_t layers;
    enum area area;
    /* Of COLOR_A, depth and stencil. COLOR_B is always loaded and stored. */
    VkAttachmentLoadOp load;
    VkAttachmentStoreOp store;
    enum home home;
    VkImageUsageFlags color_usage, depth_usage; /* beyond the usual */
    VkDeviceSize reserved_B;                    /* tile memory to bind */
    VkExtent2D extent; /* fixes the size, and then the reserved range too */
    uint32_t seed;     /* of the first contents */
};

struct target {
    const char *name;
    const struct format *format; /* NULL: the pass has no such attachment */
    const struct kit_image *image;
    VkImageView view; /* for descriptors: of one aspect, and never the attachment's handle */
    struct picture before, after; /* `after` has no codes if the image cannot be read */
};

struct pass {
    struct kit *kit;
    struct pass_params params; /* with the defaults filled in */
    struct target targets[SLOT_COUNT];
    struct kit_rendering rendering;
    struct rect area;
    uint32_t layer_mask;
    VkDeviceMemory reserved;

    VkRenderPass handle;
    VkFramebuffer framebuffer;
    VkRenderPassCreationFeedbackInfoEXT feedback;
    VkRenderPassSubpassFeedbackInfoEXT subpass_feedback[MAX_SUBPASSES];

    /* One for each merged subpass. */
    VkTilePropertiesQCOM grids[MAX_SUBPASSES];
    uint32_t grid_count;
};

extern const float clear_codes[4];

struct pass *pass_create(struct kit *kit, const struct pass_params *given);
enum slot pass_input_slot(const struct pass *pass);
/* The compute shaders count on tiles that span all layers. */
void pass_require_deep_tiles(const struct pass *pass);

/* The tiles that the render area touches, in raster order. */
struct tiles {
    struct rect bounds;
    VkExtent2D size, apron;
    uint32_t columns, count;
};

struct tiles pass_tiles(const struct pass *pass, uint32_t grid);
struct rect tiles_at(const struct tiles *tiles, uint32_t index);

/* A command buffer after which the attachments hold `before` and the tile memory is bound. */
VkCommandBuffer pass_prepare(struct pass *pass);
/* `flags` may name secondary contents, also for an object. */
void pass_cmd_begin(const struct pass *pass, VkCommandBuffer cmd, VkRenderingFlags flags);
void pass_cmd_end(const struct pass *pass, VkCommandBuffer cmd);
/* Ends the last command buffer, runs all as one batch, and reads `after`. */
void pass_submit(struct pass *pass, const VkCommandBuffer *cmds, uint32_t count);
/* pass_prepare() with the beginning, and the end with pass_submit(). */
VkCommandBuffer pass_start(struct pass *pass);
void pass_finish(struct pass *pass, VkCommandBuffer cmd);

VkCommandBuffer pass_begin_secondary(const struct pass *pass, uint32_t subpass, bool in_block);
/* Orders all of a tile's work. Outside a block there is only graphics work to name. */
void pass_cmd_barrier(const struct pass *pass, VkCommandBuffer cmd, bool in_block);
/* For shaders that read and write the colours, and draw over the whole picture. */
struct constants pass_constants(const struct pass *pass, uint32_t seed);

/* Words only, as in struct pass_shape. */
struct draw_state {
    uint32_t subpass;
    uint32_t writes; /* 1 << slot. Depth is tested with LESS, and stencil counts up. */
    uint32_t add;
    uint32_t swap_locations;
};

/* Without `vertex`, rectangles go to every layer or view. */
const struct kit_pipeline *pass_pipeline(const struct pass *pass, const struct kit_shader *vertex,
                                         const struct kit_shader *fragment, struct draw_state state,
                                         struct bindings bindings);
/* Sets the attachment locations and input indices that such a pipeline was made for. */
void pass_cmd_remap(const struct pass *pass, VkCommandBuffer cmd, bool swap_locations);
uint32_t pass_instances(const struct pass *pass);
const struct kit_shader *pass_rectangle_shader(const struct pass *pass);
const struct kit_shader *pass_paint_shader(const struct pass *pass);

void pass_expect(const struct pass *pass, enum slot slot, const struct picture *expected);
