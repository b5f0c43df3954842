/* Filtering, gathering and image processing, on tile attachments and on plain images. */
#include "cases.h"
#include "filter_model.h"

#include <math.h>

#include "probe.comp.h"
#include "probe.frag.h"

#define EDGE VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE
#define BORDER VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER
#define LEAST VK_SAMPLER_REDUCTION_MODE_MIN
#define GREATEST VK_SAMPLER_REDUCTION_MODE_MAX

static const struct filter filters[] = {
    {"linear.edge", LINEAR, 1, 1, .address = EDGE},
    {"linear.border", LINEAR, 1, 1, .address = BORDER, .unnormalized = true},
    {"linear.mirrored", LINEAR, 1, 1, .address = VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT},
    {"gather.edge", GATHER, 1, 1, .address = EDGE},
    {"gather.border", GATHER, 1, 1, .address = BORDER},
    {"box.whole", BOX, 3, 2, .address = EDGE, .unnormalized = true},
    {"box.fractional", BOX, 2.75f, 1.25f, .address = BORDER},
    {"box.max", BOX, 2, 2, .address = EDGE, .reduction = GREATEST, .unnormalized = true},
    {"weighted.one_phase", WEIGHTED, 3, 3, {1, 1}, 1, .address = EDGE},
    {"weighted.phases", WEIGHTED, 4, 3, {2, 0}, 4, .address = BORDER, .unnormalized = true},
    {"weighted.min", WEIGHTED, 3, 2, {0, 1}, 1, .address = EDGE, .reduction = LEAST},
    {"separable.phases", SEPARABLE, 5, 3, {2, 1}, 2, .address = EDGE, .unnormalized = true},
    {"block_match.sad", SAD, 3, 2, .address = BORDER, .unnormalized = true},
    {"block_match.ssd", SSD, 2, 4, .address = BORDER, .unnormalized = true},
    {"block_match.ssd_max", SSD, 2, 2, .address = BORDER, .reduction = GREATEST,
     .unnormalized = true},
};

enum stage {
    TILE_COMPUTE,
    TILE_FRAGMENT,
    PLAIN_FRAGMENT,
    STAGE_COUNT
};

static const struct kit_shader *const shaders[][STAGE_COUNT] = {
    [LINEAR] = {&probe_comp_linear, &probe_frag_linear, NULL},
    [GATHER] = {&probe_comp_gather, &probe_frag_gather, NULL},
    [BOX] = {&probe_comp_box, &probe_frag_box, &probe_frag_plain_box},
    [WEIGHTED] = {&probe_comp_weighted, &probe_frag_weighted, &probe_frag_plain_weighted},
    [SEPARABLE] = {&probe_comp_separable, &probe_frag_separable, &probe_frag_plain_separable},
    [SAD] = {&probe_comp_match, &probe_frag_match, &probe_frag_plain_match},
    [SSD] = {&probe_comp_match, &probe_frag_match, &probe_frag_plain_match},
};

/* The bits of `mode` in shaders/probe.glsl. */
enum {
    UNNORMALIZED = 1,
    SQUARED = 2
};

static void require_format(const struct kit *kit, VkFormat format, VkFormatFeatureFlags2 use)
{
    REQUIRE(format_features(kit, format) & use, "the format, for this kind of filter");
}

static void require_features(const struct kit *kit, const struct filter *filter, enum stage stage)
{
    const VkFormat format = VK_FORMAT_R8G8B8A8_UNORM;
    if (filter->kind == BOX) {
        REQUIRE_COMPANION(processing.textureBoxFilter);
        require_format(kit, format, VK_FORMAT_FEATURE_2_BOX_FILTER_SAMPLED_BIT_QCOM);
    } else if (filter->kind >= SAD) {
        REQUIRE_COMPANION(processing.textureBlockMatch);
        require_format(kit, format, VK_FORMAT_FEATURE_2_BLOCK_MATCHING_BIT_QCOM);
    } else if (filter->kind >= WEIGHTED) {
        REQUIRE_COMPANION(processing.textureSampleWeighted);
        require_format(kit, format, VK_FORMAT_FEATURE_2_WEIGHT_SAMPLED_IMAGE_BIT_QCOM);
        require_format(kit, VK_FORMAT_R16_SFLOAT, VK_FORMAT_FEATURE_2_WEIGHT_IMAGE_BIT_QCOM);
    }
    if (filter->reduction)
        REQUIRE_FEATURE(kit, v12.samplerFilterMinmax);
    if (stage != TILE_COMPUTE)
        REQUIRE_FEATURE(kit, core.fragmentStoresAndAtomics);
    if (stage == PLAIN_FRAGMENT)
        return;

    REQUIRE_TILE(kit, tileShadingColorAttachments);
    REQUIRE_TILE(kit, tileShadingSampledAttachments);
    if (filter->kind >= BOX)
        REQUIRE_TILE(kit, tileShadingImageProcessing);
    if (stage == TILE_COMPUTE) {
        REQUIRE_TILE(kit, tileShadingDispatchTile);
    } else {
        REQUIRE_TILE(kit, tileShadingFragmentStage);
        REQUIRE_TILE(kit, tileShadingPerTileDraw);
    }
}

