/* Running a pass: its first contents, its pipelines, and reading the results. */
#include "pass_object.h"

#include <string.h>

#include "paint.frag.h"
#include "read_back.comp.h"
#include "rect.vert.h"

/* The one input attachment always has index 0. */
struct remapping {
    uint32_t locations[2], indices[2], zero;
    VkRenderingAttachmentLocationInfoKHR location_info;
    VkRenderingInputAttachmentIndexInfoKHR index_info;
};

static void describe_remapping(const struct pass *pass, bool swap, struct remapping *out)
{
    const uint32_t inputs = pass->params.shape.inputs;
    *out = (struct remapping){
        .locations = {swap, !swap},
        .indices = {inputs & 1 << COLOR_A ? 0 : VK_ATTACHMENT_UNUSED,
                    inputs & 1 << COLOR_B ? 0 : VK_ATTACHMENT_UNUSED},
        .location_info = {VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_LOCATION_INFO_KHR, NULL, 2,
                          out->locations},
        .index_info = {VK_STRUCTURE_TYPE_RENDERING_INPUT_ATTACHMENT_INDEX_INFO_KHR, NULL, 2,
                       out->indices, inputs & 1 << DEPTH ? &out->zero : NULL,
                       inputs & 1 << STENCIL ? &out->zero : NULL},
    };
}

static bool is_remapped(const struct pass *pass)
{
    return !pass->handle && pass->params.shape.inputs;
}

void pass_cmd_remap(const struct pass *pass, VkCommandBuffer cmd, bool swap_locations)
{
    if (!is_remapped(pass))
        return;
    struct remapping remapping;
    describe_remapping(pass, swap_locations, &remapping);
    pass->kit->vkCmdSetRenderingAttachmentLocationsKHR(cmd, &remapping.location_info);
    pass->kit->vkCmdSetRenderingInputAttachmentIndicesKHR(cmd, &remapping.index_info);
}

struct pipeline_request {
    const struct pass *pass;
    const struct kit_shader *vertex, *fragment;
    struct draw_state state;
};

static void ask_for_ordering(VkGraphicsPipelineCreateInfo *info, void *data)
{
    const uint32_t ordered = *(const uint32_t *)data;
    VkPipelineColorBlendStateCreateInfo *blend = (void *)info->pColorBlendState;
    VkPipelineDepthStencilStateCreateInfo *tests = (void *)info->pDepthStencilState;
    if (ordered & 1 << COLOR_A)
        blend->flags =
            VK_PIPELINE_COLOR_BLEND_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_ACCESS_BIT_EXT;
    if (ordered & 1 << DEPTH)
        tests->flags =
            VK_PIPELINE_DEPTH_STENCIL_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_DEPTH_ACCESS_BIT_EXT;
    if (ordered & 1 << STENCIL)
        tests->flags =
            VK_PIPELINE_DEPTH_STENCIL_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_STENCIL_ACCESS_BIT_EXT;
}

static struct kit_pipeline *make_graphics(struct kit *owner, const struct kit_set *set,
                                          const void *data)
{
    static const VkStencilOpState count_up = {
        .passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP,
        .compareOp = VK_COMPARE_OP_ALWAYS,
        .writeMask = 255,
    };
    const struct pipeline_request *request = data;
    const struct pass *pass = request->pass;
    const struct draw_state state = request->state;
    struct pass_shape shape = pass->params.shape;
    struct remapping remapping;
    describe_remapping(pass, state.swap_locations, &remapping);
    remapping.location_info.pNext = &remapping.index_info;

    const VkPipelineColorBlendAttachmentState *blend =
        state.add ? &kit_blend_add : &kit_blend_replace;
    const bool resolves = shape.custom_resolve && state.subpass == shape.subpasses - 1;
    return kit_graphics(owner, &(struct kit_graphics_params){
                                   .vertex = request->vertex,
                                   .fragment = request->fragment,
                                   .sets = {set},
                                   .rendering = &pass->rendering,
                                   .render_pass = pass->handle,
                                   .subpass = state.subpass,
                                   .samples = resolves ? 1 : shape.samples,
                                   .depth_test = state.writes & 1 << DEPTH ? VK_COMPARE_OP_LESS
                                                                           : VK_COMPARE_OP_NEVER,
                                   .depth_write = state.writes & 1 << DEPTH,
                                   .stencil = state.writes & 1 << STENCIL ? &count_up : NULL,
                                   .blend = {state.writes & 1 << COLOR_A ? blend : &kit_blend_keep,
                                             state.writes & 1 << COLOR_B ? blend : &kit_blend_keep},
                                   .next = is_remapped(pass) ? &remapping.location_info : NULL,
                                   .adjust = ask_for_ordering,
                                   .adjust_data = &shape.ordered,
                               });
}

