/*
 * A scene is a pass and a short list of steps. scene_run() records the steps for the device, runs
 * them tile by tile on the CPU as well, and compares every attachment.
 */
#pragma once

#include "pass.h"

enum action {
    NO_STEP,
    PAINT,    /* draws the pattern */
    SHADE,    /* draws the source, stirred (shaders/stir.glsl) */
    DISPATCH, /* the same in a compute shader, always in a block */
};

enum access {
    STORAGE,
    NON_COHERENT,
    FETCH,
    STORAGE_ARRAY,
    SAMPLED_ARRAY,
    INPUT,       /* a tile attachment with an input attachment's descriptor */
    SUBPASS,     /* an ordinary input attachment */
    MISDECLARED, /* with another format, and depth with another descriptor type */
};

enum launch {
    DIRECT, /* for a dispatch, vkCmdDispatchTileQCOM */
    INDIRECT,
    GROUPS, /* vkCmdDispatch */
};

struct step {
    enum action action;
    bool per_tile;
    enum slot source, target;
    enum access access;
    enum launch launch;
    VkExtent2D reach; /* how far apart the nine texels are */
    bool mirror;      /* they lie around the opposite pixel of the tile */
    uint8_t shape[4]; /* a draw's edges in 16ths of the picture; default: all of it */
    uint32_t repeats; /* overlapping instances */
    uint32_t depth;   /* odd; tests and writes depth, and counts in stencil */
    bool add, swap_locations, no_barrier;
};

enum recording {
    INLINE,
    SECONDARY_BLOCKS,    /* each step in a secondary command buffer, with its block */
    SECONDARY_IN_BLOCKS, /* the same, with the block around vkCmdExecuteCommands */
    SUSPENDED,           /* each step in a command buffer that resumes the pass */
    SUBPASSES,           /* each step in a subpass */
};

struct scene {
    struct pass_params pass;
    enum recording recording;
    struct step steps[MAX_SUBPASSES];
    /* Quirks. */
    bool loose_barriers, per_tile_flag;
    /* Expects that a store operation other than STORE leaves the image alone. */
    bool stores_nothing;
};

uint32_t scene_step_count(const struct scene *scene);
static inline bool step_is_per_tile(const struct step *step)
{
    return step->per_tile || step->action == DISPATCH;
}
struct constants step_constants(const struct pass *pass, const struct step *step, uint32_t index);

/* A case_function, whose `data` is a scene. */
void scene_run(struct kit *kit, const void *data);

/* In model.c. The pass has been prepared. */
void model_run(const struct pass *pass, const struct scene *scene,
               struct picture results[SLOT_COUNT]);
