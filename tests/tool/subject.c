/* Small programs for the command to run, whose counts can be worked out by hand.
 *
 * Usage: subject SCENE [LABEL] */
#include "presenting.h"
#include "seam.h"

#include "count.comp.h"
#include "keep_count.frag.h"
#include "paint.frag.h"
#include "show_count.frag.h"

#include <signal.h>
#include <string.h>
#include <unistd.h>

enum {
    WIDTH = 200,
    HEIGHT = 100,
};

static const float blue[4] = {0.2f, 0.4f, 0.6f, 1};
static const VkRect2D everywhere = {{0, 0}, {WIDTH, HEIGHT}};
static const char *label = "patch";

static const struct kit_image *target(struct kit *kit, struct kit_image_params params)
{
    params.width = WIDTH;
    params.height = HEIGHT;
    return kit_image(kit, &params);
}

static const struct kit_image *black_target(struct kit *kit)
{
    static const uint32_t black[HEIGHT][WIDTH];
    return target(kit, (struct kit_image_params){.data = black});
}

static const struct kit_pipeline *painter(struct kit *kit, struct kit_graphics_params params)
{
    params.fragment = params.fragment ? params.fragment : &paint_frag_plain;
    return kit_graphics(kit, &params);
}

static void paint(VkCommandBuffer cmd, const struct kit_pipeline *pipeline, VkRect2D where,
                  uint32_t times)
{
    kit_cmd_bind(cmd, pipeline);
    kit_cmd_push(cmd, pipeline, blue, sizeof(blue));
    vkCmdSetScissor(cmd, 0, 1, &where);
    vkCmdDraw(cmd, 3, times, 0, 0);
}

static void paint_pass(struct kit *kit, VkCommandBuffer cmd, const struct kit_rendering *pass,
                       struct kit_graphics_params params, VkRect2D where)
{
    params.rendering = pass;
    kit_cmd_begin_rendering(cmd, pass);
    paint(cmd, painter(kit, params), where, 1);
    vkCmdEndRendering(cmd);
    kit_cmd_barrier(cmd);
}

/* A background, then a patch added to it in a labelled pass. */
static VkCommandBuffer record_frame(struct kit *kit)
{
    const struct kit_image *color = black_target(kit);
    const struct kit_rendering background = {
        .colors = {{.image = color}},
        .depth = {target(kit, (struct kit_image_params){.format = VK_FORMAT_D16_UNORM}),
                  .load = VK_ATTACHMENT_LOAD_OP_CLEAR, .store = VK_ATTACHMENT_STORE_OP_DONT_CARE},
    };
    VkCommandBuffer cmd = kit_begin(kit);
    KIT_NAME(kit, COMMAND_BUFFER, cmd, label);
    paint_pass(kit, cmd, &background, (struct kit_graphics_params){0}, everywhere);
    kit_cmd_begin_label(kit, cmd, label);
    paint_pass(kit, cmd, &(struct kit_rendering){.colors = {{.image = color}}},
               (struct kit_graphics_params){.blend = {&kit_blend_add}},
               (VkRect2D){{10, 20}, {50, 30}});
    kit_cmd_end_label(kit, cmd);
    kit_end(cmd);
    return cmd;
}

static void run_frames(struct kit *kit, uint32_t count)
{
    VkCommandBuffer cmd = record_frame(kit);
    for (uint32_t i = 0; i < count; i++)
        kit_submit(kit, 0, &cmd, 1);
}

static void frames(struct kit *kit)
{
    run_frames(kit, 12);
}

static void marathon(struct kit *kit)
{
    run_frames(kit, 400);
}

static void crash(struct kit *kit)
{
    run_frames(kit, 2);
    raise(SIGKILL);
}

static void endless(struct kit *kit)
{
    run_frames(kit, 4);
    for (;;)
        pause();
}

/* Three frames of two submits each. */
static void present(struct kit *kit)
{
    VkSurfaceKHR surface = test_headless_surface(kit);
    struct kit_swapchain swapchain = test_swapchain(
        kit, (struct kit_swapchain_params){.surface = surface, .extent = {WIDTH, HEIGHT}});
    for (uint32_t i = 0; i < 3; i++) {
        run_frames(kit, 2);
        KIT_CHECK(test_present_pattern(kit, &swapchain, i));
    }
    vkDestroySwapchainKHR(kit->device, swapchain.handle, NULL);
    vkDestroySurfaceKHR(kit->instance, surface, NULL);
}

