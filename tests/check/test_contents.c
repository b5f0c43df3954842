/* Undefined pixels, discarded images, and the tile heap. */
#include "lab.h"

#include "by_address.comp.h"
#include "input.frag.h"

enum reader {
    BY_DISPATCH,
    BY_FRAGMENT,
    BY_BLENDING,
    BY_DEPTH_TEST,
    BY_STENCIL_TEST,
    BY_SAMPLING,
    BY_COPY,
    BY_BLIT,
    BY_LOAD,
};

/* The mended program draws over everything first; the faulty one misses the last column. */
static void cover(struct lab *lab)
{
    const VkExtent2D size = {LAB_SIZE, LAB_SIZE};
    const VkStencilOpState replace = {
        .passOp = VK_STENCIL_OP_REPLACE, .compareOp = VK_COMPARE_OP_ALWAYS, .writeMask = 0xff};
    kit_cmd_set_viewport(lab->cmd, size, (VkRect2D){.extent = {LAB_SIZE - lab->faulty, LAB_SIZE}});
    lab_draw(lab, ACCESS(.state = {.depth_test = VK_COMPARE_OP_ALWAYS,
                                   .depth_write = true,
                                   .stencil = &replace}));
    kit_cmd_set_viewport(lab->cmd, size, (VkRect2D){.extent = size});
}

static void read_in_pass(struct lab *lab, enum reader reader)
{
    const VkStencilOpState equal = {.compareOp = VK_COMPARE_OP_EQUAL, .compareMask = 0xff};
    if (reader == BY_DISPATCH) {
        kit_cmd_tile_barrier(lab->cmd);
        lab_dispatch_tile(lab, ACCESS(.operation = OP_LOAD));
    } else {
        lab_draw(lab,
                 ACCESS(.operation = reader == BY_FRAGMENT ? OP_LOAD : OP_PAINT,
                        .state = {.blend = {reader == BY_BLENDING ? &kit_blend_add : NULL},
                                  .depth_test = reader == BY_DEPTH_TEST ? VK_COMPARE_OP_LESS : 0,
                                  .stencil = reader == BY_STENCIL_TEST ? &equal : NULL}));
    }
}

static void read_undrawn(struct lab *lab)
{
    lab->pass.colors[0].load = lab->pass.depth.load = lab->pass.stencil.load =
        VK_ATTACHMENT_LOAD_OP_DONT_CARE;
    lab->pass.tile_shading = lab->variant <= BY_FRAGMENT;
    lab_begin(lab);
    cover(lab);
    read_in_pass(lab, lab->variant);
    lab_finish(lab);
}

static void blend_over_undrawn(struct lab *lab)
{
    lab->pass.colors[0].load = VK_ATTACHMENT_LOAD_OP_DONT_CARE;
    lab_begin(lab);
    lab_draw(lab, ACCESS(.amount = lab->faulty ? 0.5f : 1, .state.blend = {&kit_blend_over}));
    lab_finish(lab);
}

static void read_partly_cleared(struct lab *lab)
{
    const VkClearAttachment color = {.aspectMask = VK_IMAGE_ASPECT_COLOR_BIT};
    const VkClearRect rect = {{.extent = {LAB_SIZE, LAB_SIZE - lab->faulty}}, 0, 1};
    lab->pass.colors[0].load = VK_ATTACHMENT_LOAD_OP_DONT_CARE;
    lab_begin(lab);
    vkCmdClearAttachments(lab->cmd, 1, &color, 1, &rect);
    read_in_pass(lab, BY_DISPATCH);
    lab_finish(lab);
}

static void read_undrawn_input(struct lab *lab)
{
    lab->pass.tile_shading = false;
    VkRenderPass pass = lab_begin_input_pass(lab, lab->faulty ? VK_ATTACHMENT_LOAD_OP_DONT_CARE
                                                              : VK_ATTACHMENT_LOAD_OP_LOAD);
    lab_draw(lab, ACCESS(.shader = &input_frag,
                         .state = {.sets = {KIT_SET(lab->kit, KIT_INPUT_ATTACHMENT(lab->color))},
                                   .render_pass = pass,
                                   .color_count = 1}));
    vkCmdEndRenderPass(lab->cmd);
    lab_submit(lab);
}

static void read_after_pass(struct lab *lab, enum reader reader)
{
    if (reader == BY_SAMPLING) {
        lab_dispatch(lab, ACCESS(.operation = OP_FILTER));
    } else if (reader == BY_BLIT) {
        kit_cmd_blit(lab->cmd, lab->color, 0, lab->in_memory, 0);
    } else if (reader == BY_COPY) {
        lab_submit(lab);
        kit_read_image(lab->kit, lab->color);
    } else {
        lab->pass.colors[0] = (struct kit_attachment){.image = lab->color};
        lab_begin(lab);
        if (reader != BY_LOAD)
            read_in_pass(lab, reader);
        lab_end(lab);
    }
    lab_submit(lab);
}

