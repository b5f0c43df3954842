/* Making a pass: its attachments and its tiles. */
#include "pass.h"

#include "pass_object.h"

enum {
    /* More than one tile of 192 x 192 each way, and no multiple of 16. */
    SMALLEST_WIDTH = 218,
    SMALLEST_HEIGHT = 203,
    LARGEST_WIDTH = 8 * SMALLEST_WIDTH
};

const float clear_codes[4] = {40, 30, 20, 10};

static void require_features(const struct kit *kit, const struct pass_params *params)
{
    const struct pass_shape *shape = &params->shape;
    REQUIRE_FEATURE(kit, core.independentBlend);
    if (!shape->plain) {
        REQUIRE_TILE(kit, tileShading);
        REQUIRE_FEATURE(kit, tile_properties.tileProperties);
    }
    if (!shape->object && (!shape->plain || shape->inputs))
        REQUIRE_FEATURE(kit, local_read.dynamicRenderingLocalRead);
    if (shape->apron.width || shape->apron.height) {
        const uint32_t limit = kit->properties.tile_shading.maxApronSize;
        REQUIRE_TILE(kit, tileShadingApron);
        REQUIRE(shape->apron.width <= limit && shape->apron.height <= limit, "so wide an apron");
    }
    if (shape->apron.width != shape->apron.height)
        REQUIRE_TILE(kit, tileShadingAnisotropicApron);
    if (shape->samples > 1)
        REQUIRE_FEATURE(kit, core.sampleRateShading);
    if (params->layers > 1 && !shape->view_mask)
        REQUIRE_FEATURE(kit, v12.shaderOutputLayer);
    if (params->home == TILE_HEAP || params->reserved_B)
        REQUIRE_FEATURE(kit, tile_heap.tileMemoryHeap);
    if (params->load == VK_ATTACHMENT_LOAD_OP_NONE_EXT) {
        REQUIRE(kit_has_extension(kit, VK_EXT_LOAD_STORE_OP_NONE_EXTENSION_NAME) ||
                    kit_has_extension(kit, VK_KHR_LOAD_STORE_OP_NONE_EXTENSION_NAME),
                "VK_EXT_load_store_op_none");
    }
    if (shape->unmergeable || shape->never_merge)
        REQUIRE_COMPANION(merge.subpassMergeFeedback);
}

static void require_image(const struct kit *kit, const struct kit_image_params *image)
{
    const VkImageUsageFlags usage =
        image->usage | (image->place.tile_heap ? VK_IMAGE_USAGE_TILE_MEMORY_BIT_QCOM : 0);
    VkImageFormatProperties limits;
    const VkResult result = vkGetPhysicalDeviceImageFormatProperties(
        kit->physical_device, image->format, VK_IMAGE_TYPE_2D, VK_IMAGE_TILING_OPTIMAL, usage, 0,
        &limits);
    REQUIRE(result == VK_SUCCESS, "the format, with this usage");
    REQUIRE(limits.sampleCounts & image->samples, "the sample count, with this usage");
    REQUIRE(limits.maxArrayLayers >= image->layers, "so many layers");
}

static VkDeviceMemory allocate_lazily(struct kit *kit, const struct kit_image_params *params)
{
    const VkImageCreateInfo image = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .imageType = VK_IMAGE_TYPE_2D,
        .format = params->format,
        .extent = {params->width, params->height, 1},
        .mipLevels = 1,
        .arrayLayers = params->layers,
        .samples = params->samples,
        .usage = params->usage,
    };
    const VkDeviceImageMemoryRequirements query = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_IMAGE_MEMORY_REQUIREMENTS, .pCreateInfo = &image};
    VkMemoryRequirements2 needs = {.sType = VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
    vkGetDeviceImageMemoryRequirements(kit->device, &query, &needs);

    const VkPhysicalDeviceMemoryProperties *types = &kit->properties.memory;
    for (uint32_t i = 0; i < types->memoryTypeCount; i++) {
        if (!(needs.memoryRequirements.memoryTypeBits >> i & 1) ||
            !(types->memoryTypes[i].propertyFlags & VK_MEMORY_PROPERTY_LAZILY_ALLOCATED_BIT))
            continue;
        const VkMemoryAllocateInfo info = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, NULL,
                                           needs.memoryRequirements.size, i};
        VkDeviceMemory memory;
        KIT_CHECK(vkAllocateMemory(kit->device, &info, NULL, &memory));
        KIT_OWN(kit, DEVICE_MEMORY, memory);
        return memory;
    }
    case_skip("unsupported: lazily allocated memory");
}

