/* A shader that is ready for code generation: its IR, and what that is known to do. Immutable. */
#pragma once

#include "jit/spirv/spirv.h"
#include "jit/stages.h"

enum {
    TP_MAX_IMAGE_SITES = 32
};

/* An image operation whose descriptors can be looked at before the shader runs. */
struct tp_image_site {
    struct tp_image_op op;
    struct tp_descriptor_address image, sampler; /* the image's, when there is no sampler */
};

struct tp_program {
    struct tp_ir_program ir;
    struct tp_entry_modes modes;
    struct tp_shader_info info;
    struct tp_image_site sites[TP_MAX_IMAGE_SITES];
    uint32_t site_count;
    bool needs_quads, has_barriers;
    uint32_t operation_count, loop_operation_count;
};

/* From a validated module, or with no source an empty shader. `program` starts as zeros, and is
 * released whatever the result. */
VkResult tp_program_build(struct tp_program *program, const struct tp_shader_source *source,
                          struct tp_message *error);
void tp_program_release(struct tp_program *program);

/* descriptor_uses.c: these fill in `sites` and `info.reach`. */
void tp_find_image_sites(struct tp_program *program);
void tp_find_reach(struct tp_program *program, const struct tp_shader_source *source);

/* How many lanes suit it as a fragment or compute shader. */
uint32_t tp_program_lanes(const struct tp_program *program, const struct tp_jit *jit);
