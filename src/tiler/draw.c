#include "tiler/draw.h"

#include "tiler/geometry/tessellator.h"
#include "tiler/geometry/topology.h"

#include <math.h>
#include <string.h>

static int32_t first_pixel_from(float edge)
{
    return (int32_t)ceilf(fminf(fmaxf(edge, 0), TP_MAX_IMAGE_SIZE) - 0.5f);
}

static void set_up_window(struct tp_draw_setup *setup, uint32_t index, struct tp_rect render_area)
{
    const struct tp_draw_state *state = setup->state;
    const VkViewport *v = &state->viewports[index];
    setup->viewports[index] = (struct tp_viewport_transform){
        .scale = {v->width / 2, v->height / 2, v->maxDepth - v->minDepth},
        .offset = {v->x + v->width / 2, v->y + v->height / 2, v->minDepth},
    };

    struct tp_window *window = &setup->windows[index];
    window->depth_range[0] = state->depth_clamp ? fminf(v->minDepth, v->maxDepth) : 0;
    window->depth_range[1] = state->depth_clamp ? fmaxf(v->minDepth, v->maxDepth) : 1;
    window->scissor = tp_rect_intersect(tp_rect_from_vk(state->scissors[index]), render_area);

    struct tp_rect viewport = {
        first_pixel_from(v->x), first_pixel_from(fminf(v->y, v->y + v->height)),
        first_pixel_from(v->x + v->width), first_pixel_from(fmaxf(v->y, v->y + v->height))};
    if (setup->corner_count == 3 && state->polygon_mode == VK_POLYGON_MODE_FILL)
        window->scissor = tp_rect_intersect(window->scissor, viewport);
}

static struct tp_primitive_modes tessellation_modes(const struct tp_draw_state *state)
{
    const struct tp_primitive_modes *a = &tp_shader_info(state->control_shader)->primitives;
    const struct tp_primitive_modes *b = &tp_shader_info(state->evaluation_shader)->primitives;
    return (struct tp_primitive_modes){
        .domain = TP_MAX(a->domain, b->domain),
        .spacing = TP_MAX(a->spacing, b->spacing),
        .clockwise = (a->clockwise || b->clockwise) != state->lower_left_domain,
        .point_mode = a->point_mode || b->point_mode,
        .output_vertices = TP_MAX(TP_MAX(a->output_vertices, b->output_vertices), 1u),
    };
}

static bool set_up_late_stages(struct tp_draw_setup *setup, const struct tp_resources *resources,
                               struct tp_shader *empty_shader)
{
    const struct tp_draw_state *state = setup->state;
    struct tp_late_stages *stages = &setup->late_stages;
    struct tp_vertex_key key;
    memset(&key, 0, sizeof(key));
    key.writes_records = true;

    if (state->control_shader) {
        stages->modes = tessellation_modes(state);
        stages->control = tp_shader_compute_fn(
            state->control_shader, &(struct tp_compute_key){{stages->modes.output_vertices, 1, 1}},
            resources, &stages->control_scratch_B);
        stages->evaluate = tp_shader_vertex_fn(state->evaluation_shader, &key, resources);
        setup->corner_count = tp_tessellation_corner_count(&stages->modes);
        if (!stages->control || !stages->evaluate)
            return false;
    }
    if (state->geometry_shader) {
        stages->geometry = tp_shader_vertex_fn(state->geometry_shader, &key, resources);
        stages->modes.invocations = TP_MAX(stages->last->primitives.invocations, 1u);
        setup->corner_count = stages->last->primitives.output_corners;
        if (!stages->geometry)
            return false;
    }
    key.writes_records = false;
    key.slots = setup->vertex_slots;
    key.copied_slots = stages->last->output_slots;
    stages->finish = tp_shader_vertex_fn(empty_shader, &key, resources);
    return stages->finish;
}

