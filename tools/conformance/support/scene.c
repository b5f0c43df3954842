/* A scene on the device. */
#include "scene.h"

#include "stir.comp.h"
#include "stir.frag.h"
#include "subpass.frag.h"

/* The bits of `mode` in shaders/stir.glsl. */
enum {
    MIRROR = 1,
    SECOND_ELEMENT = 2
};

/* What picks a shader, besides the access. */
enum flavour {
    FLOATS,
    UINTS,
    SINTS,
    STENCILS,
    DEPTHS, /* the same as FLOATS, unless a shader of its own is listed first */
    LAYERS,
    SAMPLES,
    LAYERS_OF_SAMPLES
};

static const struct {
    enum access access;
    enum flavour flavour;
    const struct kit_shader *fragment, *by_rate, *by_groups;
} shaders[] = {
    {STORAGE, FLOATS, &stir_frag_float, &stir_comp_float, &stir_comp_grid},
    {STORAGE, UINTS, &stir_frag_uint, &stir_comp_uint, NULL},
    {STORAGE, SINTS, &stir_frag_sint, &stir_comp_sint, NULL},
    {STORAGE, STENCILS, &stir_frag_stencil, &stir_comp_stencil, NULL},
    {STORAGE, LAYERS, &stir_frag_array, &stir_comp_array, &stir_comp_grid_array},
    {STORAGE, SAMPLES, &stir_frag_ms, &stir_comp_ms, NULL},
    {STORAGE, LAYERS_OF_SAMPLES, &stir_frag_ms_array, &stir_comp_ms_array, NULL},
    {NON_COHERENT, FLOATS, &stir_frag_non_coherent, NULL, NULL},
    {FETCH, FLOATS, &stir_frag_fetch, &stir_comp_fetch, NULL},
    {FETCH, STENCILS, NULL, &stir_comp_fetch_stencil, NULL},
    {FETCH, LAYERS, NULL, &stir_comp_fetch_array, NULL},
    {FETCH, SAMPLES, NULL, &stir_comp_fetch_ms, NULL},
    {STORAGE_ARRAY, FLOATS, &stir_frag_storage_array, &stir_comp_storage_array, NULL},
    {SAMPLED_ARRAY, FLOATS, NULL, &stir_comp_sampled_array, NULL},
    {INPUT, FLOATS, &stir_frag_float, NULL, NULL},
    {SUBPASS, FLOATS, &subpass_frag_float, NULL, NULL},
    {SUBPASS, LAYERS, &subpass_frag_float, NULL, NULL},
    {SUBPASS, SAMPLES, &subpass_frag_ms, NULL, NULL},
    {SUBPASS, STENCILS, &subpass_frag_stencil, NULL, NULL},
    {MISDECLARED, DEPTHS, NULL, &stir_comp_as_r32f, NULL},
    {MISDECLARED, FLOATS, NULL, &stir_comp_as_rgba32f, NULL},
};

static enum flavour flavour_of(const struct target *source)
{
    if (source->format->aspect == VK_IMAGE_ASPECT_STENCIL_BIT)
        return STENCILS;
    if (source->image->layers > 1)
        return source->image->samples > 1 ? LAYERS_OF_SAMPLES : LAYERS;
    if (source->image->samples > 1)
        return SAMPLES;
    if (source->format->aspect == VK_IMAGE_ASPECT_DEPTH_BIT)
        return DEPTHS;
    return source->format->numeric == UINT   ? UINTS
           : source->format->numeric == SINT ? SINTS
                                             : FLOATS;
}

static const struct kit_shader *shader_of(const struct pass *pass, const struct step *step)
{
    if (step->action == PAINT)
        return pass_paint_shader(pass);
    const enum flavour flavour = flavour_of(&pass->targets[step->source]);
    for (size_t i = 0; i < KIT_COUNT(shaders); i++) {
        const struct kit_shader *shader = step->action == SHADE    ? shaders[i].fragment
                                          : step->launch == DIRECT ? shaders[i].by_rate
                                                                   : shaders[i].by_groups;
        if (shader && shaders[i].access == step->access &&
            (shaders[i].flavour == flavour || (flavour == DEPTHS && shaders[i].flavour == FLOATS)))
            return shader;
    }
    case_fail("the suite has no shader for this step");
}