/* The variant says whether the pixels go through a resolve. */
static void sample_undrawn(struct lab *lab)
{
    const struct kit_image_params multisampled = {
        .width = LAB_SIZE, .height = LAB_SIZE, .samples = 4};
    lab->pass = (struct kit_rendering){
        .colors = {{.image = lab->color, .load = VK_ATTACHMENT_LOAD_OP_DONT_CARE}}};
    if (lab->variant) {
        lab->pass.colors[0].image = kit_image(lab->kit, &multisampled);
        lab->pass.colors[0].resolve = lab->color;
    }
    lab_begin(lab);
    cover(lab);
    lab_end(lab);
    read_after_pass(lab, BY_SAMPLING);
}

static void run_empty_pass(struct lab *lab, VkAttachmentStoreOp store)
{
    lab->pass.colors[0].store = store;
    lab_begin(lab);
    lab_end(lab);
}

static void read_discarded(struct lab *lab)
{
    run_empty_pass(lab,
                   lab->faulty ? VK_ATTACHMENT_STORE_OP_DONT_CARE : VK_ATTACHMENT_STORE_OP_STORE);
    read_after_pass(lab, lab->variant);
}

enum writer {
    WITH_PASS,
    WITH_SHADER,
    WITH_CLEAR,
    WITH_BLIT,
    WITH_UPLOAD,
};

static void rewrite(struct lab *lab, enum writer writer)
{
    const VkImageSubresourceRange all = {VK_IMAGE_ASPECT_COLOR_BIT, 0, VK_REMAINING_MIP_LEVELS, 0,
                                         VK_REMAINING_ARRAY_LAYERS};
    if (writer == WITH_PASS) {
        run_empty_pass(lab, VK_ATTACHMENT_STORE_OP_STORE);
    } else if (writer == WITH_SHADER) {
        lab_dispatch(lab, ACCESS(.operation = OP_STORE));
    } else if (writer == WITH_CLEAR) {
        vkCmdClearColorImage(lab->cmd, lab->color->handle, VK_IMAGE_LAYOUT_GENERAL,
                             &(VkClearColorValue){0}, 1, &all);
    } else if (writer == WITH_BLIT) {
        kit_cmd_blit(lab->cmd, lab->in_memory, 0, lab->color, 0);
    } else {
        lab_submit(lab);
        kit_write_image(lab->kit, lab->color, (struct kit_subresource){0}, lab->words->data);
    }
    kit_cmd_barrier(lab->cmd);
}

static void forget_to_rewrite(struct lab *lab)
{
    run_empty_pass(lab, VK_ATTACHMENT_STORE_OP_DONT_CARE);
    if (!lab->faulty)
        rewrite(lab, lab->variant);
    read_after_pass(lab, BY_SAMPLING);
}

static void use_heap_buffer(struct lab *lab)
{
    const struct kit_buffer_params params = {
        .size_B = LAB_WORDS_B,
        .usage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_TRANSFER_SRC_BIT |
                 VK_BUFFER_USAGE_TRANSFER_DST_BIT | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT,
        .place.tile_heap = true,
    };
    lab->words = kit_buffer(lab->kit, &params);
}

static void bind(const struct lab *lab, VkDeviceMemory memory)
{
    kit_cmd_bind_tile_memory(lab->kit, lab->cmd, memory);
}

/* The fault leaves the last word unwritten. */
static void read_by_address(struct lab *lab)
{
    use_heap_buffer(lab);
    bind(lab, lab->words->memory);
    vkCmdFillBuffer(lab->cmd, lab->words->handle, 0, LAB_WORDS_B - (lab->faulty ? 4 : 0), 1);
    kit_cmd_barrier(lab->cmd);

    const struct kit_buffer *sums = kit_buffer_with(lab->kit, NULL, LAB_WORDS_B);
    const struct kit_pipeline *pipeline = kit_compute(
        lab->kit,
        &(struct kit_compute_params){.shader = &by_address_comp,
                                     .sets = {KIT_SET(lab->kit, KIT_STORAGE_BUFFER(sums))}});
    const VkDeviceAddress address = kit_buffer_address(lab->kit, lab->words);
    kit_cmd_bind(lab->cmd, pipeline);
    kit_cmd_push(lab->cmd, pipeline, &address, sizeof(address));
    vkCmdDispatch(lab->cmd, LAB_SIZE / 16, LAB_SIZE / 4, 1);
    lab_submit(lab);
}

