/* The checker (TILEPIPE_CHECK), as queues and the tiler see it: an observer that changes no result.
 * These are all of its hooks. Callers hold NULL while it is off, and test for that. */
#pragma once

#include "check/finding.h"
#include "jit/descriptor.h"

struct tp_command;
struct tp_dispatch;
struct tp_group;
struct tp_heap;
struct tp_observer;
struct tp_step;
struct tp_tile_buffer;
struct tp_tile_region;

/* ---- A device's. Thread-safe. ---- */

/* The enabled features that allow each kind of tile attachment. */
struct tp_attachment_features {
    bool color, depth, stencil, input, sampled;
};

struct tp_checker {
    struct tp_findings *findings;
    struct tp_attachment_features features;
    const struct tp_heap *heap;
};

/* What is known of an image's contents. `layout` is complete; an image that `is_tracked` is written
 * only through its own views and commands. NULL when out of memory. */
struct tp_shadow *tp_shadow_create(const struct tp_image_layout *layout, bool is_tracked);
/* These two accept NULL. */
void tp_shadow_destroy(struct tp_shadow *shadow);
void tp_shadow_set_name(struct tp_shadow *shadow, const char *name);

/* ---- A queue's, called on its thread. ---- */

struct tp_check;

/* NULL when out of memory. */
struct tp_check *tp_check_create(const struct tp_checker *checker);
/* Accepts NULL. */
void tp_check_destroy(struct tp_check *check);

/* Before each action command outside a render pass, with the tile memory that is bound for it. */
void tp_check_action(struct tp_check *check, const struct tp_command *command,
                     struct tp_buffer_descriptor bound);
void tp_check_end_batch(struct tp_check *check);

/* Around a dispatch outside a render pass. The observer may be NULL. */
struct tp_observer *tp_check_begin_dispatch(struct tp_check *check,
                                            const struct tp_dispatch *dispatch);
void tp_check_end_dispatch(struct tp_check *check);

/* Around a group's run. The first gives each draw and step its observer, and is false when out of
 * memory: the group then runs unchecked. */
bool tp_check_begin_group(struct tp_check *check, struct tp_group *group);
void tp_check_end_group(struct tp_check *check);

/* ---- Called by any worker while a group runs. ---- */

/* The size of the marks that a shaped buffer needs. */
size_t tp_check_marks_B(const struct tp_tile_buffer *buffer);

void tp_check_begin_tile(struct tp_check *check, struct tp_tile_buffer *buffer);
/* Where all the work before a step is done in the whole tile, and the step has read nothing yet. */
void tp_check_begin_phase(struct tp_check *check, struct tp_tile_buffer *buffer,
                          const struct tp_step *step);

void tp_check_load(struct tp_check *check, const struct tp_tile_region *region, uint32_t plane,
                   bool is_from_image);
void tp_check_clear(struct tp_check *check, const struct tp_tile_region *region,
                    const struct tp_step *step);
void tp_check_resolve(struct tp_check *check, const struct tp_tile_region *region,
                      const struct tp_step *step);
/* For a plane that the image is to hold afterwards. */
void tp_check_store(struct tp_check *check, const struct tp_tile_region *region, uint32_t plane);
