/* Merged subpasses, which share their tiles: the attachments that they keep on chip, and the steps
 * that every tile or cell goes through between load and store. */
#pragma once

#include "check/checker.h"
#include "check/trace/trace.h"
#include "tiler/dispatch.h"
#include "tiler/geometry/geometry.h"
#include "tiler/pass_plan.h"

enum tp_step_kind {
    TP_STEP_DRAWS,
    TP_STEP_CLEAR,
    TP_STEP_RESOLVE,
    TP_STEP_WRITE_BACK,
    TP_STEP_DISPATCH,
    TP_STEP_BEGIN_CAPTURE,
    TP_STEP_END_CAPTURE,
};

struct tp_barrier_link {
    struct tp_barrier barrier;
    struct tp_barrier_link *next;
};

struct tp_step {
    struct tp_step *next;
    enum tp_step_kind kind;
    const struct tp_subpass *subpass;
    struct tp_observer *observer;           /* set by the checker, for a clear or a dispatch */
    const struct tp_barrier_link *barriers; /* since the step before; kept only for the checker */
    uint32_t view_mask;
    bool per_tile;
    bool has_apron;       /* its own subpass does, and not only another of the group */
    bool follows_barrier; /* the whole tile must have finished the steps before it */
    union {
        struct {
            struct tp_ready_draw *first, *last;
            struct tp_geometry geometry; /* unless they are per tile */
        } draws;
        struct {
            uint32_t plane, texel[4];
            struct tp_rect rect;
            uint32_t first_layer, layer_count;
            const struct tp_command_name *name;
        } clear;
        struct tp_tile_resolve resolve;
        struct tp_ready_dispatch dispatch;
        struct {
            struct tp_capture *state;
            const struct tp_capture_control *control;
        } capture;
    };
};

/* An attachment that the group uses. Views are as in tp_attachment_views. */
struct tp_resident {
    const struct tp_attachment *attachment;
    struct tp_surface source; /* what a load reads */
    uint32_t views;
    uint32_t earlier_views, later_views; /* those that other groups of the pass use */
    uint32_t clear_texel[4];
    bool is_written;
};

struct tp_group {
    struct tp_jit *jit;
    const struct tp_pass_plan *plan;
    uint32_t first_subpass;
    VkTilePropertiesQCOM grid;
    bool is_multiview;

    uint32_t plane_count;
    struct tp_tile_plane *planes;
    struct tp_resident *residents; /* by plane */
    uint32_t *attachment_planes;   /* by attachment; TP_NO_PLANE if unused */

    struct tp_step *first_step, *last_step;
    bool writes_memory; /* in a shader that runs for each tile */

    bool reads_tile;
    bool feeds_back;             /* one of its attachments */
    struct tp_trace_pass *trace; /* optional */
    struct tp_check *check;      /* optional */
};

/* group.c. Everything is allocated for TP_LIFETIME_GROUP. False on failure. */
bool tp_group_init(struct tp_group *group, struct tp_jit *jit, const struct tp_pass_plan *plan,
                   uint32_t first_subpass, uint64_t reserved_B, const struct tp_team *team);
bool tp_group_pack(const struct tp_group *group, uint32_t plane, const VkClearColorValue *color,
                   uint32_t texel[4]);
/* Rule R2: from now on loads read a copy of the images, which stores do not change. */
bool tp_group_snapshot(struct tp_group *group, const struct tp_team *team);
void tp_group_load(const struct tp_group *group, const struct tp_tile_region *region);
void tp_group_store(const struct tp_group *group, const struct tp_tile_region *region);
/* Both, for a region that no step touches: what would only be loaded and stored is left alone. */
void tp_group_pass_over(const struct tp_group *group, const struct tp_tile_region *region);

/* For feedback loops: lets the attachments that may be sampled show what has been drawn so far. */
void tp_group_write_back(const struct tp_group *group, const struct tp_tile_region *region);

/* tiles.c */
void tp_group_run_tiles(struct tp_group *group, const struct tp_team *team);

/* schedule.c */
void tp_group_run(struct tp_group *group, const struct tp_team *team);