static bool is_sampled(const struct step *step)
{
    return step->access == FETCH || step->access == SAMPLED_ARRAY;
}

static bool is_array(const struct step *step)
{
    return step->access == STORAGE_ARRAY || step->access == SAMPLED_ARRAY;
}

static void require_formatless(const struct kit *kit, VkFormat format, VkFormatFeatureFlags2 use)
{
    REQUIRE(format_features(kit, format) & use, "storage access without a declared format");
}

static void require_features(const struct pass *pass, const struct step *step)
{
    const struct kit *kit = pass->kit;
    if (step->action == DISPATCH) {
        REQUIRE_TILE(kit, tileShadingPerTileDispatch);
        REQUIRE_TILE(kit, tileShadingColorAttachments);
        pass_require_deep_tiles(pass);
        require_formatless(kit, pass->params.shape.format,
                           VK_FORMAT_FEATURE_2_STORAGE_WRITE_WITHOUT_FORMAT_BIT);
        if (step->launch == DIRECT)
            REQUIRE_TILE(kit, tileShadingDispatchTile);
    } else if (step->per_tile) {
        REQUIRE_TILE(kit, tileShadingPerTileDraw);
    }
    if (step->action == PAINT || step->access == SUBPASS)
        return;

    if (step->action == SHADE)
        REQUIRE_TILE(kit, tileShadingFragmentStage);
    if (step->source == DEPTH)
        REQUIRE_TILE(kit, tileShadingDepthAttachments);
    else if (step->source == STENCIL)
        REQUIRE_TILE(kit, tileShadingStencilAttachments);
    else
        REQUIRE_TILE(kit, tileShadingColorAttachments);
    if (step->access == INPUT)
        REQUIRE_TILE(kit, tileShadingInputAttachments);
    if (is_sampled(step))
        REQUIRE_TILE(kit, tileShadingSampledAttachments);
    else
        require_formatless(kit, pass->targets[step->source].format->vk,
                           VK_FORMAT_FEATURE_2_STORAGE_READ_WITHOUT_FORMAT_BIT);
    if (step->access == STORAGE_ARRAY)
        REQUIRE_FEATURE(kit, core.shaderStorageImageArrayDynamicIndexing);
    if (step->access == SAMPLED_ARRAY)
        REQUIRE_FEATURE(kit, core.shaderSampledImageArrayDynamicIndexing);
}

static const struct kit_pipeline *pipeline_of(const struct pass *pass, const struct step *step,
                                              uint32_t subpass)
{
    struct kit_binding list[3] = {{
        .type = VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
        .view = pass->targets[is_array(step) ? COLOR_A : step->source].view,
    }};
    size_t count = step->action != PAINT;
    if (is_sampled(step)) {
        list[0].type = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
        list[0].sampler = kit_sampler(pass->kit, &(struct kit_sampler_params){0});
    } else if (step->access == INPUT || step->access == SUBPASS) {
        list[0].type = VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT;
    } else if (step->access == MISDECLARED && step->source == DEPTH) {
        list[0].type = VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE;
    }
    if (is_array(step)) {
        list[count] = list[0];
        list[count].same_binding = true;
        list[count++].view = pass->targets[COLOR_B].view;
    }

    if (step->action == DISPATCH) {
        list[count++] = (struct kit_binding)KIT_STORAGE_IMAGE(&pass->targets[step->target]);
        return device_compute(pass->kit, shader_of(pass, step), (struct bindings){list, count});
    }
    struct draw_state state = {subpass, 1u << step->target, step->add, step->swap_locations};
    for (enum slot slot = DEPTH; slot <= STENCIL; slot++)
        state.writes |= (uint32_t)(step->depth && pass->targets[slot].format) << slot;
    return pass_pipeline(pass, NULL, shader_of(pass, step), state, (struct bindings){list, count});
}

