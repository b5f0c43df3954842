/* The fixed-function part of a graphics pipeline. */
#pragma once

#include "icd/chain.h"
#include "tiler/work.h"

struct tp_graphics_state {
    struct tp_draw_state fixed;
    /* All ones in the bytes of `fixed` that come from the command buffer instead. */
    uint8_t dynamic_mask[sizeof(struct tp_draw_state)];
    uint32_t blend_count;

    uint32_t vertex_binding_count; /* one past the highest */
    uint32_t strides_B[TP_MAX_VERTEX_BINDINGS];
    bool has_dynamic_strides;
};

/* A state starts as zeros, takes in its libraries, and then reads the parts that it describes
 * itself. Linking copies the pointers to shaders, and reading leaves them unset. */
void tp_graphics_state_link(struct tp_graphics_state *state,
                            const struct tp_graphics_state *library);
void tp_graphics_state_read(struct tp_graphics_state *state,
                            const VkGraphicsPipelineCreateInfo *info);

/* False for a library or a link whose array of stages is to be ignored. */
bool tp_graphics_has_own_stages(const VkGraphicsPipelineCreateInfo *info);

/* Overwrites all of `current` that is not dynamic. */
void tp_graphics_state_apply(const struct tp_graphics_state *state, struct tp_draw_state *current);

/* A bit for each colour attachment whose writes are switched off. */
uint32_t tp_disabled_colors(uint32_t count, const VkBool32 *enables);