static VkImageUsageFlags usage_of(const struct pass *pass, enum slot slot, enum home home)
{
    const struct pass_params *params = &pass->params;
    const bool is_color = slot == COLOR_A || slot == COLOR_B || slot == RESOLVED_B;
    VkImageUsageFlags usage = is_color ? VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT
                                       : VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT;
    if (params->shape.inputs)
        usage |= VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT;
    if (home == LAZY_MEMORY)
        return usage | VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT;
    usage |= VK_IMAGE_USAGE_SAMPLED_BIT;
    if (is_color && !params->shape.plain && slot != RESOLVED_B)
        usage |= VK_IMAGE_USAGE_STORAGE_BIT;
    return usage | (slot < RESOLVED_B ? (is_color ? params->color_usage : params->depth_usage) : 0);
}

static const struct kit_image *create_image(struct pass *pass, enum slot slot, VkFormat format)
{
    const enum home home = slot == COLOR_A ? pass->params.home : ORDINARY_MEMORY;
    struct kit_image_params params = {
        .format = format,
        .width = pass->params.extent.width,
        .height = pass->params.extent.height,
        .layers = pass->params.layers,
        .samples = slot < RESOLVED_B ? pass->params.shape.samples : 1,
        .usage = usage_of(pass, slot, home),
        .place.tile_heap = home == TILE_HEAP,
    };
    require_image(pass->kit, &params);
    if (home == LAZY_MEMORY)
        params.place.memory = allocate_lazily(pass->kit, &params);
    if (home == TILE_HEAP) {
        const VkDeviceSize size_B = kit_image_tile_requirements(pass->kit, &params).size;
        REQUIRE(size_B && size_B <= kit_tile_heap_size_B(pass->kit), "the image in the tile heap");
        pass->params.reserved_B =
            size_B > pass->params.reserved_B ? size_B : pass->params.reserved_B;
        params.place.memory = pass->reserved = kit_tile_memory(pass->kit, pass->params.reserved_B);
    }
    return kit_image(pass->kit, &params);
}

static void set_target(struct pass *pass, enum slot slot, const struct kit_image *image,
                       VkImageAspectFlags aspect)
{
    static const char *const names[SLOT_COUNT] = {"color_a", "color_b",    "depth",
                                                  "stencil", "resolved_b", "resolved_depth"};
    if (!(image->aspects & aspect))
        return;
    const struct format *format = format_find(image->format, aspect);
    pass->targets[slot] = (struct target){
        .name = names[slot],
        .format = format,
        .image = image,
        .view = kit_view(pass->kit, image, &(struct kit_view_params){.aspects = aspect}),
        .before = {image->width, image->height, image->layers, image->samples,
                   .channels = format->channels},
    };
}

static void create_targets(struct pass *pass)
{
    const struct pass_shape *shape = &pass->params.shape;
    const VkImageAspectFlags color = VK_IMAGE_ASPECT_COLOR_BIT, depth = VK_IMAGE_ASPECT_DEPTH_BIT;
    set_target(pass, COLOR_A, create_image(pass, COLOR_A, shape->format), color);
    set_target(pass, COLOR_B, create_image(pass, COLOR_B, shape->format), color);
    if (shape->depth_format) {
        const struct kit_image *image = create_image(pass, DEPTH, shape->depth_format);
        set_target(pass, DEPTH, image, depth);
        set_target(pass, STENCIL, image, VK_IMAGE_ASPECT_STENCIL_BIT);
    }
    if (shape->resolve || shape->custom_resolve)
        set_target(pass, RESOLVED_B, create_image(pass, RESOLVED_B, shape->format), color);
    if (shape->resolve && shape->depth_format)
        set_target(pass, RESOLVED_DEPTH, create_image(pass, RESOLVED_DEPTH, shape->depth_format),
                   depth);
}