enum loss {
    NEVER_WRITTEN,
    NEXT_BATCH,
    SMALLER_RANGE,
    NEXT_BATCH_THEN_COPY,
};

/* Rules H4 and H5. Binding less loses nothing until an action command runs. */
static void lose_buffer(struct lab *lab)
{
    use_heap_buffer(lab);
    bind(lab, lab->words->memory);
    if (lab->variant == NEXT_BATCH_THEN_COPY)
        vkCmdFillBuffer(lab->cmd, lab->words->handle, 0, VK_WHOLE_SIZE, 1);
    else if (lab->variant != NEVER_WRITTEN || !lab->faulty)
        lab_dispatch(lab, ACCESS(.operation = OP_WRITE_WORD));

    bind(lab, kit_tile_memory(lab->kit, LAB_WORDS_B / 2));
    if (lab->faulty && lab->variant == SMALLER_RANGE)
        vkCmdFillBuffer(lab->cmd, lab->results->handle, 0, 4, 0);
    else if (lab->faulty)
        lab_submit(lab);
    bind(lab, lab->words->memory);

    kit_cmd_barrier(lab->cmd);
    if (lab->variant == NEXT_BATCH_THEN_COPY)
        vkCmdCopyBuffer(lab->cmd, lab->words->handle, lab->results->handle, 1,
                        &(VkBufferCopy){.size = LAB_WORDS_B});
    else
        lab_dispatch(lab, ACCESS(.operation = OP_READ_WORD));
    lab_submit(lab);
}

/* The variant says whether an image's texels fill it, or else a query's result. */
static void fill_by_transfer(struct lab *lab)
{
    use_heap_buffer(lab);
    bind(lab, lab->words->memory);
    const VkBufferImageCopy texels = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                      .imageExtent = {2, 1, 1}};
    if (lab->variant) {
        vkCmdCopyImageToBuffer(lab->cmd, lab->color->handle, VK_IMAGE_LAYOUT_GENERAL,
                               lab->words->handle, 1, &texels);
    } else {
        VkQueryPool pool = kit_query_pool(lab->kit, VK_QUERY_TYPE_TIMESTAMP, 2, 0);
        vkCmdResetQueryPool(lab->cmd, pool, 0, 1);
        vkCmdWriteTimestamp(lab->cmd, VK_PIPELINE_STAGE_TRANSFER_BIT, pool, 0);
        vkCmdCopyQueryPoolResults(lab->cmd, pool, 0, 1, lab->words->handle, 0, 8,
                                  VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT);
    }
    kit_cmd_barrier(lab->cmd);
    vkCmdCopyBuffer(lab->cmd, lab->words->handle, lab->results->handle, 1,
                    &(VkBufferCopy){.size = 8 + lab->faulty});
    lab_submit(lab);
}

static void use_heap_attachment(struct lab *lab)
{
    lab->pass.colors[0].image = lab->color = lab_image(lab, VK_FORMAT_R8G8B8A8_UNORM, true);
    lab->subject = lab->color->view;
    kit_cmd_discard_image(lab->cmd, lab->color);
}

static void lose_image(struct lab *lab)
{
    use_heap_attachment(lab);
    bind(lab, lab->color->memory);
    run_empty_pass(lab, VK_ATTACHMENT_STORE_OP_STORE);
    if (lab->faulty)
        lab_submit(lab);
    bind(lab, lab->color->memory);
    read_after_pass(lab, lab->variant);
}

enum binding {
    NOTHING,
    A_TWIN, /* of the same size, with a buffer at the same place */
    NOTHING_FOR_A_FILL,
};

static void bind_wrong_memory(struct lab *lab)
{
    use_heap_buffer(lab);
    VkDeviceMemory twin = lab->words->memory;
    use_heap_buffer(lab);
    bind(lab, !lab->faulty ? lab->words->memory : lab->variant == A_TWIN ? twin : VK_NULL_HANDLE);
    if (lab->variant == NOTHING_FOR_A_FILL)
        vkCmdFillBuffer(lab->cmd, lab->words->handle, 0, VK_WHOLE_SIZE, 1);
    else
        lab_dispatch(lab, ACCESS(.operation = OP_WRITE_WORD));
    lab_submit(lab);
}

static void draw_to_unbound_attachment(struct lab *lab)
{
    use_heap_attachment(lab);
    bind(lab, lab->faulty ? VK_NULL_HANDLE : lab->color->memory);
    lab_begin(lab);
    lab_draw(lab, ACCESS(.operation = OP_PAINT));
    lab_finish(lab);
}