uint32_t scene_step_count(const struct scene *scene)
{
    uint32_t count = 0;
    while (scene->steps[count].action)
        count++;
    return count;
}

struct constants step_constants(const struct pass *pass, const struct step *step, uint32_t index)
{
    struct constants constants = pass_constants(pass, 10 * (index + 1));
    const struct rect all = constants.shape;
    if (step->shape[2]) {
        constants.shape =
            (struct rect){all.right * step->shape[0] / 16, all.bottom * step->shape[1] / 16,
                          all.right * step->shape[2] / 16, all.bottom * step->shape[3] / 16};
    }
    constants.reach = step->reach;
    constants.mode = (step->mirror ? MIRROR : 0) | (step->source == COLOR_B ? SECOND_ELEMENT : 0);
    constants.source_channels = pass->targets[step->source].format->channels;
    constants.source_scale = pass->targets[step->source].format->scale;
    constants.depth = (float)step->depth;
    return constants;
}

static void cmd_launch(const struct pass *pass, VkCommandBuffer cmd, const struct step *step)
{
    const VkDrawIndirectCommand draw = {6, pass_instances(pass) * KIT_OR(step->repeats, 1), 0, 0};
    const VkDispatchIndirectCommand groups = {3, 2, pass->params.layers};
    if (step->action != DISPATCH && step->launch == INDIRECT)
        vkCmdDrawIndirect(cmd, kit_buffer_with(pass->kit, &draw, sizeof(draw))->handle, 0, 1, 0);
    else if (step->action != DISPATCH)
        vkCmdDraw(cmd, draw.vertexCount, draw.instanceCount, 0, 0);
    else if (step->launch == INDIRECT)
        vkCmdDispatchIndirect(cmd, kit_buffer_with(pass->kit, &groups, sizeof(groups))->handle, 0);
    else if (step->launch == GROUPS)
        vkCmdDispatch(cmd, groups.x, groups.y, groups.z);
    else
        kit_cmd_dispatch_tile(pass->kit, cmd);
}

static void cmd_barrier(const struct pass *pass, const struct scene *scene, VkCommandBuffer cmd,
                        bool in_block)
{
    if (!scene->loose_barriers) {
        pass_cmd_barrier(pass, cmd, in_block);
        return;
    }
    const struct kit_image *image = pass->targets[COLOR_A].image;
    kit_cmd_transition(cmd, image, VK_IMAGE_LAYOUT_GENERAL,
                       VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL);
    kit_cmd_transition(cmd, image, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
                       VK_IMAGE_LAYOUT_GENERAL);
    kit_cmd_barrier(cmd);
}

static void cmd_step(const struct pass *pass, const struct scene *scene, VkCommandBuffer cmd,
                     uint32_t index)
{
    const struct step *step = &scene->steps[index];
    if (index > 0 && !step->no_barrier)
        cmd_barrier(pass, scene, cmd, step_is_per_tile(step));
    if (step->action != DISPATCH)
        pass_cmd_remap(pass, cmd, step->swap_locations);
    const struct constants constants = step_constants(pass, step, index);
    cmd_use(cmd, pipeline_of(pass, step, scene->recording == SUBPASSES ? index : 0), &constants);
    cmd_launch(pass, cmd, step);
    /* Only a barrier in a block can name the compute stage. */
    if (step->action == DISPATCH)
        cmd_barrier(pass, scene, cmd, true);
}

static void cmd_set_block(const struct pass *pass, VkCommandBuffer cmd, bool *open, bool wanted)
{
    if (wanted && !*open)
        kit_cmd_begin_per_tile(pass->kit, cmd);
    if (!wanted && *open)
        kit_cmd_end_per_tile(pass->kit, cmd);
    *open = wanted;
}

/* Neighbouring per-tile steps share a block. */
static void cmd_steps(const struct pass *pass, const struct scene *scene, VkCommandBuffer cmd,
                      uint32_t first, uint32_t end)
{
    bool in_block = false;
    for (uint32_t i = first; i < end; i++) {
        cmd_set_block(pass, cmd, &in_block, step_is_per_tile(&scene->steps[i]));
        cmd_step(pass, scene, cmd, i);
    }
    cmd_set_block(pass, cmd, &in_block, false);
}

