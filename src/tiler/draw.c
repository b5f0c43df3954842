#include "tiler/draw.h"

#include <math.h>
#include <string.h>

static int32_t first_pixel_from(float edge)
{
    return (int32_t)ceilf(fminf(fmaxf(edge, 0), TP_MAX_IMAGE_SIZE) - 0.5f);
}

static void set_up_window(struct tp_draw_setup *setup, struct tp_rect render_area)
{
    const VkViewport *v = &setup->state->viewport;
    const float scale[3] = {v->width / 2, v->height / 2, v->maxDepth - v->minDepth};
    const float offset[3] = {v->x + scale[0], v->y + scale[1], v->minDepth};
    memcpy(setup->viewport_scale, scale, sizeof(scale));
    memcpy(setup->viewport_offset, offset, sizeof(offset));

    bool clamps = setup->state->depth_clamp;
    setup->depth_range[0] = clamps ? fminf(v->minDepth, v->maxDepth) : 0;
    setup->depth_range[1] = clamps ? fmaxf(v->minDepth, v->maxDepth) : 1;

    struct tp_rect viewport = {
        first_pixel_from(v->x), first_pixel_from(fminf(v->y, v->y + v->height)),
        first_pixel_from(v->x + v->width), first_pixel_from(fmaxf(v->y, v->y + v->height))};
    setup->scissor = tp_rect_intersect(tp_rect_from_vk(setup->state->scissor), render_area);
    bool fills = setup->state->topology >= VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST &&
                 setup->state->polygon_mode == VK_POLYGON_MODE_FILL;
    setup->scissor = fills ? tp_rect_intersect(setup->scissor, viewport) : setup->scissor;
}

static bool set_up_vertices(struct tp_draw_setup *setup,
                            const struct tp_draw_environment *environment,
                            const struct tp_shader_info *fragment)
{
    const struct tp_draw_state *state = setup->state;
    const struct tp_shader_info *vertex = tp_shader_info(state->vertex_shader);
    struct tp_vertex_key key;
    memset(&key, 0, sizeof(key));
    key.slots = (fragment->input_slots & TP_VARYING_SLOTS) |
                (vertex->output_slots & TP_CLIP_DISTANCE_SLOTS);
    TP_FOR_EACH_BIT (location, vertex->input_slots & tp_low_bits(TP_MAX_VERTEX_ATTRIBUTES))
        key.attributes[location] = state->attributes[location];

    setup->vertex_slots = key.slots;
    setup->vertex_B = (1 + tp_bit_count(key.slots)) * sizeof(struct tp_vertex);
    setup->shade_vertices =
        tp_shader_vertex_fn(state->vertex_shader, &key,
                            &(struct tp_resources){.bindings = environment->resources.bindings});
    return setup->shade_vertices;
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
        if (!plane || !state->blends[i].write_mask || location >= TP_MAX_COLOR_ATTACHMENTS ||
            !(fragment->output_slots >> location & 1))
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

bool tp_draw_setup_init(struct tp_draw_setup *setup, const struct tp_draw_state *state,
                        const struct tp_draw_environment *environment)
{
    bool has_shader = state->fragment_shader && !state->rasterizer_discard;
    struct tp_shader *shader = has_shader ? state->fragment_shader : environment->empty_shader;
    const struct tp_shader_info *fragment = tp_shader_info(shader);
    *setup = (struct tp_draw_setup){
        .state = state,
        .sample_count = TP_CLAMP(state->sample_count, 1u, (uint32_t)TP_MAX_SAMPLES),
        .layer_count = environment->layer_count,
    };
    set_up_window(setup, environment->render_area);
    if (!set_up_vertices(setup, environment, fragment))
        return false;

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
    key.has_apron = environment->has_apron &&
                    (fragment->writes_memory || fragment->reads_tile || key.counts_samples);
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