uint32_t pass_instances(const struct pass *pass)
{
    return pass->rendering.layers;
}

const struct kit_shader *pass_rectangle_shader(const struct pass *pass)
{
    return pass->params.shape.view_mask ? &rect_vert_multiview
           : pass_instances(pass) > 1   ? &rect_vert_layered
                                        : &rect_vert_flat;
}

const struct kit_pipeline *pass_pipeline(const struct pass *pass, const struct kit_shader *vertex,
                                         const struct kit_shader *fragment, struct draw_state state,
                                         struct bindings bindings)
{
    struct pass_shape shape = pass->params.shape;
    const struct pipeline_request request = {pass, OR(vertex, pass_rectangle_shader(pass)),
                                             fragment, state};
    if (!shape.object) {
        /* A pipeline for dynamic rendering knows none of these. */
        shape.plain = shape.resolve = 0;
        shape.apron = (VkExtent2D){0};
    }

    struct pipeline_key key = {.shaders = {request.vertex, fragment}};
    _Static_assert(sizeof(state) + sizeof(shape) <= sizeof(key.state), "the key is too small");
    memcpy(key.state, &state, sizeof(state));
    memcpy((char *)key.state + sizeof(state), &shape, sizeof(shape));
    return device_pipeline(pass->kit, &key, bindings, make_graphics, &request);
}

const struct kit_shader *pass_paint_shader(const struct pass *pass)
{
    const enum numeric numeric = pass->targets[COLOR_A].format->numeric;
    return numeric == UINT                  ? &paint_frag_uint
           : numeric == SINT                ? &paint_frag_sint
           : pass->params.shape.samples > 1 ? &paint_frag_ms
                                            : &paint_frag_float;
}

struct constants pass_constants(const struct pass *pass, uint32_t seed)
{
    const struct target *color = &pass->targets[COLOR_A];
    return (struct constants){
        .area = pass->area,
        .shape = picture_rect(&color->before),
        .extent = pass->params.extent,
        .seed = seed,
        .layers = pass->params.layers,
        .layer_mask = pass->layer_mask,
        .samples = pass->params.shape.samples,
        .source_channels = color->format->channels,
        .source_scale = color->format->scale,
        .target_scale = color->format->scale,
    };
}

static bool is_copyable(const struct pass *pass, enum slot slot)
{
    return pass->targets[slot].image->samples == 1 &&
           (slot != COLOR_A || pass->params.home == ORDINARY_MEMORY);
}

/* An ordinary pass gives colours the contents that no copy can. */
static void cmd_paint(const struct pass *pass, VkCommandBuffer cmd, enum slot slot, uint32_t seed)
{
    struct pass painter = {
        .kit = pass->kit,
        .params.shape = {.format = pass->params.shape.format,
                         .samples = pass->params.shape.samples},
        .targets[COLOR_A] = pass->targets[slot],
        .rendering = {.colors = {{.image = pass->targets[slot].image}},
                      .layers = pass->params.layers},
    };
    const struct constants constants = pass_constants(pass, seed);
    kit_cmd_begin_rendering(cmd, &painter.rendering);
    cmd_use(cmd,
            pass_pipeline(&painter, NULL, pass_paint_shader(pass),
                          (struct draw_state){.writes = 1 << COLOR_A}, NO_BINDINGS),
            &constants);
    vkCmdDraw(cmd, 6, pass->params.layers, 0, 0);
    vkCmdEndRendering(cmd);
}

