/* YCbCr images, against the specification's formulas in double precision. */
#include "extended_kit.h"

#include <math.h>
#include <string.h>

#include "sample.comp.h"

enum {
    SIZE = 4,
    PROBE_SIDE = 7,
    PROBE_COUNT = PROBE_SIDE * PROBE_SIDE
};

struct video {
    VkFormat format;
    uint32_t bits, chroma_width, chroma_height;
    /* The order of the components in each plane. The second of two luma samples is 'g'. */
    const char *planes[3];
    bool is_disjoint;
    VkSamplerYcbcrModelConversion model;
    double red_share, blue_share;
    VkSamplerYcbcrRange range;
    VkChromaLocation x_offset, y_offset;
    VkFilter chroma_filter;
};

static uint32_t stored_value(const struct video *video, char component, uint32_t x, uint32_t y)
{
    return (x * 7919 + y * 104729 + (uint32_t)component * 15485863u) % (1u << video->bits);
}

static VkImage create_image(struct kit *kit, const struct video *video)
{
    const VkImageCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT |
                 (video->is_disjoint ? VK_IMAGE_CREATE_DISJOINT_BIT : 0),
        .imageType = VK_IMAGE_TYPE_2D,
        .format = video->format,
        .extent = {SIZE, SIZE, 1},
        .mipLevels = 1,
        .arrayLayers = 1,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT,
    };
    VkImage image;
    KIT_CHECK(vkCreateImage(kit->device, &info, NULL, &image));
    KIT_OWN(kit, IMAGE, image);

    for (uint32_t i = 0; i < (video->is_disjoint ? 3 : 1) && video->planes[i]; i++) {
        const VkImageAspectFlagBits aspect = VK_IMAGE_ASPECT_PLANE_0_BIT << i;
        const VkImagePlaneMemoryRequirementsInfo asked = {
            VK_STRUCTURE_TYPE_IMAGE_PLANE_MEMORY_REQUIREMENTS_INFO, NULL, aspect};
        const VkImageMemoryRequirementsInfo2 query = {
            VK_STRUCTURE_TYPE_IMAGE_MEMORY_REQUIREMENTS_INFO_2, video->is_disjoint ? &asked : NULL,
            image};
        VkMemoryRequirements2 needs = {.sType = VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
        vkGetImageMemoryRequirements2(kit->device, &query, &needs);

        const VkBindImagePlaneMemoryInfo bound = {VK_STRUCTURE_TYPE_BIND_IMAGE_PLANE_MEMORY_INFO,
                                                  NULL, aspect};
        const VkBindImageMemoryInfo bind = {
            VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_INFO, video->is_disjoint ? &bound : NULL, image,
            kit_buffer_with(kit, NULL, needs.memoryRequirements.size)->memory, 0};
        KIT_CHECK(vkBindImageMemory2(kit->device, 1, &bind));
    }
    return image;
}

