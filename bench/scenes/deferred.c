#include "scene.h"

#include "gbuffer.frag.h"
#include "lights.frag.h"
#include "spheres.vert.h"

enum {
    GBUFFER_COUNT = 3,
    DEPTH = GBUFFER_COUNT,
    PICTURE,
    ATTACHMENT_COUNT,
    LIGHTS = 32
};

static struct kit_render_pass create_pass(struct kit *kit, const struct kit_image *const *images)
{
    VkAttachmentDescription attachments[ATTACHMENT_COUNT];
    VkAttachmentReference references[ATTACHMENT_COUNT];
    VkImageView views[ATTACHMENT_COUNT];
    for (uint32_t i = 0; i < ATTACHMENT_COUNT; i++) {
        attachments[i] = (VkAttachmentDescription){
            .format = images[i]->format,
            .samples = VK_SAMPLE_COUNT_1_BIT,
            .loadOp = i == PICTURE ? VK_ATTACHMENT_LOAD_OP_DONT_CARE : VK_ATTACHMENT_LOAD_OP_CLEAR,
            .storeOp =
                i == PICTURE ? VK_ATTACHMENT_STORE_OP_STORE : VK_ATTACHMENT_STORE_OP_DONT_CARE,
            .finalLayout = VK_IMAGE_LAYOUT_GENERAL,
        };
        references[i] = (VkAttachmentReference){i, VK_IMAGE_LAYOUT_GENERAL};
        views[i] = images[i]->view;
    }
    const VkSubpassDescription subpasses[] = {
        {.colorAttachmentCount = GBUFFER_COUNT,
         .pColorAttachments = references,
         .pDepthStencilAttachment = &references[DEPTH]},
        {.inputAttachmentCount = GBUFFER_COUNT,
         .pInputAttachments = references,
         .colorAttachmentCount = 1,
         .pColorAttachments = &references[PICTURE]},
    };
    const VkSubpassDependency dependency = {
        .dstSubpass = 1,
        .srcStageMask = VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
        .dstStageMask = VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT,
        .srcAccessMask = VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_INPUT_ATTACHMENT_READ_BIT,
        .dependencyFlags = VK_DEPENDENCY_BY_REGION_BIT,
    };
    const VkRenderPassCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
        .attachmentCount = ATTACHMENT_COUNT,
        .pAttachments = attachments,
        .subpassCount = KIT_COUNT(subpasses),
        .pSubpasses = subpasses,
        .dependencyCount = 1,
        .pDependencies = &dependency,
    };

    const VkExtent2D size = {BENCH_WIDTH, BENCH_HEIGHT};
    struct kit_render_pass pass = {.rendering = {.extent = size, .area.extent = size},
                                   .clears[DEPTH].depthStencil.depth = 1,
                                   .clear_count = ATTACHMENT_COUNT};
    KIT_CHECK(vkCreateRenderPass(kit->device, &info, NULL, &pass.handle));
    KIT_OWN(kit, RENDER_PASS, pass.handle);
    pass.framebuffer = kit_framebuffer(kit, pass.handle, (VkExtent3D){size.width, size.height, 1},
                                       views, ATTACHMENT_COUNT);
    return pass;
}

static const struct kit_buffer *create_lights(struct kit *kit)
{
    float lights[LIGHTS][8];
    for (uint32_t i = 0, seed = 0; i < LIGHTS; i++) {
        lights[i][0] = kit_random(&seed, -10, 10);
        lights[i][1] = kit_random(&seed, -6, 6);
        lights[i][2] = kit_random(&seed, 7, 8.5f);
        for (int j = 3; j < 8; j++)
            lights[i][j] = kit_random(&seed, 0.2f, 1.5f);
    }
    return kit_buffer_with(kit, lights, sizeof(lights));
}

static struct bench_output record(struct kit *kit, VkCommandBuffer cmd)
{
    const struct kit_image *images[ATTACHMENT_COUNT] = {
        [DEPTH] = bench_depth(kit, VK_SAMPLE_COUNT_1_BIT).image,
        [PICTURE] = bench_attachment(kit, VK_FORMAT_R8G8B8A8_UNORM).image};
    for (uint32_t i = 0; i < GBUFFER_COUNT; i++) {
        images[i] = kit_image(
            kit, &(struct kit_image_params){.format = i ? VK_FORMAT_R16G16B16A16_SFLOAT
                                                        : VK_FORMAT_R8G8B8A8_UNORM,
                                            .width = BENCH_WIDTH,
                                            .height = BENCH_HEIGHT,
                                            .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT |
                                                     VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT |
                                                     VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT});
    }
    const struct kit_render_pass pass = create_pass(kit, images);
    const struct kit_graphics_params surfaces = {
        .vertex = &spheres_vert,
        .fragment = &gbuffer_frag,
        .sets = {KIT_SET(kit, bench_texture(kit, VK_FORMAT_R8G8B8A8_UNORM))},
        .render_pass = pass.handle,
        .color_count = GBUFFER_COUNT,
        .cull = VK_CULL_MODE_BACK_BIT,
        .depth_test = VK_COMPARE_OP_LESS,
        .depth_write = true,
    };
    const struct kit_graphics_params lighting = {
        .fragment = &lights_frag,
        .sets = {KIT_SET(kit, KIT_INPUT_ATTACHMENT(images[0]), KIT_INPUT_ATTACHMENT(images[1]),
                         KIT_INPUT_ATTACHMENT(images[2]), KIT_UNIFORM_BUFFER(create_lights(kit)))},
        .render_pass = pass.handle,
        .subpass = 1,
        .color_count = 1,
    };

    kit_cmd_begin_render_pass(cmd, &pass, VK_SUBPASS_CONTENTS_INLINE);
    kit_cmd_bind(cmd, kit_graphics(kit, &surfaces));
    bench_bind_spheres(kit, cmd);
    vkCmdDrawIndexed(cmd, BENCH_SPHERE_INDICES, BENCH_SPHERE_COUNT, 0, 0, 0);
    vkCmdNextSubpass(cmd, VK_SUBPASS_CONTENTS_INLINE);
    kit_cmd_bind(cmd, kit_graphics(kit, &lighting));
    vkCmdDraw(cmd, 3, 1, 0, 0);
    vkCmdEndRenderPass(cmd);
    return (struct bench_output){.image = images[PICTURE]};
}

const struct bench_scene bench_deferred = {
    .name = "deferred",
    .summary = "a G-buffer of spheres, then 32 lights, in two subpasses",
    .record = record,
    /* Edges, and the rounding of half floats. */
    .tolerance = 8,
    .outlier_share = 0.01,
};