VkCommandBuffer pass_prepare(struct pass *pass)
{
    struct kit *kit = pass->kit;
    VkCommandBuffer cmd = kit_begin(kit);
    if (pass->reserved)
        kit_cmd_bind_tile_memory(kit, cmd, pass->reserved);
    if (pass->params.home == TILE_HEAP)
        kit_cmd_discard_image(cmd, pass->targets[COLOR_A].image);

    for (enum slot slot = 0; slot < SLOT_COUNT; slot++) {
        struct target *target = &pass->targets[slot];
        if (!target->format)
            continue;
        const uint32_t seed = pass->params.seed + slot;
        target->before = picture_create(kit, target->before);
        picture_paint(&target->before, seed);
        /* Draws have odd depths, so the depth test meets no tie that rounding could decide. */
        const size_t texels =
            (size_t)target->before.width * target->before.height * picture_planes(&target->before);
        for (size_t i = 0; slot == DEPTH && i < texels; i++)
            target->before.codes[i * 4] = (float)((uint32_t)target->before.codes[i * 4] & ~1u);

        if (is_copyable(pass, slot))
            kit_write_image(kit, target->image, (struct kit_subresource){0, target->format->aspect},
                            format_encode(kit, target->format, &target->before));
        else if (slot == COLOR_B || (slot == COLOR_A && pass->params.home != LAZY_MEMORY))
            cmd_paint(pass, cmd, slot, seed);
    }
    kit_cmd_barrier(cmd);
    return cmd;
}

void pass_cmd_begin(const struct pass *pass, VkCommandBuffer cmd, VkRenderingFlags flags)
{
    if (pass->handle) {
        pass_cmd_begin_object(pass, cmd,
                              flags ? VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS
                                    : VK_SUBPASS_CONTENTS_INLINE);
        return;
    }
    struct kit_rendering rendering = pass->rendering;
    rendering.flags = flags;
    kit_cmd_begin_rendering(cmd, &rendering);
}

void pass_cmd_end(const struct pass *pass, VkCommandBuffer cmd)
{
    if (pass->handle)
        vkCmdEndRenderPass(cmd);
    else
        vkCmdEndRendering(cmd);
}

static void cmd_read_by_shader(const struct pass *pass, VkCommandBuffer cmd, struct target *target)
{
    struct kit *kit = pass->kit;
    const struct picture *size = &target->before;
    const struct kit_buffer *texels = kit_buffer_with(
        kit, NULL, sizeof(float[4]) * size->width * size->height * picture_planes(size));
    const struct kit_binding source = {
        .type = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
        .view = kit_view(kit, target->image,
                         &(struct kit_view_params){.type = VK_IMAGE_VIEW_TYPE_2D_ARRAY}),
        .sampler = kit_sampler(kit, &(struct kit_sampler_params){0}),
    };
    const struct constants constants = pass_constants(pass, 0);
    cmd_use(cmd,
            device_compute(kit, size->samples > 1 ? &read_back_comp_ms : &read_back_comp_single,
                           BINDINGS(source, KIT_STORAGE_BUFFER(texels))),
            &constants);
    vkCmdDispatch(cmd, (size->width + 7) / 8, (size->height + 7) / 8, size->layers);
    target->after = *size;
    target->after.codes = texels->data;
}

