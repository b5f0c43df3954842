#include "pass_object.h"

struct attachments {
    VkAttachmentDescription2 descriptions[SLOT_COUNT];
    VkImageView views[SLOT_COUNT];
    uint32_t count;
    VkAttachmentReference2 references[SLOT_COUNT];
};

VkMemoryBarrier2 pass_barrier(const struct pass *pass, bool in_block)
{
    VkPipelineStageFlags2 stages = VK_PIPELINE_STAGE_2_EARLY_FRAGMENT_TESTS_BIT |
                                   VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT |
                                   VK_PIPELINE_STAGE_2_LATE_FRAGMENT_TESTS_BIT |
                                   VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT;
    VkAccessFlags2 writes =
        VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT | VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT;
    VkAccessFlags2 reads = VK_ACCESS_2_COLOR_ATTACHMENT_READ_BIT |
                           VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_READ_BIT |
                           VK_ACCESS_2_INPUT_ATTACHMENT_READ_BIT;
    if (!pass->params.shape.plain)
        reads |= VK_ACCESS_2_SHADER_TILE_ATTACHMENT_READ_BIT_QCOM;
    if (in_block) {
        stages |= VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT | VK_PIPELINE_STAGE_2_DRAW_INDIRECT_BIT;
        writes |= VK_ACCESS_2_SHADER_TILE_ATTACHMENT_WRITE_BIT_QCOM |
                  VK_ACCESS_2_SHADER_STORAGE_WRITE_BIT;
        reads |= VK_ACCESS_2_SHADER_STORAGE_READ_BIT | VK_ACCESS_2_INDIRECT_COMMAND_READ_BIT;
    }
    return (VkMemoryBarrier2){
        VK_STRUCTURE_TYPE_MEMORY_BARRIER_2, NULL, stages, writes, stages, reads | writes};
}

VkDependencyFlags pass_dependency_flags(const struct pass *pass)
{
    return VK_DEPENDENCY_BY_REGION_BIT |
           (pass->params.shape.view_mask ? VK_DEPENDENCY_VIEW_LOCAL_BIT : 0);
}

static void list_attachments(const struct pass *pass, struct attachments *list)
{
    for (enum slot slot = 0; slot < SLOT_COUNT; slot++) {
        const struct target *target = &pass->targets[slot];
        VkAttachmentReference2 *reference = &list->references[slot];
        *reference = (VkAttachmentReference2){
            .sType = VK_STRUCTURE_TYPE_ATTACHMENT_REFERENCE_2,
            .attachment = VK_ATTACHMENT_UNUSED,
            .layout = VK_IMAGE_LAYOUT_GENERAL,
        };
        if (!target->format)
            continue;
        reference->aspectMask = target->format->aspect;
        if (slot == STENCIL && pass->targets[DEPTH].format) {
            reference->attachment = list->references[DEPTH].attachment;
            continue;
        }

        const bool kept = slot == COLOR_B || slot >= RESOLVED_B;
        const VkAttachmentLoadOp load = kept ? VK_ATTACHMENT_LOAD_OP_LOAD : pass->params.load;
        const VkAttachmentStoreOp store = kept ? VK_ATTACHMENT_STORE_OP_STORE : pass->params.store;
        reference->attachment = list->count;
        list->views[list->count] = target->image->view;
        list->descriptions[list->count++] = (VkAttachmentDescription2){
            .sType = VK_STRUCTURE_TYPE_ATTACHMENT_DESCRIPTION_2,
            .format = target->image->format,
            .samples = target->image->samples,
            .loadOp = load,
            .storeOp = store,
            .stencilLoadOp = load,
            .stencilStoreOp = store,
            .initialLayout = VK_IMAGE_LAYOUT_GENERAL,
            .finalLayout = VK_IMAGE_LAYOUT_GENERAL,
        };
    }
}

/* All that one subpass points to. */
struct subpass {
    VkAttachmentReference2 colors[2], resolves[2];
    VkSubpassDescriptionDepthStencilResolve depth_resolve;
    VkRenderPassCreationControlEXT control;
    VkRenderPassSubpassFeedbackCreateInfoEXT feedback;
};

static VkSubpassDescriptionFlags subpass_flags(const struct pass_shape *shape, uint32_t index)
{
    VkSubpassDescriptionFlags flags = index == shape->subpasses - 1 ? shape->last_subpass_flags : 0;
    if ((shape->apron.width || shape->apron.height) && !(shape->apronless >> index & 1))
        flags |= VK_SUBPASS_DESCRIPTION_TILE_SHADING_APRON_BIT_QCOM;
    if (shape->ordered & 1 << COLOR_A)
        flags |= VK_SUBPASS_DESCRIPTION_RASTERIZATION_ORDER_ATTACHMENT_COLOR_ACCESS_BIT_EXT;
    if (shape->ordered & 1 << DEPTH)
        flags |= VK_SUBPASS_DESCRIPTION_RASTERIZATION_ORDER_ATTACHMENT_DEPTH_ACCESS_BIT_EXT;
    if (shape->ordered & 1 << STENCIL)
        flags |= VK_SUBPASS_DESCRIPTION_RASTERIZATION_ORDER_ATTACHMENT_STENCIL_ACCESS_BIT_EXT;
    return flags;
}