/* Labelled passes that each load an attachment, and need it or not. */
static void loads(struct kit *kit)
{
    const VkPipelineColorBlendAttachmentState red_only = {.colorWriteMask = 1};
    const VkRect2D all_but_a_column = {{1, 0}, {WIDTH - 1, HEIGHT}};
    const struct {
        const char *name;
        struct kit_graphics_params params;
        VkRect2D where;
    } cases[] = {
        {"opaque", {0}, everywhere},
        {"partial", {0}, all_but_a_column},
        {"blended", {.blend = {&kit_blend_over}}, everywhere},
        {"masked", {.blend = {&red_only}}, everywhere},
        {"discarding", {.fragment = &paint_frag_holed}, everywhere},
        {"depth-tested", {.depth_test = VK_COMPARE_OP_LESS}, everywhere},
    };
    struct kit_rendering pass = {
        .depth = {target(kit, (struct kit_image_params){.format = VK_FORMAT_D16_UNORM}),
                  .load = VK_ATTACHMENT_LOAD_OP_CLEAR},
    };
    VkCommandBuffer cmd = kit_begin(kit);
    for (size_t i = 0; i < KIT_COUNT(cases); i++) {
        pass.colors[0].image = black_target(kit);
        kit_cmd_begin_label(kit, cmd, cases[i].name);
        paint_pass(kit, cmd, &pass, cases[i].params, cases[i].where);
        kit_cmd_end_label(kit, cmd);
    }

    pass.colors[0].image = black_target(kit);
    kit_cmd_begin_label(kit, cmd, "cleared");
    kit_cmd_begin_rendering(cmd, &pass);
    vkCmdClearAttachments(cmd, 1, &(VkClearAttachment){.aspectMask = VK_IMAGE_ASPECT_COLOR_BIT}, 1,
                          &(VkClearRect){everywhere, 0, 1});
    vkCmdEndRendering(cmd);
    kit_cmd_end_label(kit, cmd);
    kit_run(kit, cmd);
}

/* Five coats of paint, then 2000 triangles of one pixel. */
static void heavy(struct kit *kit)
{
    const struct kit_rendering pass = {
        .colors = {{black_target(kit), .load = VK_ATTACHMENT_LOAD_OP_CLEAR}}};
    const struct kit_pipeline *pipeline =
        painter(kit, (struct kit_graphics_params){.rendering = &pass});
    VkCommandBuffer cmd = kit_begin(kit);
    for (uint32_t i = 0; i < 2; i++) {
        kit_cmd_begin_rendering(cmd, &pass);
        paint(cmd, pipeline, i ? (VkRect2D){{17, 3}, {1, 1}} : everywhere, i ? 2000 : 5);
        vkCmdEndRendering(cmd);
        kit_cmd_barrier(cmd);
    }
    kit_run(kit, cmd);
}

static VkRenderPass two_subpasses(struct kit *kit, VkDependencyFlags flags)
{
    const VkAttachmentDescription attachment = {
        .format = VK_FORMAT_R8G8B8A8_UNORM,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
        .finalLayout = VK_IMAGE_LAYOUT_GENERAL,
    };
    const VkSubpassDescription subpass = {
        .colorAttachmentCount = 1,
        .pColorAttachments = &(VkAttachmentReference){0, VK_IMAGE_LAYOUT_GENERAL},
    };
    const VkPipelineStageFlags stage = VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT;
    const VkAccessFlags access = VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT;
    const VkRenderPassCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
        .attachmentCount = 1,
        .pAttachments = &attachment,
        .subpassCount = 2,
        .pSubpasses = (VkSubpassDescription[]){subpass, subpass},
        .dependencyCount = 1,
        .pDependencies = &(VkSubpassDependency){0, 1, stage, stage, access, access, flags},
    };
    VkRenderPass pass;
    KIT_CHECK(vkCreateRenderPass(kit->device, &info, NULL, &pass));
    KIT_OWN(kit, RENDER_PASS, pass);
    KIT_NAME(kit, RENDER_PASS, pass, flags ? "by region" : "global");
    return pass;
}

