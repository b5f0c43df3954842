/* The one model of a render pass instance, to which render pass objects and dynamic rendering both
 * lower. Plain data, owned by whoever built it. */
#pragma once

#include "check/name.h"
#include "tilemem/attachment.h"
#include "tiler/barrier.h"
#include "util/rect.h"

/* A subpass's use of an attachment; indices are into the plan's, or VK_ATTACHMENT_UNUSED. */
struct tp_target {
    uint32_t attachment;
    uint32_t resolve_attachment;
    VkResolveModeFlagBits resolve_mode; /* SAMPLE_ZERO for an integer colour format */
};

struct tp_subpass {
    struct tp_target colors[TP_MAX_COLOR_ATTACHMENTS]; /* all set, used or not */
    struct tp_target depth, stencil;
    const uint32_t *inputs; /* without unused ones; both aspects of a depth/stencil input */
    uint32_t input_count;
    uint32_t view_mask;
    bool has_apron;
    /* Whether it shares its tiles with the subpass before it. A run of merged subpasses is called
     * a group. */
    bool merges_with_previous;
    const char *merge_verdict; /* why, or why not; NULL in dynamic rendering */
    struct tp_barrier entry;   /* its dependencies on earlier subpasses */
    /* VK_QCOM_render_pass_shader_resolve: single-sampled colour and depth targets, shaded once
     * per pixel, whatever the pipeline's sample count. */
    bool shader_resolve;
};

struct tp_pass_plan {
    const struct tp_attachment *attachments;
    uint32_t attachment_count;
    const struct tp_subpass *subpasses;
    uint32_t subpass_count;
    VkExtent2D framebuffer_size; /* in dynamic rendering, the smallest attachment's */
    uint32_t layer_count;        /* ignored under multiview */
    struct tp_rect render_area;
    bool tile_shading;
    VkExtent2D apron;
    const struct tp_command_name *name; /* NULL unless the device is observed */
};