static VkSubpassDescription2 describe_subpass(struct pass *pass, const struct attachments *list,
                                              uint32_t index, struct subpass *storage)
{
    const struct pass_shape *shape = &pass->params.shape;
    const VkAttachmentReference2 *references = list->references;
    const bool last = index == shape->subpasses - 1, custom = last && shape->custom_resolve;
    VkAttachmentReference2 unused = references[COLOR_A];
    unused.attachment = VK_ATTACHMENT_UNUSED;
    *storage = (struct subpass){
        .colors = {shape->input_only || custom ? unused : references[COLOR_A],
                   references[custom ? RESOLVED_B : COLOR_B]},
        .resolves = {unused, references[RESOLVED_B]},
        .depth_resolve = {VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_DEPTH_STENCIL_RESOLVE, NULL,
                          VK_RESOLVE_MODE_SAMPLE_ZERO_BIT, VK_RESOLVE_MODE_SAMPLE_ZERO_BIT,
                          &references[RESOLVED_DEPTH]},
        .control = {VK_STRUCTURE_TYPE_RENDER_PASS_CREATION_CONTROL_EXT,
                    last && pass->targets[RESOLVED_DEPTH].format ? &storage->depth_resolve : NULL,
                    shape->unmergeable >> index & 1},
        .feedback = {VK_STRUCTURE_TYPE_RENDER_PASS_SUBPASS_FEEDBACK_CREATE_INFO_EXT,
                     &storage->control, &pass->subpass_feedback[index]},
    };
    const enum slot depth = pass->targets[DEPTH].format ? DEPTH : STENCIL;
    return (VkSubpassDescription2){
        .sType = VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_2,
        .pNext = device_companions()->merge.subpassMergeFeedback ? &storage->feedback
                                                                 : storage->control.pNext,
        .flags = subpass_flags(shape, index),
        .viewMask = shape->view_mask,
        .inputAttachmentCount = shape->inputs != 0,
        .pInputAttachments = shape->inputs ? &references[pass_input_slot(pass)] : NULL,
        .colorAttachmentCount = 2,
        .pColorAttachments = storage->colors,
        .pResolveAttachments = last && shape->resolve ? storage->resolves : NULL,
        .pDepthStencilAttachment = shape->depth_format ? &references[depth] : NULL,
    };
}

static void create_render_pass(struct pass *pass, const struct attachments *list)
{
    const struct pass_shape *shape = &pass->params.shape;
    const VkMemoryBarrier2 barrier = pass_barrier(pass, !shape->plain);
    struct subpass storage[MAX_SUBPASSES];
    VkSubpassDescription2 subpasses[MAX_SUBPASSES];
    VkSubpassDependency2 dependencies[2 * MAX_SUBPASSES];
    uint32_t dependency_count = 0;
    for (uint32_t i = 0; i < shape->subpasses; i++) {
        subpasses[i] = describe_subpass(pass, list, i, &storage[i]);
        for (uint32_t from = i ? i - 1 : 0; from <= i; from++) {
            const bool global = from != i && (shape->after_global >> i & 1);
            dependencies[dependency_count++] = (VkSubpassDependency2){
                .sType = VK_STRUCTURE_TYPE_SUBPASS_DEPENDENCY_2,
                .pNext = &barrier,
                .srcSubpass = from,
                .dstSubpass = i,
                .dependencyFlags = global ? 0 : pass_dependency_flags(pass),
            };
        }
    }

    const VkRenderPassTileShadingCreateInfoQCOM shading = {
        VK_STRUCTURE_TYPE_RENDER_PASS_TILE_SHADING_CREATE_INFO_QCOM, NULL,
        VK_TILE_SHADING_RENDER_PASS_ENABLE_BIT_QCOM, shape->apron};
    const VkTileMemorySizeInfoQCOM reserved = {VK_STRUCTURE_TYPE_TILE_MEMORY_SIZE_INFO_QCOM,
                                               shape->plain ? NULL : &shading,
                                               pass->params.reserved_B};
    const VkRenderPassCreationControlEXT control = {
        VK_STRUCTURE_TYPE_RENDER_PASS_CREATION_CONTROL_EXT,
        reserved.size ? &reserved : reserved.pNext, shape->never_merge};
    const VkRenderPassCreationFeedbackCreateInfoEXT feedback = {
        VK_STRUCTURE_TYPE_RENDER_PASS_CREATION_FEEDBACK_CREATE_INFO_EXT, &control, &pass->feedback};
    const VkRenderPassCreateInfo2 info = {
        .sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO_2,
        .pNext = device_companions()->merge.subpassMergeFeedback ? &feedback : control.pNext,
        .attachmentCount = list->count,
        .pAttachments = list->descriptions,
        .subpassCount = shape->subpasses,
        .pSubpasses = subpasses,
        .dependencyCount = dependency_count,
        .pDependencies = dependencies,
    };
    KIT_CHECK(vkCreateRenderPass2(pass->kit->device, &info, NULL, &pass->handle));
    KIT_OWN(pass->kit, RENDER_PASS, pass->handle);
}

void pass_create_object(struct pass *pass)
{
    struct attachments list = {0};
    list_attachments(pass, &list);
    create_render_pass(pass, &list);

    const VkExtent3D size = {pass->params.extent.width, pass->params.extent.height,
                             pass->rendering.layers};
    pass->framebuffer = kit_framebuffer(pass->kit, pass->handle, size, list.views, list.count);
}

void pass_cmd_begin_object(const struct pass *pass, VkCommandBuffer cmd, VkSubpassContents contents)
{
    const struct kit_render_pass described = {
        .handle = pass->handle,
        .framebuffer = pass->framebuffer,
        .rendering = pass->rendering,
        .clears =
            {[COLOR_A] = pass->rendering.colors[0].clear, [DEPTH] = pass->rendering.depth.clear},
        .clear_count = DEPTH + 1,
    };
    kit_cmd_begin_render_pass(cmd, &described, contents);
}