/* The variant says whether it is a render pass object. The fault is to leave the size out. */
static void query_for_another_size(struct lab *lab)
{
    bind(lab, kit_tile_memory(lab->kit, 4096));
    lab->pass.reserved_B = lab->faulty ? 0 : 4096;
    if (!lab->variant) {
        kit_tile_properties(lab->kit, &lab->pass);
        lab_begin(lab);
        return;
    }
    const struct kit_render_pass *pass = kit_render_pass(lab->kit, &lab->pass);
    VkTilePropertiesQCOM properties = {.sType = VK_STRUCTURE_TYPE_TILE_PROPERTIES_QCOM};
    KIT_CHECK(lab->kit->vkGetFramebufferTilePropertiesQCOM(lab->kit->device, pass->framebuffer,
                                                           &(uint32_t){1}, &properties));
    kit_cmd_begin_render_pass(lab->cmd, pass, VK_SUBPASS_CONTENTS_INLINE);
}

/* A program that asks nothing need declare nothing. */
static void query_without_size(struct lab *lab)
{
    bind(lab, kit_tile_memory(lab->kit, 4096));
    if (lab->faulty)
        kit_tile_properties(lab->kit, &lab->pass);
    lab_begin(lab);
}

#define UNDRAWN "warning [undefined-pixel]: "
#define DISCARDED "warning [undefined-image]: "
#define LOST "warning [lost-tile-memory]: "

int main(void)
{
    static const struct fault faults[] = {
        FAULT(read_undrawn, UNDRAWN "the shader reads", BY_DISPATCH),
        FAULT(read_undrawn, UNDRAWN "the shader reads", BY_FRAGMENT),
        FAULT(read_undrawn, UNDRAWN "blending reads", BY_BLENDING),
        FAULT(read_undrawn, UNDRAWN "the depth test reads", BY_DEPTH_TEST),
        FAULT(read_undrawn, UNDRAWN "the stencil test reads", BY_STENCIL_TEST),
        FAULT(blend_over_undrawn, UNDRAWN "blending reads"),
        FAULT(read_partly_cleared, ", 63). Compute shader"),
        FAULT(read_undrawn_input, UNDRAWN "the shader reads"),
        FAULT(sample_undrawn, "Pixel: (63, ", false),
        FAULT(sample_undrawn, "Pixel: (63, ", true),

        FAULT(read_discarded, DISCARDED "the shader reads", BY_SAMPLING),
        FAULT(read_discarded, DISCARDED "the shader reads", BY_DISPATCH),
        FAULT(read_discarded, DISCARDED "blending reads", BY_BLENDING),
        FAULT(read_discarded, DISCARDED "the command reads", BY_COPY),
        FAULT(read_discarded, DISCARDED "the command reads", BY_BLIT),
        FAULT(read_discarded, DISCARDED "the pass loads and keeps", BY_LOAD),
        FAULT(forget_to_rewrite, DISCARDED, WITH_PASS),
        FAULT(forget_to_rewrite, DISCARDED, WITH_SHADER),
        FAULT(forget_to_rewrite, DISCARDED, WITH_CLEAR),
        FAULT(forget_to_rewrite, DISCARDED, WITH_BLIT),
        FAULT(forget_to_rewrite, DISCARDED, WITH_UPLOAD),

        FAULT(lose_buffer, LOST "the shader reads a buffer", NEVER_WRITTEN),
        FAULT(lose_buffer, LOST "the shader reads a buffer", NEXT_BATCH),
        FAULT(lose_buffer, LOST "the shader reads a buffer", SMALLER_RANGE),
        FAULT(lose_buffer, LOST "the command reads a buffer", NEXT_BATCH_THEN_COPY),
        FAULT(read_by_address, LOST "the shader reads a buffer"),
        FAULT(fill_by_transfer, LOST, false),
        FAULT(fill_by_transfer, LOST, true),
        FAULT(lose_image, LOST "the shader reads an image", BY_SAMPLING),
        FAULT(lose_image, LOST "the pass loads and keeps", BY_LOAD),
        FAULT(bind_wrong_memory, "VUID-vkCmdDispatch-commandBuffer-10746", NOTHING),
        FAULT(bind_wrong_memory, "while another allocation is bound", A_TWIN),
        FAULT(bind_wrong_memory, "[unbound-tile-memory]", NOTHING_FOR_A_FILL),
        FAULT(draw_to_unbound_attachment, "VUID-vkCmdDraw-commandBuffer-10746"),

        FAULT(query_for_another_size, "queried for 0 bytes of tile memory, but 4096", false),
        FAULT(query_for_another_size, "[reserved-size]", true),
        FAULT(query_without_size, "[reserved-size]"),
        FAULT(query_for_another_size, "tileProperties", WITHOUT(tile_properties.tileProperties)),
    };
    return lab_run_faults(faults, KIT_COUNT(faults));
}