static void upload_plane(struct kit *kit, VkCommandBuffer cmd, const struct video *video,
                         VkImage image, uint32_t plane)
{
    const char *order = video->planes[plane];
    const bool is_packed = !video->planes[1];
    const uint32_t width = plane || is_packed ? video->chroma_width : SIZE,
                   height = plane ? video->chroma_height : SIZE;
    const struct kit_buffer *buffer = kit_buffer_with(kit, NULL, sizeof(uint16_t[SIZE][SIZE][4]));
    uint8_t *next = buffer->data;
    for (uint32_t i = 0; i < width * height; i++) {
        for (const char *c = order; *c; c++) {
            const uint32_t x = i % width, y = i / width;
            const uint32_t value = is_packed && strchr("Gg", *c)
                                       ? stored_value(video, 'G', 2 * x + (*c == 'g'), y)
                                       : stored_value(video, *c, x, y);
            const uint32_t aligned = value << (16 - video->bits);
            if (video->bits > 8)
                *next++ = (uint8_t)aligned;
            *next++ = (uint8_t)(aligned >> 8);
        }
    }
    const VkBufferImageCopy region = {
        .imageSubresource = {is_packed ? VK_IMAGE_ASPECT_COLOR_BIT
                                       : VK_IMAGE_ASPECT_PLANE_0_BIT << plane,
                             0, 0, 1},
        .imageExtent = {is_packed ? SIZE : width, height, 1},
    };
    vkCmdCopyBufferToImage(cmd, buffer->handle, image, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
}

static struct kit_image create_video(struct kit *kit, const struct video *video)
{
    const struct kit_image image = {.handle = create_image(kit, video),
                                    .aspects = VK_IMAGE_ASPECT_COLOR_BIT,
                                    .layers = 1,
                                    .levels = 1};
    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_discard_image(cmd, &image);
    for (uint32_t plane = 0; plane < 3 && video->planes[plane]; plane++)
        upload_plane(kit, cmd, video, image.handle, plane);
    kit_run(kit, cmd);
    return image;
}

/* In texels. They reach past both edges, in steps that a filter's weights hold exactly. */
static double probe_position(uint32_t index)
{
    return 0.75 * index - 0.375;
}

static const float *sample(struct kit *kit, VkImageView view, VkSampler sampler)
{
    float positions[PROBE_COUNT][4] = {0};
    for (uint32_t i = 0; i < PROBE_COUNT; i++) {
        positions[i][0] = (float)probe_position(i % PROBE_SIDE) / SIZE;
        positions[i][1] = (float)probe_position(i / PROBE_SIDE) / SIZE;
    }
    const struct kit_buffer *probes = kit_buffer_with(kit, positions, sizeof(positions));

    /* A sampler with a conversion must be immutable. */
    const VkDescriptorSetLayoutBinding bindings[] = {
        {0, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 1, VK_SHADER_STAGE_COMPUTE_BIT, &sampler},
        {1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_COMPUTE_BIT, NULL},
    };
    const struct kit_set set =
        set_layout_with(kit, VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT_KHR, bindings, 2);
    const struct kit_pipeline *pipeline =
        kit_compute(kit, &(struct kit_compute_params){.shader = &sample_comp, .sets = {&set}});
    const VkDescriptorImageInfo image_info = {VK_NULL_HANDLE, view, VK_IMAGE_LAYOUT_GENERAL};
    const VkDescriptorBufferInfo buffer_info = {probes->handle, 0, VK_WHOLE_SIZE};
    VkWriteDescriptorSet writes[2];
    for (uint32_t i = 0; i < 2; i++)
        writes[i] = (VkWriteDescriptorSet){.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                           .dstBinding = i,
                                           .descriptorCount = 1,
                                           .descriptorType = bindings[i].descriptorType,
                                           .pImageInfo = &image_info,
                                           .pBufferInfo = &buffer_info};

    VkCommandBuffer cmd = kit_begin(kit);
    vkCmdBindPipeline(cmd, pipeline->bind_point, pipeline->handle);
    KIT_COMMAND(kit, vkCmdPushDescriptorSetKHR)(cmd, pipeline->bind_point, pipeline->layout, 0, 2,
                                                writes);
    vkCmdDispatch(cmd, PROBE_COUNT, 1, 1);
    kit_run(kit, cmd);
    return probes->data;
}

static const float *sample_converted(struct kit *kit, const struct video *video)
{
    const VkSamplerYcbcrConversionCreateInfo conversion = {
        .sType = VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_CREATE_INFO,
        .format = video->format,
        .ycbcrModel = video->model,
        .ycbcrRange = video->range,
        .xChromaOffset = video->x_offset,
        .yChromaOffset = video->y_offset,
        .chromaFilter = video->chroma_filter,
    };
    VkSamplerYcbcrConversionInfo named = {.sType = VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_INFO};
    KIT_CHECK(vkCreateSamplerYcbcrConversion(kit->device, &conversion, NULL, &named.conversion));

    const VkSamplerCreateInfo sampler_info = {
        .sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
        .pNext = &named,
        .magFilter = VK_FILTER_LINEAR,
        .minFilter = VK_FILTER_LINEAR,
        .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
        .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
        .addressModeW = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
    };
    VkSampler sampler;
    KIT_CHECK(vkCreateSampler(kit->device, &sampler_info, NULL, &sampler));
    KIT_OWN(kit, SAMPLER, sampler);

    const VkImageViewCreateInfo view_info = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
        .pNext = &named,
        .image = create_video(kit, video).handle,
        .viewType = VK_IMAGE_VIEW_TYPE_2D,
        .format = video->format,
        .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1},
    };
    VkImageView view;
    KIT_CHECK(vkCreateImageView(kit->device, &view_info, NULL, &view));
    KIT_OWN(kit, IMAGE_VIEW, view);

    const float *colors = sample(kit, view, sampler);
    vkDestroySamplerYcbcrConversion(kit->device, named.conversion, NULL);
    return colors;
}

static double position_among(uint32_t count, VkChromaLocation offset, VkFilter filter,
                             double luma_position)
{
    const double shift = count < SIZE && offset == VK_CHROMA_LOCATION_COSITED_EVEN ? 0.5 : 0;
    const double position = (luma_position + shift) * count / SIZE;
    return fmin(fmax(filter == VK_FILTER_LINEAR ? position - 0.5 : floor(position), 0), count - 1);
}

/* In the units that are stored. */
static double filtered(const struct video *video, char component, uint32_t probe)
{
    const bool is_luma = component == 'G';
    const VkFilter filter = is_luma ? VK_FILTER_LINEAR : video->chroma_filter;
    const double u = position_among(is_luma ? SIZE : video->chroma_width, video->x_offset, filter,
                                    probe_position(probe % PROBE_SIDE));
    const double v = position_among(is_luma ? SIZE : video->chroma_height, video->y_offset, filter,
                                    probe_position(probe / PROBE_SIDE));
    double sum = 0;
    for (uint32_t y = 0; y < SIZE; y++) {
        for (uint32_t x = 0; x < SIZE; x++)
            sum += fmax(1 - fabs(u - x), 0) * fmax(1 - fabs(v - y), 0) *
                   stored_value(video, component, x, y);
    }
    return sum;
}

