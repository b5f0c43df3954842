/* Runs a small program twice under the checker: once mended, when it must be silent, and once with
 * its fault, when the finding must be there. The frame is 64 pixels square, in four tiles. */
#pragma once

#include "glsl/operations.h"
#include "test_support.h"

enum {
    LAB_TILE = 32,
    LAB_WORDS_B = LAB_SIZE * LAB_SIZE * 4,
};

#define ENABLED VK_TILE_SHADING_RENDER_PASS_ENABLE_BIT_QCOM
#define PER_TILE VK_TILE_SHADING_RENDER_PASS_PER_TILE_EXECUTION_BIT_QCOM
#define LAB_SHADING(flags, apron)                                                 \
    {                                                                             \
        VK_STRUCTURE_TYPE_RENDER_PASS_TILE_SHADING_CREATE_INFO_QCOM, NULL, flags, \
        {                                                                         \
            apron, apron                                                          \
        }                                                                         \
    }

struct lab {
    struct kit *kit;
    bool faulty;
    int variant;

    /* A tile shading pass that clears and stores these three. Change it before lab_begin(). */
    struct kit_rendering pass;
    const struct kit_image *color, *counts, *depth_stencil;
    /* What shaders are given: at first the colour attachment, an image apart, and a buffer. */
    VkImageView subject;
    const struct kit_image *in_memory;
    const struct kit_buffer *words, *results;

    VkCommandBuffer cmd; /* being recorded */
    uint32_t dispatch_count;

    uint32_t message_count;
    VkDebugUtilsMessageSeverityFlagBitsEXT severity; /* these two of the last message */
    char id[128];
    char messages[16384];
};

struct fault {
    const char *name;
    void (*run)(struct lab *lab);
    const char *expected; /* part of a message */
    int variant;
    /* If not zero, the fault is that this feature is off: WITHOUT(tile_shading.tileShading). */
    size_t missing_feature;
};

/* The function, the expected text, and perhaps more members. */
#define FAULT(function, ...) {#function ": " #__VA_ARGS__, function, .expected = __VA_ARGS__}
#define WITHOUT(feature) .missing_feature = offsetof(struct kit_features, feature)

int lab_run_faults(const struct fault *faults, size_t count);

struct lab *lab_create(size_t missing_feature);
void lab_destroy(struct lab *lab);
void lab_expect(const struct lab *lab, const char *part);

/* `in_tile_heap` gives it an allocation of its own there. */
const struct kit_image *lab_image(const struct lab *lab, VkFormat format, bool in_tile_heap);
const struct kit_set *lab_set(const struct lab *lab);

struct access {
    int operation;
    int32_t shift_x;
    float amount; /* the alpha of a draw, or a filter's offset; if negative, nothing is clamped */
    const struct kit_shader *shader; /* default: one that suits the pass */
    struct kit_graphics_params state;
};

#define ACCESS(...) ((struct access){__VA_ARGS__})

struct kit_pipeline *lab_bind_compute(struct lab *lab, struct access access);
void lab_bind_graphics(struct lab *lab, struct access access);
void lab_draw(struct lab *lab, struct access access);
/* In a block of its own. */
void lab_dispatch_tile(struct lab *lab, struct access access);
/* Outside a pass, over the whole frame. */
void lab_dispatch(struct lab *lab, struct access access);

void lab_begin(struct lab *lab);
/* Instead: a render pass object that clears nothing. */
VkRenderPass lab_begin_object(struct lab *lab, const VkRenderPassCreateInfo *info,
                              uint32_t view_count, const VkImageView *views);
/* Instead: a tile shading pass object, with `color` as its input attachment and `in_memory` as its
 * colour attachment. */
VkRenderPass lab_begin_input_pass(struct lab *lab, VkAttachmentLoadOp input_load);
/* Ends the pass, with a barrier after it. */
void lab_end(struct lab *lab);
/* Runs what has been recorded, and starts a new command buffer. */
void lab_submit(struct lab *lab);
void lab_finish(struct lab *lab); /* both */

void lab_barrier_unless_faulty(const struct lab *lab);