void pass_submit(struct pass *pass, const VkCommandBuffer *cmds, uint32_t count)
{
    VkCommandBuffer last = cmds[count - 1];
    kit_cmd_barrier(last);
    for (enum slot slot = pass->params.home == LAZY_MEMORY ? COLOR_B : COLOR_A; slot <= COLOR_B;
         slot++) {
        if (!is_copyable(pass, slot))
            cmd_read_by_shader(pass, last, &pass->targets[slot]);
    }
    kit_end(last);
    kit_submit(pass->kit, 0, cmds, count);

    for (enum slot slot = 0; slot < SLOT_COUNT; slot++) {
        struct target *target = &pass->targets[slot];
        if (!target->format || !is_copyable(pass, slot))
            continue;
        const struct kit_subresource part = {0, target->format->aspect};
        target->after = picture_create(pass->kit, target->before);
        format_decode(target->format, kit_read_subresource(pass->kit, target->image, part),
                      &target->after);
    }
}

VkCommandBuffer pass_start(struct pass *pass)
{
    VkCommandBuffer cmd = pass_prepare(pass);
    pass_cmd_begin(pass, cmd, 0);
    return cmd;
}

void pass_finish(struct pass *pass, VkCommandBuffer cmd)
{
    pass_cmd_end(pass, cmd);
    pass_submit(pass, &cmd, 1);
}

VkCommandBuffer pass_begin_secondary(const struct pass *pass, uint32_t subpass, bool in_block)
{
    const struct pass_shape *shape = &pass->params.shape;
    /* It loses the inherited flags and tile memory, and under dynamic rendering it crashes. */
    if (device_is_validated() && (in_block || pass->reserved || !pass->handle))
        case_skip("the validation layer cannot follow this secondary command buffer");

    const VkRenderPassTileShadingCreateInfoQCOM shading = {
        .sType = VK_STRUCTURE_TYPE_RENDER_PASS_TILE_SHADING_CREATE_INFO_QCOM,
        .flags = VK_TILE_SHADING_RENDER_PASS_ENABLE_BIT_QCOM |
                 (in_block ? VK_TILE_SHADING_RENDER_PASS_PER_TILE_EXECUTION_BIT_QCOM : 0),
        .tileApronSize = shape->apron,
    };
    const VkTileMemoryBindInfoQCOM memory = {VK_STRUCTURE_TYPE_TILE_MEMORY_BIND_INFO_QCOM,
                                             shape->plain ? NULL : &shading, pass->reserved};
    const VkCommandBufferInheritanceRenderingInfo rendering = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_RENDERING_INFO,
        .pNext = pass->reserved ? &memory : memory.pNext,
        .viewMask = shape->view_mask,
        .colorAttachmentCount = 2,
        .pColorAttachmentFormats = (const VkFormat[]){shape->format, shape->format},
        .depthAttachmentFormat = pass->targets[DEPTH].format ? shape->depth_format : 0,
        .stencilAttachmentFormat = pass->targets[STENCIL].format ? shape->depth_format : 0,
        .rasterizationSamples = shape->samples,
    };
    const VkCommandBufferInheritanceInfo inheritance = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO,
        .pNext = pass->handle ? rendering.pNext : &rendering,
        .renderPass = pass->handle,
        .subpass = subpass,
        .framebuffer = pass->framebuffer,
    };
    VkCommandBuffer cmd = kit_begin_secondary(
        pass->kit, VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT, &inheritance);
    kit_cmd_set_viewport(cmd, pass->rendering.extent, pass->rendering.area);
    return cmd;
}

void pass_cmd_barrier(const struct pass *pass, VkCommandBuffer cmd, bool in_block)
{
    const VkMemoryBarrier2 barrier = pass_barrier(pass, in_block);
    vkCmdPipelineBarrier2(cmd, &(VkDependencyInfo){
                                   .sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
                                   .dependencyFlags = pass_dependency_flags(pass),
                                   .memoryBarrierCount = 1,
                                   .pMemoryBarriers = &barrier,
                               });
}

void pass_expect(const struct pass *pass, enum slot slot, const struct picture *expected)
{
    /* An average falls between two codes, and may be rounded either way. */
    const float tolerance = slot == RESOLVED_B && pass->params.shape.resolve ? 1 : 0.01f;
    const struct target *target = &pass->targets[slot];
    expect_picture(pass->kit, target->name, &target->after, expected, tolerance);
}