static VkSampler create_sampler(struct kit *kit, const struct filter *filter)
{
    const VkSamplerReductionModeCreateInfo reduction = {
        VK_STRUCTURE_TYPE_SAMPLER_REDUCTION_MODE_CREATE_INFO, NULL, filter->reduction};
    const VkFilter taps = filter->kind == LINEAR ? VK_FILTER_LINEAR : VK_FILTER_NEAREST;
    const VkSamplerCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
        .pNext = &reduction,
        .flags = filter->kind >= BOX ? VK_SAMPLER_CREATE_IMAGE_PROCESSING_BIT_QCOM : 0,
        .magFilter = taps,
        .minFilter = taps,
        .addressModeU = filter->address,
        .addressModeV = filter->address,
        .unnormalizedCoordinates = filter->unnormalized,
    };
    VkSampler sampler;
    KIT_CHECK(vkCreateSampler(kit->device, &info, NULL, &sampler));
    KIT_OWN(kit, SAMPLER, sampler);
    return sampler;
}

/* Laid out as "Weight Image Layout" says. */
static struct picture lay_out_weights(struct kit *kit, const struct filter *filter)
{
    const uint32_t phases = filter->phases, width = (uint32_t)filter->width;
    if (filter->kind == WEIGHTED) {
        struct picture weights =
            picture_create(kit, (struct picture){width, (uint32_t)filter->height, phases * phases,
                                                 1, .channels = 1});
        const struct rect kernel = picture_rect(&weights);
        for (uint32_t phase = 0; phase < weights.layers; phase++) {
            FOR_EACH_PIXEL (k, l, kernel)
                *picture_at(&weights, k, l, phase) = filter_weight(filter, k, l, phase);
        }
        return weights;
    }
    const uint32_t taps = (width + 3) / 4 * 4;
    struct picture weights =
        picture_create(kit, (struct picture){phases * phases * taps, 1, 2, 1, .channels = 1});
    for (uint32_t axis = 0; axis < 2; axis++) {
        for (uint32_t i = 0; i < phases * taps; i++) {
            const uint32_t phase = i / taps, k = i % taps;
            *picture_at(&weights, (int32_t)(phases * 4 * (k / 4) + phase * 4 + k % 4), 0, axis) =
                filter_factor(axis, k, phase);
        }
    }
    return weights;
}

static VkImageView create_weights(struct kit *kit, const struct filter *filter)
{
    const struct format halves = {
        "r16f", VK_FORMAT_R16_SFLOAT, VK_IMAGE_ASPECT_COLOR_BIT, SFLOAT, 1, 16, 1, false};
    const struct picture weights = lay_out_weights(kit, filter);
    const struct kit_image *image = kit_image(
        kit, &(struct kit_image_params){
                 .format = halves.vk,
                 .width = weights.width,
                 .height = weights.height,
                 .one_dimensional = filter->kind == SEPARABLE,
                 .layers = weights.layers,
                 .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_SAMPLE_WEIGHT_BIT_QCOM,
                 .data = format_encode(kit, &halves, &weights),
             });
    const VkImageViewSampleWeightCreateInfoQCOM kernel = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_SAMPLE_WEIGHT_CREATE_INFO_QCOM,
        .filterCenter = filter->centre,
        .filterSize = {(uint32_t)filter->width, (uint32_t)filter->height},
        .numPhases = filter->phases * filter->phases,
    };
    return kit_view(kit, image,
                    &(struct kit_view_params){filter->kind == SEPARABLE
                                                  ? VK_IMAGE_VIEW_TYPE_1D_ARRAY
                                                  : VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                                              .next = &kernel});
}

/* An attachment, or for PLAIN_FRAGMENT another image with the same contents. */
static VkImageView source_view(const struct pass *pass, enum slot slot)
{
    const struct target *target = &pass->targets[slot];
    if (!pass->params.shape.plain)
        return target->view;
    return kit_image(pass->kit,
                     &(struct kit_image_params){
                         .width = target->before.width,
                         .height = target->before.height,
                         .usage = VK_IMAGE_USAGE_SAMPLED_BIT | pass->params.color_usage,
                         .data = format_encode(pass->kit, target->format, &target->before),
                     })
        ->view;
}

static const struct kit_pipeline *create_probe(const struct pass *pass, const struct filter *filter,
                                               enum stage stage, const struct kit_buffer *results)
{
    struct kit *kit = pass->kit;
    VkSampler sampler = create_sampler(kit, filter);
    struct kit_binding list[4] = {
        KIT_STORAGE_BUFFER(results),
        {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, .view = source_view(pass, COLOR_A),
         .sampler = sampler},
        KIT_SAMPLER(sampler),
    };
    if (filter->kind >= SAD) {
        list[1].type = list[3].type = VK_DESCRIPTOR_TYPE_BLOCK_MATCH_IMAGE_QCOM;
        list[3].view = source_view(pass, COLOR_B);
    } else if (filter->kind >= WEIGHTED) {
        list[1].type = VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE;
        list[3].type = VK_DESCRIPTOR_TYPE_SAMPLE_WEIGHT_IMAGE_QCOM;
        list[3].view = create_weights(kit, filter);
    }
    const struct bindings bindings = {list, filter->kind >= WEIGHTED ? 4 : 2};
    const struct kit_shader *shader = shaders[filter->kind][stage];
    return stage == TILE_COMPUTE
               ? device_compute(kit, shader, bindings)
               : pass_pipeline(pass, NULL, shader, (struct draw_state){0}, bindings);
}

