/* The checker's state while a queue runs commands. */
#pragma once

#include "check/report.h"
#include "check/run/order.h"
#include "check/run/shadow.h"
#include "jit/observer.h"
#include "tiler/group.h"

#define TP_MARK_OF(contents) \
    ((contents) ? TP_FIRST_UNDEFINED_MARK + (contents) * TP_STAMP_KINDS + TP_STAMP_UNDEFINED : 0)

static inline enum tp_contents tp_contents_of(uint32_t mark)
{
    return mark < TP_FIRST_UNDEFINED_MARK ? TP_DEFINED
                                          : (mark - TP_FIRST_UNDEFINED_MARK) / TP_STAMP_KINDS;
}

/* The repeats of one finding by one command, added to the finding when the command is over. */
struct tp_tally {
    struct tp_tally *next;
    const struct tp_rule *rule;
    const struct tp_finding *finding; /* this and the rule are NULL for what is harmless */
    struct tp_repeats repeats;
};

enum {
    TP_SITE_STARTS = 1024 /* the commands of a group share sites, each from a start of its own */
};

/* One draw, dispatch, clear or transfer. */
struct tp_watch {
    struct tp_observer observer; /* first: a shader's context points here */
    struct tp_check *check;
    const struct tp_command_name *name;
    const struct tp_draw_setup *setup;  /* of a draw */
    const struct tp_dispatch *dispatch; /* of a dispatch */
    const struct tp_subpass *subpass;   /* NULL outside a render pass */

    const struct tp_order *order; /* NULL where barriers are not checked */

    /* By party: the planes that it may touch, by tp_plane_bit, or 1 for memory. */
    uint32_t reads[TP_PARTY_COUNT], writes[TP_PARTY_COUNT];
    bool writes_some_channels;
    uint32_t races_from; /* the first stamp that may race with it through memory, or zero */

    uint32_t earlier_writers[2]; /* how many draws, and dispatches, before it may note some */

    struct tp_tally *_Atomic tallies;
};

/* What is known of one plane of a group. */
struct tp_plane_watch {
    bool may_be_undefined, has_marks;
    bool is_resolved_to;
    bool is_drawn;
    atomic_bool is_stored_to;
    struct tp_states image;
    struct tp_message name;
};

struct tp_check {
    const struct tp_checker *checker;
    struct tp_heap_shadow heap;

    /* These last for one group, or one command outside a render pass. */
    struct tp_arena arena;
    pthread_mutex_t tally_mutex; /* guards the arena while workers run */
    struct tp_watch *watches;    /* the first stands for the pass itself */
    uint32_t watch_count;
    const struct tp_group *group;
    struct tp_plane_watch *planes;
    struct tp_site sites[TP_SITE_STARTS + TP_SITE_COUNT];
    atomic_bool sites_have_repeats;
    uint64_t watch_serial;

    /* The writes to memory in the running tile. Tiles that may race there run one at a time. */
    struct tp_writes *writes;
    uint32_t tile_stamp; /* added to stamps in `writes`; zero outside a tile */
    uint32_t next_tile_stamp;
    struct tp_rect tile;
    bool has_races;
};

static inline struct tp_watch *tp_watch_of(const struct tp_shader_context *context)
{
    return (struct tp_watch *)context->observer;
}

/* `stamp` is not zero. */
static inline const struct tp_watch *tp_watch_by_stamp(const struct tp_check *check, uint32_t stamp)
{
    return &check->watches[stamp / TP_STAMP_KINDS];
}

/* What a finding at run time says beyond its command. Every member is optional. */
struct tp_sighting {
    const struct tp_tile_view *tile;
    const struct tp_access *access;
    bool has_pixel;
    int32_t x, y;
    uint32_t layer;
    uint32_t count;
};

/* watch.c */
bool tp_watches_create(struct tp_check *check, uint32_t count);
void tp_watches_finish(struct tp_check *check);
const struct tp_module_facts *tp_watch_module(const struct tp_watch *watch, uint32_t stage);
/* At the pixel of a fragment shader's lane; in other stages, at none. */
struct tp_sighting tp_sighting_in_shader(const struct tp_shader_context *context,
                                         const struct tp_access *access, uint64_t lanes);
