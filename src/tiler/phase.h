/* Runs steps over the cells of an area. */
#pragma once

#include "tiler/group.h"

/* What some cells do without waiting for each other. */
struct tp_phase {
    const struct tp_group *group;
    bool loads, stores;
    const struct tp_step *first, *end;
    struct tp_geometry round; /* drawn for the first step, in place of the step's own */
    bool has_round;
    struct tp_tile_builtins builtins;

    struct tp_rect area;
    const struct tp_tile_buffer *tile; /* NULL where each cell is on chip alone */
};

struct tp_shader_context tp_phase_context(const struct tp_phase *phase, const struct tp_step *step,
                                          const struct tp_tile_buffer *buffer);

uint32_t tp_phase_cell_count(const struct tp_phase *phase);
void tp_phase_run_cell(void *data, uint32_t index, const struct tp_team *alone);
void tp_phase_run(struct tp_phase *phase, const struct tp_team *team);
/* Runs the steps before `end`, and leaves a phase that begins with `next`. */
void tp_phase_advance(struct tp_phase *phase, const struct tp_step *end, const struct tp_step *next,
                      const struct tp_team *team);

/* For the phase's first step. The last round is left for the phase to draw. */
void tp_phase_draw_in_rounds(struct tp_phase *phase, struct tp_geometry unshaded,
                             const struct tp_team *team);

/* Readies the tile buffers of the first workers. False when out of memory. */
bool tp_shape_buffers(const struct tp_group *group, const struct tp_team *team,
                      uint32_t worker_count, VkExtent2D size, uint32_t layer_count);
