/* What shipped applications do against the specification. Q2's rate case is in blocks.c. */
#include "../support/visits.h"
#include "cases.h"

#include <string.h>

#include "paint.frag.h"
#include "visit.comp.h"

enum launcher {
    WITH_INFO,
    WITHOUT_INFO,
    PLAIN_DISPATCH
};

static const struct visiting_quirk {
    const char *name;
    const struct kit_shader *shader;
    enum launcher launcher;
} visiting_quirks[] = {
    {"Q1.null_info", &visit_comp_rate, WITHOUT_INFO},
    {"Q2.local_size_without_rate", &visit_comp_groups, WITH_INFO},
    {"Q2.rate_under_plain_dispatch", &visit_comp_rate, PLAIN_DISPATCH},
    {"Q3.subgroup_spans_8x8", &visit_comp_subgroup, PLAIN_DISPATCH},
    {"Q5.qualified_buffer", &visit_comp_qualified_buffer, PLAIN_DISPATCH},
    {"Q12.built_ins_without_capability", &visit_comp_no_capability, PLAIN_DISPATCH},
    {"Q12.rate_without_capability", &visit_comp_rate_no_capability, WITH_INFO},
};

static void visit_quirkily(struct kit *kit, const void *params)
{
    const struct visiting_quirk *quirk = &visiting_quirks[varied_option(params)];
    struct pass *pass = varied_pass(kit, params);
    const struct visits visits = visits_create(pass);
    const struct constants constants = pass_constants(pass, 1);
    VkCommandBuffer cmd = pass_start(pass);
    kit_cmd_begin_per_tile(kit, cmd);
    cmd_use(cmd, device_compute(kit, quirk->shader, BINDINGS(KIT_STORAGE_BUFFER(visits.buffer))),
            &constants);
    if (quirk->launcher == PLAIN_DISPATCH)
        vkCmdDispatch(cmd, 1, 1, 1);
    else if (quirk->launcher == WITHOUT_INFO)
        kit->vkCmdDispatchTileQCOM(cmd, NULL);
    else
        kit_cmd_dispatch_tile(kit, cmd);
    kit_cmd_end_per_tile(kit, cmd);
    pass_finish(pass, cmd);

    pass_expect(pass, COLOR_A, &pass->targets[COLOR_A].before);
    /* How often that shader runs is left open. */
    if (quirk->shader == &visit_comp_rate && quirk->launcher == PLAIN_DISPATCH)
        return;
    const struct tiles tiles = pass_tiles(pass, 0);
    expect_visits(&visits, &tiles, 1, 1);
}

static const char *const unsuffixed_names[] = {"vkCmdSetRenderingAttachmentLocations",
                                               "vkCmdSetRenderingInputAttachmentIndices"};

static void unsuffixed_commands_work(struct kit *kit, const void *params)
{
    PFN_vkVoidFunction locations = vkGetDeviceProcAddr(kit->device, unsuffixed_names[0]);
    PFN_vkVoidFunction indices = vkGetDeviceProcAddr(kit->device, unsuffixed_names[1]);
    EXPECT(locations && indices, "the commands are not found without their suffix");
    kit->vkCmdSetRenderingAttachmentLocationsKHR =
        (PFN_vkCmdSetRenderingAttachmentLocationsKHR)locations;
    kit->vkCmdSetRenderingInputAttachmentIndicesKHR =
        (PFN_vkCmdSetRenderingInputAttachmentIndicesKHR)indices;
    scene_run(kit, params);
}

static VkPhysicalDevice find_twin(const struct kit *kit, VkInstance instance)
{
    VkPhysicalDevice devices[16];
    uint32_t count = KIT_COUNT(devices);
    KIT_CHECK(vkEnumeratePhysicalDevices(instance, &count, devices));
    for (uint32_t i = 0; i < count; i++) {
        VkPhysicalDeviceProperties properties;
        vkGetPhysicalDeviceProperties(devices[i], &properties);
        if (properties.vendorID == kit->properties.core.vendorID &&
            strncmp(properties.deviceName, "tilepipe", strlen("tilepipe")) == 0)
            return devices[i];
    }
    kit_fail("A second instance lacks the device.");
}