/* These two return NULL when out of memory. The second counts what is no finding. */
struct tp_tally *tp_watch_report(struct tp_watch *watch, const struct tp_rule *rule,
                                 struct tp_sighting sighting, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
struct tp_tally *tp_harmless_tally(struct tp_watch *watch, const struct tp_access *access);
/* From now on, compiled code itself counts the instruction's accesses of this kind that meet this
 * mark. Accepts NULL. */
void tp_expect_repeats(struct tp_watch *watch, const struct tp_access *access,
                       struct tp_tally *tally, enum tp_repeat_kind kind, uint32_t mark);
/* The same for TP_REPEAT_CONTENTS, with the marks between this and the tally's earlier ones. */
void tp_expect_more_repeats(struct tp_watch *watch, const struct tp_access *access,
                            struct tp_tally *tally, uint32_t mark);
/* Stops compiled code from asking about the instruction's descriptor. False if it had already. */
bool tp_mark_vetted(struct tp_watch *watch, const struct tp_access *access);

/* contests.c: once every watch has its order, its reads and its writes. */
void tp_find_contests(struct tp_check *check);
bool tp_is_watched(struct tp_conflict conflict);

/* hazards.c: the findings that accesses on chip and in memory share. `verb` is what happens to
 * `what`, as in "the shader reads" and "a pixel of an image". */
struct tp_tally *tp_report_undefined(struct tp_watch *watch, struct tp_sighting sighting,
                                     enum tp_contents contents, const char *verb, const char *what);
struct tp_tally *tp_report_unbound(struct tp_watch *watch, struct tp_sighting sighting,
                                   const char *what);
struct tp_tally *tp_report_race(struct tp_watch *watch, struct tp_sighting sighting,
                                const char *verb, const char *what, uint32_t other_stamp,
                                struct tp_conflict conflict);

/* pixels.c */
void tp_on_target(const struct tp_shader_context *context, const struct tp_access *access,
                  uint64_t lanes);
void tp_on_tile(const struct tp_shader_context *context, const struct tp_access *access,
                uint64_t lanes);

/* views.c */
void tp_on_view(const struct tp_shader_context *context, const struct tp_access *access,
                uint64_t lanes);
void tp_vet_tile_variable(const struct tp_shader_context *context, const struct tp_access *access,
                          uint64_t lanes);

/* memory.c */
void tp_on_memory(const struct tp_shader_context *context, const struct tp_access *access,
                  uint64_t lanes);

/* races.c. The first follows tp_find_contests. */
void tp_plan_races(struct tp_check *check);
void tp_check_races(const struct tp_shader_context *context, const struct tp_access *access,
                    uint64_t lanes);
void tp_begin_tile_writes(struct tp_check *check, const struct tp_tile_buffer *buffer);
void tp_check_parameters(struct tp_check *check, const struct tp_step *step);

/* transfers.c */
void tp_check_transfer(struct tp_check *check, const struct tp_command *command);

static inline const char *tp_accessed_name(const struct tp_access *access)
{
    return tp_shadow_name(access->view ? access->view->shadow : NULL);
}

static inline uint32_t tp_target_plane(const struct tp_draw_setup *setup, uint32_t target)
{
    if (target < TP_TARGET_DEPTH)
        return setup->targets.colors[target];
    return target == TP_TARGET_DEPTH ? setup->targets.depth : setup->targets.stencil;
}

static inline enum tp_party tp_target_party(const struct tp_tile_plane *plane)
{
    return plane->aspect == VK_IMAGE_ASPECT_COLOR_BIT ? TP_PARTY_COLOR : TP_PARTY_DEPTH_STENCIL;
}

/* The write marks of one slice of a plane, in the order of its texels. */
static inline uint32_t *tp_marks_of(const struct tp_tile_buffer *buffer, uint32_t plane,
                                    uint32_t slice)
{
    size_t slices_per_plane = (size_t)buffer->view.layer_count * TP_MAX_SAMPLES;
    return buffer->view.marks + 2 * (plane * slices_per_plane + slice) * buffer->view.slice_texels;
}

/* The read marks follow them. */
static inline uint32_t *tp_read_marks(const struct tp_tile_buffer *buffer, uint32_t *marks)
{
    return marks + buffer->view.slice_texels;
}

static inline uint32_t tp_mark_index(const struct tp_tile_view *tile, int32_t x, int32_t y)
{
    return tp_tile_texel_index(tile->blocks_per_row, (uint32_t)(x - tile->origin_x),
                               (uint32_t)(y - tile->origin_y));
}