static void cmd_secondaries(const struct pass *pass, const struct scene *scene, VkCommandBuffer cmd)
{
    bool in_block = false;
    for (uint32_t i = 0; i < scene_step_count(scene); i++) {
        cmd_set_block(pass, cmd, &in_block,
                      scene->recording == SECONDARY_IN_BLOCKS &&
                          step_is_per_tile(&scene->steps[i]));
        VkCommandBuffer secondary = pass_begin_secondary(pass, 0, in_block);
        if (in_block)
            cmd_step(pass, scene, secondary, i);
        else
            cmd_steps(pass, scene, secondary, i, i + 1);
        KIT_CHECK(vkEndCommandBuffer(secondary));
        vkCmdExecuteCommands(cmd, 1, &secondary);
    }
    cmd_set_block(pass, cmd, &in_block, false);
}

static void run_suspended(struct pass *pass, const struct scene *scene)
{
    const uint32_t count = scene_step_count(scene);
    VkCommandBuffer cmds[MAX_SUBPASSES] = {pass_prepare(pass)};
    for (uint32_t i = 0; i < count; i++) {
        if (i > 0) {
            KIT_CHECK(vkEndCommandBuffer(cmds[i - 1]));
            cmds[i] = kit_begin(pass->kit);
            if (pass->reserved)
                kit_cmd_bind_tile_memory(pass->kit, cmds[i], pass->reserved);
        }
        pass_cmd_begin(pass, cmds[i],
                       (i > 0 ? VK_RENDERING_RESUMING_BIT : 0) |
                           (i + 1 < count ? VK_RENDERING_SUSPENDING_BIT : 0));
        cmd_steps(pass, scene, cmds[i], i, i + 1);
        pass_cmd_end(pass, cmds[i]);
    }
    pass_submit(pass, cmds, count);
}

static void run_unbroken(struct pass *pass, const struct scene *scene)
{
    const uint32_t count = scene_step_count(scene);
    VkCommandBuffer cmd = pass_prepare(pass);
    if (scene->recording == INLINE) {
        pass_cmd_begin(pass, cmd, 0);
        cmd_steps(pass, scene, cmd, 0, count);
    } else if (scene->recording == SUBPASSES) {
        pass_cmd_begin(pass, cmd, 0);
        for (uint32_t i = 0; i < count; i++) {
            if (i > 0)
                vkCmdNextSubpass(cmd, VK_SUBPASS_CONTENTS_INLINE);
            cmd_steps(pass, scene, cmd, i, i + 1);
        }
    } else {
        pass_cmd_begin(pass, cmd, VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT);
        cmd_secondaries(pass, scene, cmd);
    }
    pass_finish(pass, cmd);
}

void scene_run(struct kit *kit, const void *data)
{
    const struct scene *scene = data;
    const uint32_t count = scene_step_count(scene);
    struct pass_params params = scene->pass;
    if (scene->recording == SUBPASSES)
        params.shape.subpasses = count;
    for (uint32_t i = 0; i < count; i++) {
        if (scene->steps[i].source >= DEPTH && scene->steps[i].access == STORAGE)
            params.depth_usage = VK_IMAGE_USAGE_STORAGE_BIT;
    }

    struct pass *pass = pass_create(kit, &params);
    for (uint32_t i = 0; i < count; i++)
        require_features(pass, &scene->steps[i]);
    if (scene->per_tile_flag)
        pass->rendering.tile_flags = VK_TILE_SHADING_RENDER_PASS_PER_TILE_EXECUTION_BIT_QCOM;
    if (scene->recording == SUSPENDED)
        run_suspended(pass, scene);
    else
        run_unbroken(pass, scene);

    struct picture expected[SLOT_COUNT];
    model_run(pass, scene, expected);
    for (enum slot slot = 0; slot < SLOT_COUNT; slot++) {
        if (pass->targets[slot].after.codes)
            pass_expect(pass, slot, &expected[slot]);
    }
}