static void expect_filtered(const struct pass *pass, const struct filter *filter,
                            const struct constants *constants, void *results)
{
    const struct picture *source = &pass->targets[COLOR_A].before;
    struct picture actual = *source, expected = picture_create(pass->kit, *source);
    actual.codes = results;
    const struct rect all = picture_rect(source);
    const struct tiles tiles = pass_tiles(pass, 0);
    size_t probed = 0;
    for (uint32_t i = 0; i < tiles.count; i++) {
        const struct rect tile = tiles_at(&tiles, i), own = rect_intersect(tile, pass->area);
        const struct rect readable = pass->params.shape.plain
                                         ? all
                                         : rect_intersect(rect_grow(tile, tiles.apron), pass->area);
        FOR_EACH_PIXEL (x, y, own) {
            const struct rect footprint =
                rect_intersect(rect_grow((struct rect){x, y, x + 1, y + 1}, constants->reach), all);
            if (rect_contains(readable, footprint.left, footprint.top) &&
                rect_contains(readable, footprint.right - 1, footprint.bottom - 1)) {
                filter_evaluate(filter, source, &pass->targets[COLOR_B].before, x, y,
                                constants->seed, picture_at(&expected, x, y, 0));
                probed++;
            }
        }
    }
    EXPECT(probed > 0, "no footprint fits in a tile");
    /* A normalised coordinate may be off by one step of sub-texel precision in each direction. */
    const float step = 1.0f / (float)(1 << pass->kit->properties.core.limits.subTexelPrecisionBits);
    const bool interpolates =
        (filter->kind == LINEAR || filter->kind == BOX) && !filter->unnormalized;
    expect_picture(pass->kit, "filtered", &actual, &expected,
                   1 + (interpolates ? 2 * 255 * step : 0));
}

static void probe(struct kit *kit, const void *data)
{
    const struct filter *filter = &filters[varied_option(data) / STAGE_COUNT];
    const enum stage stage = varied_option(data) % STAGE_COUNT;
    require_features(kit, filter, stage);
    struct pass_params params = *varied_params(data);
    params.shape.plain = stage == PLAIN_FRAGMENT;
    params.color_usage = filter->kind >= SAD ? VK_IMAGE_USAGE_SAMPLE_BLOCK_MATCH_BIT_QCOM : 0;
    if (params.shape.plain)
        params.extent = (VkExtent2D){61, 47};
    struct pass *pass = pass_create(kit, &params);

    struct constants constants = pass_constants(pass, 5);
    constants.box[0] = filter->width;
    constants.box[1] = filter->height;
    constants.reach = (VkExtent2D){(uint32_t)ceilf(filter->width), (uint32_t)ceilf(filter->height)};
    constants.mode =
        (filter->unnormalized ? UNNORMALIZED : 0) | (filter->kind == SSD ? SQUARED : 0);
    const struct kit_buffer *results = kit_buffer_with(
        kit, NULL, sizeof(float[4]) * constants.extent.width * constants.extent.height);

    VkCommandBuffer cmd = pass_start(pass);
    cmd_use(cmd, create_probe(pass, filter, stage, results), &constants);
    if (stage != PLAIN_FRAGMENT)
        kit_cmd_begin_per_tile(kit, cmd);
    if (stage == TILE_COMPUTE)
        kit_cmd_dispatch_tile(kit, cmd);
    else
        vkCmdDraw(cmd, 6, 1, 0, 0);
    if (stage != PLAIN_FRAGMENT)
        kit_cmd_end_per_tile(kit, cmd);
    pass_finish(pass, cmd);
    expect_filtered(pass, filter, &constants, results->data);
}

void add_filter_cases(struct suite *suite)
{
    for (uint32_t i = 0; i < KIT_COUNT(filters); i++) {
        const char *name = filters[i].name;
        const bool processing = filters[i].kind >= BOX;
        const char *family = processing ? "A2.image_processing" : "A2";
        add_varied(suite, probe, OPTION(i * STAGE_COUNT + TILE_COMPUTE),
                   VARIATIONS(RAGGED, OBJECT | WIDE_APRON), "spec.%s.%s.compute", family, name);
        add_varied(suite, probe, OPTION(i * STAGE_COUNT + TILE_FRAGMENT), VARIATIONS(DYNAMIC),
                   "spec.%s.%s.fragment", family, name);
        if (processing)
            add_varied(suite, probe, OPTION(i * STAGE_COUNT + PLAIN_FRAGMENT), VARIATIONS(DYNAMIC),
                       "spec.image_processing.%s.plain_image", name);
    }
}
