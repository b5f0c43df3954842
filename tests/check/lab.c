#include "lab.h"

#include "access.comp.h"
#include "access.frag.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    RESULT_SLOTS = 4
};

static VKAPI_ATTR VkBool32 VKAPI_CALL
on_message(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
           const VkDebugUtilsMessengerCallbackDataEXT *message, void *data)
{
    struct lab *lab = data;
    const size_t length = strlen(lab->messages);
    (void)types;
    snprintf(lab->messages + length, sizeof(lab->messages) - length, "%s\n", message->pMessage);
    snprintf(lab->id, sizeof(lab->id), "%s", message->pMessageIdName);
    lab->severity = severity;
    lab->message_count++;
    return VK_FALSE;
}

const struct kit_image *lab_image(const struct lab *lab, VkFormat format, bool in_tile_heap)
{
    const bool is_color = kit_format_aspects(format) == VK_IMAGE_ASPECT_COLOR_BIT;
    const struct kit_image_params params = {
        .format = format,
        .width = LAB_SIZE,
        .height = LAB_SIZE,
        .usage = VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_SAMPLED_BIT |
                 VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT |
                 (is_color ? VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT
                           : VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT),
        .place.tile_heap = in_tile_heap,
    };
    return kit_image(lab->kit, &params);
}

static VkBool32 *feature_at(struct kit_features *features, size_t offset_B)
{
    return (VkBool32 *)((char *)features + offset_B);
}

static void leave_out(struct kit_features *features, void *offset_B)
{
    *feature_at(features, *(size_t *)offset_B) = VK_FALSE;
    /* Either of the two would allow a block. */
    if (*(size_t *)offset_B ==
        offsetof(struct kit_features, tile_shading.tileShadingPerTileDispatch))
        features->tile_shading.tileShadingPerTileDraw = VK_FALSE;
}

struct lab *lab_create(size_t missing_feature)
{
    struct lab *lab = calloc(1, sizeof(*lab));
    assert_non_null(lab);
    setenv("TILEPIPE_TILE_SIZE", "32x32", true);
    lab->kit = test_kit(&(struct kit_options){
        .extensions =
            (const char *[]){"VK_EXT_transform_feedback", "VK_QCOM_image_processing", NULL},
        .adjust_features = missing_feature ? leave_out : NULL,
        .adjust_features_data = &missing_feature,
        .on_message = on_message,
        .on_message_data = lab,
    });
    /* The kit would refuse to use it. */
    if (missing_feature)
        *feature_at(&lab->kit->features, missing_feature) = VK_TRUE;

    lab->color = lab_image(lab, VK_FORMAT_R8G8B8A8_UNORM, false);
    lab->counts = lab_image(lab, VK_FORMAT_R32_UINT, false);
    lab->depth_stencil = lab_image(lab, VK_FORMAT_D32_SFLOAT_S8_UINT, false);
    lab->in_memory = lab_image(lab, VK_FORMAT_R8G8B8A8_UNORM, false);
    lab->subject = lab->color->view;
    lab->words = kit_buffer_with(lab->kit, NULL, LAB_WORDS_B);
    lab->results = kit_buffer_with(lab->kit, NULL, (VkDeviceSize)RESULT_SLOTS * LAB_WORDS_B * 4);
    const struct kit_attachment depth_stencil = {.image = lab->depth_stencil,
                                                 .load = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                                 .clear.depthStencil.depth = 1.0f};
    lab->pass = (struct kit_rendering){
        .colors = {{.image = lab->color, .load = VK_ATTACHMENT_LOAD_OP_CLEAR},
                   {.image = lab->counts, .load = VK_ATTACHMENT_LOAD_OP_CLEAR}},
        .depth = depth_stencil,
        .stencil = depth_stencil,
        .tile_shading = true,
    };
    lab->cmd = kit_begin(lab->kit);
    return lab;
}

void lab_destroy(struct lab *lab)
{
    kit_destroy(lab->kit);
    free(lab);
}

void lab_expect(const struct lab *lab, const char *part)
{
    if (!strstr(lab->messages, part))
        fail_msg("\"%s\" is not among the findings:\n%s", part, lab->messages);
}

static void run_fault(void **state)
{
    const struct fault *fault = *state;
    for (int faulty = 0; faulty < 2; faulty++) {
        struct lab *lab = lab_create(faulty ? fault->missing_feature : 0);
        lab->faulty = faulty && !fault->missing_feature;
        lab->variant = fault->variant;
        fault->run(lab);
        if (faulty)
            lab_expect(lab, fault->expected);
        else
            assert_string_equal(lab->messages, "");
        lab_destroy(lab);
    }
}

int lab_run_faults(const struct fault *faults, size_t count)
{
    struct CMUnitTest *tests = calloc(count, sizeof(*tests));
    if (!tests)
        return 1;
    for (size_t i = 0; i < count; i++)
        tests[i] =
            (struct CMUnitTest){faults[i].name, run_fault, .initial_state = (void *)&faults[i]};
    const int failures = _cmocka_run_group_tests("faults", tests, count, NULL, NULL);
    free(tests);
    return failures != 0;
}

const struct kit_set *lab_set(const struct lab *lab)
{
    struct kit *kit = lab->kit;
    const struct kit_sampler_params linear = {.filter = VK_FILTER_LINEAR,
                                              .address = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE};
    const VkDescriptorType image = VK_DESCRIPTOR_TYPE_STORAGE_IMAGE;
    VkImageView stencil = kit_view(
        kit, lab->depth_stencil, &(struct kit_view_params){.aspects = VK_IMAGE_ASPECT_STENCIL_BIT});
    const struct kit_binding bindings[] = {
        {image, .view = lab->subject},
        KIT_STORAGE_IMAGE(lab->counts),
        {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, .view = lab->subject,
         .sampler = kit_sampler(kit, &linear)},
        {image, .view = stencil},
        KIT_STORAGE_IMAGE(lab->in_memory),
        KIT_STORAGE_BUFFER(lab->words),
        {image, .view = lab->subject},
        {image, .same_binding = true, .view = lab->subject},
        KIT_STORAGE_BUFFER(lab->results),
    };
    return kit_set(kit, bindings, KIT_COUNT(bindings));
}