static bool set_up_vertices(struct tp_draw_setup *setup,
                            const struct tp_draw_environment *environment,
                            const struct tp_shader_info *fragment)
{
    const struct tp_draw_state *state = setup->state;
    const struct tp_resources resources = {.bindings = environment->resources.bindings};
    const struct tp_shader *last =
        state->geometry_shader ? state->geometry_shader : state->evaluation_shader;
    const struct tp_shader_info *outputs = tp_shader_info(last ? last : state->vertex_shader);
    uint32_t corner_count = tp_topology_from_vk(state->topology, state->patch_size).corner_count;
    if (!state->control_shader != (state->topology != VK_PRIMITIVE_TOPOLOGY_PATCH_LIST) ||
        !state->control_shader != !state->evaluation_shader || corner_count > TP_MAX_PATCH_SIZE) {
        tp_log(
            "patches, of up to %d vertices, need both tessellation shaders, and those need patches",
            TP_MAX_PATCH_SIZE);
        return false;
    }

    /* Clipping and the choice of a scissor read these back. */
    const uint64_t kept = TP_SLOT_BIT(TP_SLOT_CLIP_DISTANCE) |
                          TP_SLOT_BIT(TP_SLOT_CLIP_DISTANCE + 1) | TP_SLOT_BIT(TP_SLOT_VIEWPORT);
    setup->vertex_slots = (fragment->input_slots & tp_low_bits(TP_VARYING_SLOT_COUNT)) |
                          (outputs->output_slots & kept);
    setup->vertex_B = (1 + tp_bit_count(setup->vertex_slots)) * sizeof(struct tp_vertex);
    setup->selects_viewport = outputs->output_slots & TP_SLOT_BIT(TP_SLOT_VIEWPORT);
    setup->corner_count = tp_own_corner_count(corner_count);

    struct tp_vertex_key key;
    memset(&key, 0, sizeof(key));
    key.writes_records = last || environment->captures || corner_count > 3;
    key.slots = key.writes_records ? 0 : setup->vertex_slots;
    TP_FOR_EACH_BIT (location, tp_shader_info(state->vertex_shader)->input_slots &
                                   tp_low_bits(TP_MAX_VERTEX_ATTRIBUTES))
        key.attributes[location] = state->attributes[location];
    setup->shade_vertices = tp_shader_vertex_fn(state->vertex_shader, &key, &resources);
    if (!setup->shade_vertices || !key.writes_records)
        return setup->shade_vertices;
    setup->late_stages.last = outputs;
    return set_up_late_stages(setup, &resources, environment->empty_shader);
}

/* NULL if there is none, or if it has fewer samples than the draw would write. */
static const struct tp_tile_plane *usable_plane(const struct tp_draw_setup *setup,
                                                const struct tp_draw_environment *environment,
                                                uint32_t index)
{
    if (index == TP_NO_PLANE)
        return NULL;
    const struct tp_tile_plane *plane = &environment->resources.planes[index];
    return environment->shader_resolve || plane->sample_count >= setup->sample_count ? plane : NULL;
}

static void set_up_colors(struct tp_draw_setup *setup,
                          const struct tp_draw_environment *environment,
                          const struct tp_shader_info *fragment, struct tp_fragment_key *key)
{
    const struct tp_draw_state *state = setup->state;
    for (uint32_t i = 0; i < TP_MAX_COLOR_ATTACHMENTS; i++) {
        const struct tp_tile_plane *plane =
            usable_plane(setup, environment, environment->targets->colors[i]);
        uint32_t location = state->color_locations[i];
        setup->targets.colors[i] = TP_NO_PLANE;
        if (!plane || !state->blends[i].write_mask || state->disabled_colors >> i & 1 ||
            location >= TP_MAX_COLOR_ATTACHMENTS || !(fragment->output_slots >> location & 1))
            continue;
        setup->targets.colors[i] = environment->targets->colors[i];
        key->color_formats[i] = plane->format;
        key->color_locations[i] = (uint8_t)location;
        key->blends[i] = state->blends[i].enable
                             ? state->blends[i]
                             : (struct tp_blend){.write_mask = state->blends[i].write_mask};
    }
    key->logic_op_enable = state->logic_op_enable;
    key->logic_op = state->logic_op_enable ? state->logic_op : 0;
}

static void set_up_depth_stencil(struct tp_draw_setup *setup,
                                 const struct tp_draw_environment *environment,
                                 struct tp_fragment_key *key)
{
    const struct tp_draw_state *state = setup->state;
    const struct tp_tile_plane *depth =
        usable_plane(setup, environment, environment->targets->depth);
    setup->targets.depth = setup->targets.stencil = TP_NO_PLANE;
    if (depth && depth->format != VK_FORMAT_D32_SFLOAT)
        setup->depth_bits = tp_format_get(depth->format)->channels[0].bits;

    if (depth && (state->depth_test || state->depth_bounds_test)) {
        setup->targets.depth = environment->targets->depth;
        key->depth_format = depth->format;
        key->depth_compare = state->depth_test ? state->depth_compare : VK_COMPARE_OP_ALWAYS;
        key->depth_write = setup->writes_depth = state->depth_test && state->depth_write;
        key->depth_bounds_test = state->depth_bounds_test;
    }
    if (state->stencil_test && usable_plane(setup, environment, environment->targets->stencil)) {
        setup->targets.stencil = environment->targets->stencil;
        key->stencil_test = true;
        memcpy(key->stencil_ops, state->stencil_ops, sizeof(key->stencil_ops));
    }
}