static void subpasses(struct kit *kit)
{
    VkCommandBuffer cmd = kit_begin(kit);
    for (uint32_t i = 0; i < 2; i++) {
        struct kit_render_pass pass = {
            .handle = two_subpasses(kit, i ? 0 : VK_DEPENDENCY_BY_REGION_BIT),
            .rendering = {.colors = {{.image = black_target(kit)}},
                          .extent = everywhere.extent,
                          .area = everywhere},
            .clear_count = 1,
        };
        pass.framebuffer = kit_framebuffer(kit, pass.handle, (VkExtent3D){WIDTH, HEIGHT, 1},
                                           &pass.rendering.colors[0].image->view, 1);
        kit_cmd_begin_render_pass(cmd, &pass, VK_SUBPASS_CONTENTS_INLINE);
        vkCmdNextSubpass(cmd, VK_SUBPASS_CONTENTS_INLINE);
        vkCmdEndRenderPass(cmd);
    }
    kit_run(kit, cmd);
}

/* Two views of four samples, resolved, in a render area off the grid. Then an apron. */
static void shapes(struct kit *kit)
{
    const struct kit_rendering views = {
        .colors = {{target(kit, (struct kit_image_params){.layers = 2, .samples = 4}),
                    .load = VK_ATTACHMENT_LOAD_OP_CLEAR,
                    .resolve = target(kit, (struct kit_image_params){.layers = 2})}},
        .area = {{24, 9}, {101, 60}},
        .view_mask = 3,
    };
    const struct kit_rendering apron = {
        .colors = {{.image = black_target(kit)}}, .tile_shading = true, .apron = {4, 2}};
    VkDeviceMemory reserved = kit_tile_memory(kit, 1 << 20);
    VkCommandBuffer cmd = kit_begin(kit);
    paint_pass(kit, cmd, &views, (struct kit_graphics_params){0}, (VkRect2D){{24, 9}, {50, 60}});
    kit_cmd_bind_tile_memory(kit, cmd, reserved);
    paint_pass(kit, cmd, &apron, (struct kit_graphics_params){0}, everywhere);
    kit_run(kit, cmd);
}

static void run_empty_pass(struct kit *kit, const struct kit_rendering *pass)
{
    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_begin_rendering(cmd, pass);
    vkCmdEndRendering(cmd);
    kit_run(kit, cmd);
}

static void formats(struct kit *kit)
{
    static const VkFormat list[] = {
        VK_FORMAT_B8G8R8A8_SRGB,       VK_FORMAT_A2B10G10R10_UNORM_PACK32,
        VK_FORMAT_R16G16B16A16_SFLOAT, VK_FORMAT_B10G11R11_UFLOAT_PACK32,
        VK_FORMAT_R32G32B32A32_SFLOAT, VK_FORMAT_R8_UNORM,
    };
    struct kit_rendering pass = {0};
    for (size_t i = 0; i < KIT_COUNT(list); i++) {
        pass.colors[i] = (struct kit_attachment){
            target(kit, (struct kit_image_params){.format = list[i]}),
            .load = VK_ATTACHMENT_LOAD_OP_CLEAR, .clear.color.float32 = {0.25f, 0.5f, 0.75f, 1}};
    }
    run_empty_pass(kit, &pass);
}

/* Each tile adds one to the first descriptor of the draw's set, and is then drawn. */
static void draw_counted_tiles(struct kit *kit, struct kit_graphics_params params)
{
    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_begin_label(kit, cmd, label);
    kit_cmd_begin_rendering(cmd, params.rendering);
    kit_cmd_begin_per_tile(kit, cmd);
    kit_cmd_bind(
        cmd, kit_compute(kit, &(struct kit_compute_params){&count_comp, .sets = {params.sets[0]}}));
    vkCmdDispatch(cmd, 1, 1, 1);
    kit_cmd_tile_barrier(cmd);
    const struct kit_pipeline *pipeline = painter(kit, params);
    KIT_NAME(kit, PIPELINE, pipeline->handle, "counted");
    paint(cmd, pipeline, everywhere, 1);
    kit_cmd_end_per_tile(kit, cmd);
    vkCmdEndRendering(cmd);
    kit_cmd_end_label(kit, cmd);
    kit_run(kit, cmd);
}