static void bind(struct lab *lab, const struct kit_pipeline *pipeline, struct access access)
{
    const struct {
        int32_t shift[2];
        float amount;
        uint32_t slot;
    } parameters = {{access.shift_x, 0}, access.amount, lab->dispatch_count % RESULT_SLOTS};
    kit_cmd_bind(lab->cmd, pipeline);
    kit_cmd_push(lab->cmd, pipeline, &parameters, sizeof(parameters));
}

struct kit_pipeline *lab_bind_compute(struct lab *lab, struct access access)
{
    const struct kit_compute_params params = {
        .shader = access.shader ? access.shader : &access_comp_tile,
        .sets = {lab_set(lab)},
        .constants = KIT_CONSTANTS((uint32_t)access.operation),
    };
    struct kit_pipeline *pipeline = kit_compute(lab->kit, &params);
    lab->dispatch_count++;
    bind(lab, pipeline, access);
    return pipeline;
}

void lab_bind_graphics(struct lab *lab, struct access access)
{
    const bool uses_tile = lab->pass.tile_shading && access.operation != OP_PAINT;
    struct kit_graphics_params params = access.state;
    params.fragment = access.shader ? access.shader
                      : uses_tile   ? &access_frag_tile
                                    : &access_frag_plain;
    params.sets[0] = params.sets[0] ? params.sets[0] : lab_set(lab);
    params.constants = (struct kit_constants){&access.operation, 1};
    params.rendering = params.rendering || params.render_pass ? params.rendering : &lab->pass;
    bind(lab, kit_graphics(lab->kit, &params), access);
}

void lab_draw(struct lab *lab, struct access access)
{
    lab_bind_graphics(lab, access);
    vkCmdDraw(lab->cmd, 3, 1, 0, 0);
}

void lab_dispatch_tile(struct lab *lab, struct access access)
{
    lab_bind_compute(lab, access);
    kit_cmd_begin_per_tile(lab->kit, lab->cmd);
    kit_cmd_dispatch_tile(lab->kit, lab->cmd);
    kit_cmd_end_per_tile(lab->kit, lab->cmd);
}

void lab_dispatch(struct lab *lab, struct access access)
{
    access.shader = access.shader ? access.shader : &access_comp_plain;
    lab_bind_compute(lab, access);
    vkCmdDispatch(lab->cmd, LAB_SIZE / 8, LAB_SIZE / 8, 1);
    kit_cmd_barrier(lab->cmd);
}

void lab_begin(struct lab *lab)
{
    kit_cmd_begin_rendering(lab->cmd, &lab->pass);
}

VkRenderPass lab_begin_object(struct lab *lab, const VkRenderPassCreateInfo *info,
                              uint32_t view_count, const VkImageView *views)
{
    struct kit_render_pass pass = {
        .rendering = {.extent = {LAB_SIZE, LAB_SIZE}, .area.extent = {LAB_SIZE, LAB_SIZE}}};
    KIT_CHECK(vkCreateRenderPass(lab->kit->device, info, NULL, &pass.handle));
    KIT_OWN(lab->kit, RENDER_PASS, pass.handle);
    pass.framebuffer = kit_framebuffer(lab->kit, pass.handle, (VkExtent3D){LAB_SIZE, LAB_SIZE, 1},
                                       views, view_count);
    kit_cmd_begin_render_pass(lab->cmd, &pass, VK_SUBPASS_CONTENTS_INLINE);
    return pass.handle;
}

VkRenderPass lab_begin_input_pass(struct lab *lab, VkAttachmentLoadOp input_load)
{
    const VkImageLayout general = VK_IMAGE_LAYOUT_GENERAL;
    const VkAttachmentDescription attachments[] = {
        {0, lab->color->format, VK_SAMPLE_COUNT_1_BIT, input_load, .initialLayout = general,
         .finalLayout = general},
        {0, lab->in_memory->format, VK_SAMPLE_COUNT_1_BIT, .initialLayout = general,
         .finalLayout = general},
    };
    const VkSubpassDescription subpass = {
        .inputAttachmentCount = 1,
        .pInputAttachments = &(VkAttachmentReference){0, general},
        .colorAttachmentCount = 1,
        .pColorAttachments = &(VkAttachmentReference){1, general},
    };
    const VkRenderPassTileShadingCreateInfoQCOM shading = LAB_SHADING(ENABLED, 0);
    const VkRenderPassCreateInfo info = {VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                                         lab->pass.tile_shading ? &shading : NULL,
                                         0,
                                         2,
                                         attachments,
                                         1,
                                         .pSubpasses = &subpass};
    return lab_begin_object(lab, &info, 2,
                            (const VkImageView[]){lab->color->view, lab->in_memory->view});
}

void lab_end(struct lab *lab)
{
    vkCmdEndRendering(lab->cmd);
    kit_cmd_barrier(lab->cmd);
}

void lab_submit(struct lab *lab)
{
    kit_run(lab->kit, lab->cmd);
    lab->cmd = kit_begin(lab->kit);
}

void lab_finish(struct lab *lab)
{
    lab_end(lab);
    lab_submit(lab);
}

void lab_barrier_unless_faulty(const struct lab *lab)
{
    if (!lab->faulty)
        kit_cmd_tile_barrier(lab->cmd);
}