static VkClearColorValue clear_color(const struct format *format)
{
    VkClearColorValue value;
    for (uint32_t c = 0; c < 4; c++) {
        if (format->numeric == UINT || format->numeric == SINT)
            value.uint32[c] = (uint32_t)clear_codes[c];
        else
            value.float32[c] = clear_codes[c] / format->scale;
    }
    return value;
}

static void describe_rendering(struct pass *pass)
{
    const struct pass_params *params = &pass->params;
    const struct target *targets = pass->targets;
    const VkClearValue depth_clear = {
        .depthStencil = {clear_codes[0] / 255, (uint32_t)clear_codes[0]}};
    pass->rendering = (struct kit_rendering){
        .colors = {{targets[COLOR_A].image, .load = params->load, .store = params->store,
                    .clear.color = clear_color(targets[COLOR_A].format)},
                   {targets[COLOR_B].image,
                    .resolve = params->shape.resolve ? targets[RESOLVED_B].image : NULL}},
        .depth = {targets[DEPTH].image, .load = params->load, .store = params->store,
                  .clear = depth_clear, .resolve = targets[RESOLVED_DEPTH].image},
        .stencil = {targets[STENCIL].image, .load = params->load, .store = params->store,
                    .clear = depth_clear},
        .extent = params->extent,
        .area = {{pass->area.left, pass->area.top},
                 {(uint32_t)(pass->area.right - pass->area.left),
                  (uint32_t)(pass->area.bottom - pass->area.top)}},
        .layers = params->shape.view_mask ? 1 : params->layers,
        .view_mask = params->shape.view_mask,
        .tile_shading = !params->shape.plain,
        .apron = params->shape.apron,
        .reserved_B = params->reserved_B,
    };
}

/* Makes the render pass object, if any, and queries the tiles. */
static void describe(struct pass *pass)
{
    const struct kit *kit = pass->kit;
    describe_rendering(pass);
    if (pass->params.shape.object)
        pass_create_object(pass);

    pass->grid_count = 1;
    for (uint32_t i = 0; i < MAX_SUBPASSES; i++) {
        pass->grids[i] = (VkTilePropertiesQCOM){
            .sType = VK_STRUCTURE_TYPE_TILE_PROPERTIES_QCOM,
            .tileSize = {pass->params.extent.width, pass->params.extent.height,
                         pass->params.layers},
        };
    }
    if (!kit->features.tile_properties.tileProperties)
        return;
    if (pass->handle) {
        pass->grid_count = MAX_SUBPASSES;
        KIT_CHECK(kit->vkGetFramebufferTilePropertiesQCOM(kit->device, pass->framebuffer,
                                                          &pass->grid_count, pass->grids));
    } else {
        pass->grids[0] = kit_tile_properties(kit, &pass->rendering);
    }
    for (uint32_t i = 0; i < pass->grid_count; i++) {
        if (!pass->grids[i].tileSize.width || !pass->grids[i].tileSize.height)
            case_fail("the query gives an empty tile");
    }
}

static bool describe_has_several_tiles(struct pass *pass)
{
    pass->area = picture_rect(&pass->targets[COLOR_A].before);
    describe(pass);
    return pass_tiles(pass, 0).count > 1;
}