/* After two innocent passes, one that paints each tile with its place in the order. */
static void order(struct kit *kit)
{
    run_frames(kit, 1);
    const struct kit_set *counter = KIT_SET(kit, KIT_STORAGE_BUFFER(kit_buffer_with(kit, NULL, 4)));
    const struct kit_rendering pass = {.colors = {{.image = black_target(kit)}},
                                       .tile_shading = true};
    KIT_NAME(kit, IMAGE, pass.colors[0].image->handle, label);
    draw_counted_tiles(kit, (struct kit_graphics_params){.fragment = &show_count_frag,
                                                         .sets = {counter},
                                                         .rendering = &pass});
}

/* The same, where no stored attachment shows it. The label says where it goes. */
static void hidden_order(struct kit *kit)
{
    const uint32_t place = strstr(label, "image") ? 1 : strstr(label, "buffer") ? 2 : 0;
    const struct kit_image_params image = {VK_FORMAT_R32_UINT, WIDTH,
                                           strstr(label, "small") ? 8 : HEIGHT, .layers = 2,
                                           .usage = VK_IMAGE_USAGE_STORAGE_BIT};
    const struct kit_set *set = KIT_SET(kit, KIT_STORAGE_BUFFER(kit_buffer_with(kit, NULL, 4)),
                                        KIT_STORAGE_IMAGE(kit_image(kit, &image)),
                                        KIT_STORAGE_BUFFER(kit_buffer_with(kit, NULL, 2000)));
    const struct kit_rendering pass = {
        .colors = {{black_target(kit), .store = VK_ATTACHMENT_STORE_OP_DONT_CARE}},
        .tile_shading = true};
    KIT_NAME(kit, IMAGE, pass.colors[0].image->handle, "the image");
    KIT_NAME(kit, IMAGE_VIEW, pass.colors[0].image->view, "the view");
    draw_counted_tiles(kit, (struct kit_graphics_params){.fragment = &keep_count_frag,
                                                         .sets = {set},
                                                         .constants = {&place, 1},
                                                         .rendering = &pass});
}

static void unrepeatable(struct kit *kit)
{
    const struct kit_rendering pass = {
        .colors = {{target(kit, (struct kit_image_params){.format = VK_FORMAT_R32_UINT}),
                    .load = VK_ATTACHMENT_LOAD_OP_CLEAR,
                    .clear.color.uint32 = {(uint32_t)getpid()}}}};
    run_empty_pass(kit, &pass);
}

static void fault(struct kit *kit)
{
    run_frames(kit, 1);
    for (uint32_t i = 0; i < 3; i++)
        seam_draw(kit, (VkExtent2D){WIDTH, 16}, SEAM_BROKEN_APRON);
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(struct kit *kit);
    } scenes[] = {
        {"frames", frames},   {"marathon", marathon},
        {"crash", crash},     {"endless", endless},
        {"present", present}, {"loads", loads},
        {"heavy", heavy},     {"subpasses", subpasses},
        {"shapes", shapes},   {"formats", formats},
        {"order", order},     {"unrepeatable", unrepeatable},
        {"fault", fault},     {"hidden-order", hidden_order},
    };
    label = argc > 2 ? argv[2] : label;
    for (size_t i = 0; argc > 1 && i < KIT_COUNT(scenes); i++) {
        if (strcmp(argv[1], scenes[i].name) != 0)
            continue;
        struct kit *kit = kit_create(&(struct kit_options){
            .instance_extensions =
                (const char *[]){"VK_KHR_surface", "VK_EXT_headless_surface", NULL},
            .extensions = (const char *[]){"VK_KHR_swapchain", NULL},
        });
        scenes[i].run(kit);
        kit_destroy(kit);
        return 0;
    }
    kit_fail("Usage: subject SCENE [LABEL]");
}