static void assert_converted(const struct video *video, uint32_t probe, const float color[4])
{
    const bool is_narrow = video->range == VK_SAMPLER_YCBCR_RANGE_ITU_NARROW;
    const double largest = ldexp(1, (int)video->bits) - 1, unit = ldexp(1, (int)video->bits - 8);
    const double luma = is_narrow ? (filtered(video, 'G', probe) - 16 * unit) / (219 * unit)
                                  : filtered(video, 'G', probe) / largest;
    const double cb =
        (filtered(video, 'B', probe) - 128 * unit) / (is_narrow ? 224 * unit : largest);
    const double cr =
        (filtered(video, 'R', probe) - 128 * unit) / (is_narrow ? 224 * unit : largest);

    /* The standards define the encoding, so encode the result again. */
    const double kr = video->red_share, kb = video->blue_share;
    const double encoded = kr * color[0] + (1 - kr - kb) * color[1] + kb * color[2];
    const double tolerance = 0.25 / largest;
    assert_true(fabs(encoded - luma) < tolerance);
    assert_true(fabs((color[2] - encoded) / (2 - 2 * kb) - cb) < tolerance);
    assert_true(fabs((color[0] - encoded) / (2 - 2 * kr) - cr) < tolerance);
    assert_true(color[3] == 1);
}

#define BT_601 VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_601, 0.299, 0.114
#define BT_709 VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_709, 0.2126, 0.0722
#define BT_2020 VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_2020, 0.2627, 0.0593
#define NARROW VK_SAMPLER_YCBCR_RANGE_ITU_NARROW
#define FULL VK_SAMPLER_YCBCR_RANGE_ITU_FULL
#define COSITED VK_CHROMA_LOCATION_COSITED_EVEN
#define MIDPOINT VK_CHROMA_LOCATION_MIDPOINT

/* clang-format off */
static const struct video videos[] = {
    {VK_FORMAT_G8_B8R8_2PLANE_420_UNORM, 8, 2, 2, {"G", "BR"}, false,
     BT_709, NARROW, COSITED, MIDPOINT, VK_FILTER_LINEAR},
    {VK_FORMAT_G10X6_B10X6_R10X6_3PLANE_420_UNORM_3PACK16, 10, 2, 2, {"G", "B", "R"}, true,
     BT_2020, NARROW, MIDPOINT, COSITED, VK_FILTER_LINEAR},
    {VK_FORMAT_G16_B16_R16_3PLANE_422_UNORM, 16, 2, 4, {"G", "B", "R"}, false,
     BT_601, FULL, MIDPOINT, MIDPOINT, VK_FILTER_NEAREST},
    {VK_FORMAT_G12X4_B12X4R12X4_2PLANE_444_UNORM_3PACK16, 12, 4, 4, {"G", "BR"}, true,
     BT_709, FULL, COSITED, COSITED, VK_FILTER_LINEAR},
    {VK_FORMAT_G8B8G8R8_422_UNORM, 8, 2, 4, {"GBgR"}, false,
     BT_601, FULL, COSITED, COSITED, VK_FILTER_LINEAR},
    {VK_FORMAT_B10X6G10X6R10X6G10X6_422_UNORM_4PACK16, 10, 2, 4, {"BGRg"}, false,
     BT_601, NARROW, MIDPOINT, MIDPOINT, VK_FILTER_LINEAR},
};
/* clang-format on */

static void each_layout_is_reconstructed_and_converted(void **state)
{
    for (const struct video *video = videos; video < videos + KIT_COUNT(videos); video++) {
        const float *colors = sample_converted(*state, video);
        for (uint32_t probe = 0; probe < PROBE_COUNT; probe++, colors += 4)
            assert_converted(video, probe, colors);
    }
}

static void a_plane_is_an_ordinary_image(void **state)
{
    struct kit *kit = *state;
    struct video video = videos[0];
    video.x_offset = MIDPOINT;
    const struct kit_image image = create_video(kit, &video);
    VkImageView view = kit_view(kit, &image,
                                &(struct kit_view_params){.format = VK_FORMAT_R8G8_UNORM,
                                                          .aspects = VK_IMAGE_ASPECT_PLANE_1_BIT});
    const struct kit_sampler_params params = {.filter = VK_FILTER_LINEAR,
                                              .address = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE};

    const float *colors = sample(kit, view, kit_sampler(kit, &params));
    for (uint32_t probe = 0; probe < PROBE_COUNT; probe++, colors += 4) {
        assert_true(fabs(colors[0] * 255 - filtered(&video, 'B', probe)) < 0.25);
        assert_true(fabs(colors[1] * 255 - filtered(&video, 'R', probe)) < 0.25);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        EXTENDED_TEST(each_layout_is_reconstructed_and_converted),
        EXTENDED_TEST(a_plane_is_an_ordinary_image),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