static void unsuffixed_under_api_1_2(struct kit *kit, const void *params)
{
    (void)params;
    const VkApplicationInfo application = {VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                           .apiVersion = VK_API_VERSION_1_2};
    VkInstance instance;
    KIT_CHECK(vkCreateInstance(&(VkInstanceCreateInfo){VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                                       .pApplicationInfo = &application},
                               NULL, &instance));
    const VkDeviceCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
        .queueCreateInfoCount = 1,
        .pQueueCreateInfos =
            &(VkDeviceQueueCreateInfo){VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueCount = 1,
                                       .pQueuePriorities = &(float){1}},
        .enabledExtensionCount = 2,
        .ppEnabledExtensionNames =
            (const char *[]){VK_KHR_DYNAMIC_RENDERING_EXTENSION_NAME,
                             VK_KHR_DYNAMIC_RENDERING_LOCAL_READ_EXTENSION_NAME},
    };
    VkDevice device;
    KIT_CHECK(vkCreateDevice(find_twin(kit, instance), &info, NULL, &device));
    const bool found = vkGetDeviceProcAddr(device, unsuffixed_names[0]) &&
                       vkGetDeviceProcAddr(device, unsuffixed_names[1]);
    vkDestroyDevice(device, NULL);
    vkDestroyInstance(instance, NULL);
    EXPECT(found, "the commands are not found without their suffix");
}

/* The pipeline knows one colour attachment of the two, and no remapping. */
static void fewer_colors(struct kit *kit, const void *params)
{
    const enum slot written = varied_option(params);
    struct pass *pass = varied_pass(kit, params);
    const struct kit_rendering one_color = {.colors = {pass->rendering.colors[0]}};
    const struct constants constants = pass_constants(pass, 8);
    const struct kit_pipeline *pipeline = kit_graphics(
        kit, &(struct kit_graphics_params){pass_rectangle_shader(pass), &paint_frag_float,
                                           .rendering = &one_color});

    VkCommandBuffer cmd = pass_start(pass);
    if (written == COLOR_B) {
        kit->vkCmdSetRenderingAttachmentLocationsKHR(
            cmd, &(VkRenderingAttachmentLocationInfoKHR){
                     VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_LOCATION_INFO_KHR, NULL, 2,
                     (const uint32_t[]){VK_ATTACHMENT_UNUSED, 0}});
    }
    cmd_use(cmd, pipeline, &constants);
    vkCmdDraw(cmd, 6, 1, 0, 0);
    pass_finish(pass, cmd);

    struct picture painted = picture_create(kit, pass->targets[COLOR_A].before);
    picture_paint(&painted, constants.seed);
    for (enum slot slot = COLOR_A; slot <= COLOR_B; slot++)
        pass_expect(pass, slot, slot == written ? &painted : &pass->targets[slot].before);
}

static void edges_on_multiples_of_96(struct kit *shared, const void *params)
{
    (void)shared;
    (void)params;
    struct kit *kit = device_with((struct settings){0});
    for (size_t i = 0; formats[i].aspect == VK_IMAGE_ASPECT_COLOR_BIT; i++) {
        const struct pass *pass = pass_create(
            kit, &(struct pass_params){
                     .shape = {.format = formats[i].vk, .depth_format = VK_FORMAT_D32_SFLOAT},
                     .extent = {1280, 720},
                     .reserved_B = i % 2 ? kit_tile_heap_size_B(kit) : 0});
        const VkTilePropertiesQCOM *grid = &pass->grids[0];
        EXPECT(!(grid->tileSize.width % 96 || grid->tileSize.height % 96 || grid->origin.x % 96 ||
                 grid->origin.y % 96),
               "with %s the tiles are %u x %u", formats[i].name, grid->tileSize.width,
               grid->tileSize.height);
    }
}