static void set_up_coarse_depth(struct tp_draw_setup *setup, const struct tp_shader_info *fragment,
                                const struct tp_fragment_key *key)
{
    const struct tp_draw_state *state = setup->state;
    bool is_opaque = !key->logic_op_enable;
    for (uint32_t i = 0; i < TP_MAX_COLOR_ATTACHMENTS; i++)
        is_opaque &=
            !key->color_formats[i] || (!key->blends[i].enable && key->blends[i].write_mask == 15);
    bool has_other_effects = key->stencil_test || key->depth_bounds_test ||
                             fragment->writes_memory || fragment->reads_tile;
    bool moves_depth = state->depth_bias || state->depth_clamp || !state->depth_clip ||
                       fragment->output_slots & TP_SLOT_BIT(TP_SLOT_DEPTH);
    if (has_other_effects || moves_depth || setup->selects_viewport || key->shader_resolve ||
        (key->depth_write && !is_opaque))
        return;

    if (key->depth_compare == VK_COMPARE_OP_LESS ||
        key->depth_compare == VK_COMPARE_OP_LESS_OR_EQUAL)
        setup->depth_order = 1;
    else if (key->depth_compare == VK_COMPARE_OP_GREATER ||
             key->depth_compare == VK_COMPARE_OP_GREATER_OR_EQUAL)
        setup->depth_order = -1;
    setup->is_occluder = key->depth_write && !fragment->changes_coverage &&
                         !key->alpha_to_coverage &&
                         !(~state->sample_mask & tp_low_bits(setup->sample_count));
}

bool tp_draw_setup_init(struct tp_draw_setup *setup, const struct tp_draw_state *state,
                        const struct tp_draw_environment *environment)
{
    bool has_shader = state->fragment_shader && !state->rasterizer_discard;
    struct tp_shader *shader = has_shader ? state->fragment_shader : environment->empty_shader;
    const struct tp_shader_info *fragment = tp_shader_info(shader);
    *setup = (struct tp_draw_setup){
        .state = state,
        .sample_count = TP_CLAMP(state->sample_count, 1u, (uint32_t)TP_MAX_SAMPLES),
        .sample_mask = state->sample_mask,
        .has_depth_bias = state->depth_bias,
        .layer_count = environment->layer_count,
    };
    memcpy(setup->blend_constants, state->blend_constants, sizeof(setup->blend_constants));
    memcpy(setup->depth_bounds, state->depth_bounds, sizeof(setup->depth_bounds));
    memcpy(setup->stencil_values, state->stencil_values, sizeof(setup->stencil_values));
    if (!set_up_vertices(setup, environment, fragment))
        return false;
    for (uint32_t i = 0; i < (setup->selects_viewport ? TP_MAX_VIEWPORTS : 1); i++)
        set_up_window(setup, i, environment->render_area);
    bool draws_lines = setup->corner_count == 2 ||
                       (setup->corner_count == 3 && state->polygon_mode == VK_POLYGON_MODE_LINE);
    setup->coverage_samples = draws_lines && state->bresenham_lines ? 1 : setup->sample_count;

    struct tp_fragment_key key;
    memset(&key, 0, sizeof(key));
    set_up_colors(setup, environment, fragment, &key);
    set_up_depth_stencil(setup, environment, &key);
    if (state->rasterizer_discard)
        return true;

    key.vertex_slots = setup->vertex_slots;
    key.sample_count = (uint8_t)setup->sample_count;
    key.sample_shading = state->sample_shading;
    key.shader_resolve = environment->shader_resolve;
    key.alpha_to_coverage = state->alpha_to_coverage;
    key.alpha_to_one = state->alpha_to_one;
    key.counts_samples = environment->counts_samples;
    key.has_apron = environment->has_apron && (fragment->writes_memory || fragment->reads_tile ||
                                               key.counts_samples || environment->is_checked);
    set_up_coarse_depth(setup, fragment, &key);
    setup->takes_pairs = tp_shader_takes_pairs(shader);
    setup->shade_fragments = tp_shader_fragment_fn(shader, &key, &environment->resources);
    return setup->shade_fragments;
}

float tp_depth_bias(const struct tp_draw_setup *setup, float slope, float largest_depth)
{
    const struct tp_draw_state *state = setup->state;
    float resolution = 1 / (float)tp_low_bits(setup->depth_bits);
    if (!setup->depth_bits) {
        int exponent;
        frexpf(largest_depth, &exponent);
        resolution = ldexpf(1, exponent - 24);
    }
    float bias = slope * state->depth_bias_slope + resolution * state->depth_bias_constant;
    if (state->depth_bias_clamp > 0)
        return fminf(bias, state->depth_bias_clamp);
    return state->depth_bias_clamp < 0 ? fmaxf(bias, state->depth_bias_clamp) : bias;
}
