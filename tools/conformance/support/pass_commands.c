/* Running a pass: its first contents, its commands, and reading the results. */
#include "pass_object.h"

#include "read_back.comp.h"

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
    vkCmdDispatch(cmd, kit_divide_up(size->width, 8), kit_divide_up(size->height, 8), size->layers);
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