/* One tile would hide most faults. Reserving the heap shrinks the tiles at no cost in time. */
static void choose_extent(struct pass *pass)
{
    struct pass_params *params = &pass->params;
    const bool fixed = params->extent.width || !pass->kit->features.tile_properties.tileProperties;
    if (!params->extent.width)
        params->extent = (VkExtent2D){SMALLEST_WIDTH, SMALLEST_HEIGHT};
    for (;;) {
        create_targets(pass);
        if (describe_has_several_tiles(pass) || fixed || params->extent.width >= LARGEST_WIDTH)
            return;
        const VkDeviceSize heap_B =
            pass->kit->features.tile_heap.tileMemoryHeap ? kit_tile_heap_size_B(pass->kit) : 0;
        if (params->reserved_B < heap_B && (!params->reserved_B || params->home == TILE_HEAP))
            params->reserved_B = heap_B;
        else
            params->extent = (VkExtent2D){params->extent.width * 2, params->extent.height * 2};
    }
}

static void choose_area(struct pass *pass)
{
    const struct tiles tiles = pass_tiles(pass, 0);
    if (pass->params.area == CORNER_AREA)
        pass->area = rect_intersect(tiles_at(&tiles, tiles.count - 1), pass->area);
    const struct rect was = pass->area;
    if (was.right - was.left > 7 && was.bottom - was.top > 7)
        pass->area = (struct rect){was.left + 5, was.top + 3, was.right - 2, was.bottom - 4};
    describe(pass);
}

struct pass *pass_create(struct kit *kit, const struct pass_params *given)
{
    struct pass *pass = kit_alloc(kit, sizeof(*pass));
    *pass = (struct pass){kit, .params = *given};
    struct pass_params *params = &pass->params;
    params->shape.format = KIT_OR(given->shape.format, VK_FORMAT_R8G8B8A8_UNORM);
    params->shape.samples = KIT_OR(given->shape.samples, 1);
    params->shape.subpasses = KIT_OR(given->shape.subpasses, 1);
    params->layers = KIT_OR(given->layers, 1);
    while (given->shape.view_mask >> params->layers)
        params->layers++;
    pass->layer_mask = KIT_OR(given->shape.view_mask, (1u << params->layers) - 1);

    require_features(kit, params);
    choose_extent(pass);
    if (params->area != WHOLE_AREA)
        choose_area(pass);
    if (params->reserved_B && !pass->reserved)
        pass->reserved = kit_tile_memory(kit, params->reserved_B);
    return pass;
}

enum slot pass_input_slot(const struct pass *pass)
{
    return (enum slot)__builtin_ctz(pass->params.shape.inputs);
}

void pass_require_deep_tiles(const struct pass *pass)
{
    REQUIRE(pass->grids[0].tileSize.depth == pass->params.layers, "tiles that span all layers");
}

static int32_t edge_at_or_before(int32_t position, int32_t origin, int32_t size)
{
    return position - ((position - origin) % size + size) % size;
}

struct tiles pass_tiles(const struct pass *pass, uint32_t grid)
{
    const VkTilePropertiesQCOM *reported = &pass->grids[grid];
    const VkOffset2D origin = reported->origin;
    const int32_t width = (int32_t)reported->tileSize.width;
    const int32_t height = (int32_t)reported->tileSize.height;
    const struct rect bounds = {
        edge_at_or_before(pass->area.left, origin.x, width),
        edge_at_or_before(pass->area.top, origin.y, height),
        edge_at_or_before(pass->area.right - 1, origin.x, width) + width,
        edge_at_or_before(pass->area.bottom - 1, origin.y, height) + height,
    };
    const uint32_t columns = (uint32_t)((bounds.right - bounds.left) / width);
    return (struct tiles){
        .bounds = bounds,
        .size = {reported->tileSize.width, reported->tileSize.height},
        .apron = pass->params.shape.apron,
        .columns = columns,
        .count = columns * (uint32_t)((bounds.bottom - bounds.top) / height),
    };
}

struct rect tiles_at(const struct tiles *tiles, uint32_t index)
{
    const int32_t left = tiles->bounds.left + (int32_t)(index % tiles->columns * tiles->size.width);
    const int32_t top = tiles->bounds.top + (int32_t)(index / tiles->columns * tiles->size.height);
    return (struct rect){left, top, left + (int32_t)tiles->size.width,
                         top + (int32_t)tiles->size.height};
}