static void copy_from_the_whole_heap(struct kit *shared, const void *params)
{
    (void)shared;
    (void)params;
    struct kit *kit = device_with((struct settings){0});
    const VkDeviceSize size_B =
        kit_image_tile_requirements(kit, &(struct kit_image_params){.width = 1280, .height = 720})
            .size;
    EXPECT(size_B && size_B <= kit_tile_heap_size_B(kit), "the image does not fit");
    struct pass *pass =
        pass_create(kit, &(struct pass_params){.extent = {1280, 720},
                                               .home = TILE_HEAP,
                                               .reserved_B = kit_tile_heap_size_B(kit)});
    const struct target *source = &pass->targets[COLOR_A];
    const VkImageSubresourceLayers color = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
    VkCommandBuffer cmd = pass_prepare(pass);
    vkCmdCopyImage(
        cmd, source->image->handle, VK_IMAGE_LAYOUT_GENERAL, pass->targets[COLOR_B].image->handle,
        VK_IMAGE_LAYOUT_GENERAL, 1,
        &(VkImageCopy){.srcSubresource = color, .dstSubresource = color, .extent = {1280, 720, 1}});
    pass_submit(pass, &cmd, 1);
    pass_expect(pass, COLOR_B, &source->before);
}

static void flag_opens_no_block(struct kit *kit, const void *params)
{
    struct pass *pass = varied_pass(kit, params);
    pass->rendering.tile_flags = VK_TILE_SHADING_RENDER_PASS_PER_TILE_EXECUTION_BIT_QCOM;
    const struct visits visits = visits_create(pass);
    VkCommandBuffer cmd = pass_start(pass);
    visits_cmd_use(&visits, cmd, BY_DRAW, 0, 1);
    vkCmdDraw(cmd, 3, 1, 0, 0);
    pass_finish(pass, cmd);
    expect_visits(&visits, &(struct tiles){.columns = 1, .count = 1}, 1, 1);
}

void add_quirk_cases(struct suite *suite)
{
    for (uint32_t i = 0; i < KIT_COUNT(visiting_quirks); i++)
        add_varied(suite, visit_quirkily, OPTION(i), VARIATIONS(BOTH), "quirk.%s",
                   visiting_quirks[i].name);

    const struct step paint = {PAINT, .shape = LEFT, .depth = 101};
    add_varied(suite, scene_run,
               SCENE(.pass.shape.depth_format = VK_FORMAT_D24_UNORM_S8_UINT,
                     .steps = {paint,
                               {DISPATCH, true, DEPTH, COLOR_B, MISDECLARED, .mirror = true},
                               {DISPATCH, true, COLOR_B, COLOR_A, .access = MISDECLARED}}),
               VARIATIONS(BOTH), "quirk.Q4.misdeclared_formats");

    struct varied mirrors = {.scene = {.steps = {{PAINT, .shape = LEFT},
                                                 {DISPATCH, .target = COLOR_B, .mirror = true},
                                                 {SHADE, true, COLOR_B, .mirror = true}},
                                       .loose_barriers = true}};
    add_varied(suite, scene_run, &mirrors, VARIATIONS(BOTH), "quirk.Q6.loose_barriers");
    mirrors.scene.loose_barriers = false;
    mirrors.scene.per_tile_flag = true;
    add_varied(suite, scene_run, &mirrors, VARIATIONS(DYNAMIC), "quirk.Q7.per_tile_flag");
    add_varied(suite, flag_opens_no_block, OPTION(0), VARIATIONS(DYNAMIC),
               "quirk.Q7.opens_no_block");

    add_varied(suite, unsuffixed_commands_work,
               SCENE(.pass.shape.inputs = 1 << COLOR_B,
                     .steps = {{SHADE, false, COLOR_B, COLOR_A, SUBPASS, .swap_locations = true}}),
               VARIATIONS(DYNAMIC), "quirk.Q8.unsuffixed_commands_work");
    ADD_CASE(suite, unsuffixed_under_api_1_2, "quirk.Q8.unsuffixed_under_api_1_2");
    add_varied(suite, fewer_colors, OPTION(COLOR_A), VARIATIONS(DYNAMIC), "quirk.Q9.fewer_colors");
    add_varied(suite, fewer_colors, OPTION(COLOR_B), VARIATIONS(DYNAMIC), "quirk.Q9.remapped");
    ADD_CASE(suite, edges_on_multiples_of_96, "quirk.Q10.edges_on_multiples_of_96");
    ADD_CASE(suite, copy_from_the_whole_heap, "quirk.Q11.copy_from_the_whole_heap");
}
