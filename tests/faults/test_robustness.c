/* Wild indices, coordinates and indirect parameters. Sanitizers cannot see into shaders, so each
 * resource lies amid marked memory, which must neither show in a result nor change. */
#include "test_values.h"

#include <float.h>
#include <string.h>

#include "orange.frag.h"
#include "wild.tesc.h"
#include "wild.tese.h"
#include "wild.vert.h"
#include "wild_indices.comp.h"
#include "wild_sampling.comp.h"

enum {
    MARGIN_B = 1 << 18,
    ROOM_B = 1 << 16,
    MARK_BYTE = 0x7e,
    MARK = 0x7e7e7e7e,
};

static const float oddities[] = {
    NAN,      INFINITY, -INFINITY, FLT_MAX, -FLT_MAX, 1e20f, -3e9f, 2147483648.f,
    16777216, -65536,   1e-42f,    0,       0,        0.3f,  0.7f,  1,
    1,        -1,       2.5f,      3,       -0.01f,   17,
};

static struct kit_placement amid_marks(const struct kit_buffer *marks)
{
    memset(marks->data, MARK_BYTE, marks->size_B);
    return (struct kit_placement){.memory = marks->memory, .offset_B = MARGIN_B};
}

static const struct kit_buffer *new_marks(struct kit *kit)
{
    return kit_buffer_with(kit, NULL, 2 * MARGIN_B + ROOM_B);
}

static const struct kit_buffer *buffer_amid(struct kit *kit, const struct kit_buffer *marks,
                                            const void *data, size_t size_B)
{
    const struct kit_buffer_params params = {.size_B = size_B, .place = amid_marks(marks)};
    memcpy((char *)marks->data + MARGIN_B, data, size_B);
    return kit_buffer(kit, &params);
}

static void assert_marks_intact(const struct kit_buffer *marks, size_t used_B)
{
    const uint32_t *words = marks->data;
    for (size_t at_B = 0; at_B < marks->size_B; at_B += sizeof(*words)) {
        if (at_B < MARGIN_B || at_B >= MARGIN_B + used_B)
            assert_word(words[at_B / sizeof(*words)], MARK, "byte %zu", at_B);
    }
}

static void dispatch(struct kit *kit, const struct kit_compute_params *params, uint32_t group_count)
{
    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_bind(cmd, kit_compute(kit, params));
    vkCmdDispatch(cmd, group_count, 1, 1);
    kit_run(kit, cmd);
}

/* Every texel and the border are black, and no weighted sum of them is anything else. */
static void sample_wildly(struct kit *kit, const struct kit_shader *shader, VkImageViewType type,
                          VkFormat format, const struct kit_sampler_params *sampler)
{
    enum {
        COUNT = 64 * 200
    };
    const bool is_volume = type == VK_IMAGE_VIEW_TYPE_3D;
    const bool is_cube = type == VK_IMAGE_VIEW_TYPE_CUBE_ARRAY;
    const struct kit_image *image =
        kit_image(kit, &(struct kit_image_params){
                           .format = format,
                           .width = 12,
                           .height = is_cube ? 12 : 8,
                           .depth = is_volume ? 5 : 0,
                           .layers = is_volume ? 1 : 12,
                           .levels = 3,
                           .usage = VK_IMAGE_USAGE_SAMPLED_BIT,
                           .flags = is_cube ? VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT : 0,
                           .place = amid_marks(new_marks(kit)),
                       });
    const struct kit_buffer *zeros = kit_buffer_with(kit, NULL, ROOM_B);
    VkCommandBuffer cmd = kit_begin(kit);
    for (uint32_t level = 0; level < image->levels; level++) {
        const VkBufferImageCopy copy = {
            .imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, level, 0, image->layers},
            .imageExtent = {image->width >> level, image->height >> level,
                            is_volume ? image->depth >> level : 1}};
        vkCmdCopyBufferToImage(cmd, zeros->handle, image->handle, VK_IMAGE_LAYOUT_GENERAL, 1,
                               &copy);
    }
    kit_run(kit, cmd);

    const struct kit_buffer *inputs = kit_buffer_with(kit, NULL, sizeof(float[COUNT][12]));
    const struct kit_buffer *outputs = kit_buffer_with(kit, NULL, sizeof(float[COUNT][4]));
    uint32_t seed = type;
    for (size_t i = 0; i < (size_t)COUNT * 12; i++)
        ((float *)inputs->data)[i] = oddities[test_random_below(&seed, KIT_COUNT(oddities))];
    memset(outputs->data, MARK_BYTE, outputs->size_B);
    const struct kit_binding texture = {
        .type = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
        .view = kit_view(kit, image, &(struct kit_view_params){.type = type}),
        .sampler = kit_sampler(kit, sampler)};
    dispatch(kit,
             &(struct kit_compute_params){.shader = shader,
                                          .sets = {KIT_SET(kit, texture, KIT_STORAGE_BUFFER(inputs),
                                                           KIT_STORAGE_BUFFER(outputs))}},
             COUNT / 64);
    for (uint32_t i = 0; i < COUNT * 4; i++) {
        const float seen = ((const float *)outputs->data)[i];
        if (!isnan(seen))
            assert_near(seen, 0, 0, "view type %d, address mode %d, result %u of input %u", type,
                        sampler->address, i % 4, i / 4);
    }
}

static void coordinates_stay_in_the_image(void **state)
{
    const VkFormat plain = VK_FORMAT_R8G8B8A8_UNORM;
    struct kit_sampler_params sampler = {.filter = VK_FILTER_LINEAR,
                                         .mipmap = VK_SAMPLER_MIPMAP_MODE_LINEAR};
    sample_wildly(*state, &wild_sampling_comp_cubes, VK_IMAGE_VIEW_TYPE_CUBE_ARRAY, plain,
                  &sampler);
    sample_wildly(*state, &wild_sampling_comp_volume, VK_IMAGE_VIEW_TYPE_3D, plain, &sampler);
    for (uint32_t mode = 0; mode <= VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE; mode++) {
        sampler =
            (struct kit_sampler_params){.filter = mode != 1 ? VK_FILTER_LINEAR : VK_FILTER_NEAREST,
                                        .address = mode,
                                        .anisotropy = mode == 0 ? 16 : 0};
        sample_wildly(*state, &wild_sampling_comp_layers, VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                      mode == 2 ? VK_FORMAT_BC1_RGB_UNORM_BLOCK : plain, &sampler);
    }
}

static void indices_stay_in_their_arrays(void **state)
{
    struct kit *kit = *state;
    const int32_t wild[16] = {0,     1,       2,       4,       16,        17,        -1,      -2,
                              -1000, 1 << 12, 1 << 20, 1 << 28, INT32_MAX, INT32_MIN, 1 << 30, 3};
    const uint32_t zeros[4] = {0};
    const struct kit_buffer *marks = new_marks(kit),
                            *indices = kit_buffer_with(kit, wild, sizeof(wild));
    struct kit_binding first = KIT_STORAGE_BUFFER(buffer_amid(kit, marks, zeros, sizeof(zeros)));
    struct kit_binding second = first;
    second.same_binding = true;
    dispatch(kit,
             &(struct kit_compute_params){
                 .shader = &wild_indices_comp,
                 .constants = KIT_CONSTANTS(2),
                 .sets = {KIT_SET(kit, first, second, KIT_STORAGE_BUFFER(indices))}},
             1);
    for (uint32_t i = 0; i < KIT_COUNT(wild); i++)
        assert_word(((const uint32_t *)indices->data)[i] & ~1u, 0, "index %d", wild[i]);
    assert_marks_intact(marks, sizeof(zeros));
}

struct seen {
    uint32_t attribute_bits, marked_count, count;
};

static void draw_wildly(struct kit *kit, struct kit_graphics_params params)
{
    static const VkDrawIndexedIndirectCommand draws[] = {
        {300, 2, 0, 0, 0},
        {30, 1, 50, 0, 0},
        {30, 1, UINT32_MAX - 9, 0, 0},
        {30, 1, 1 << 30, 0, 0},
        {30, 1, 0, -20, 0},
        {30, 1, 0, INT32_MIN, 0},
        {30, 1, 0, INT32_MAX, 0},
        {30, 3, 0, 1 << 30, 1 << 30},
        {30, 3, 0, 0, UINT32_MAX - 1},
        {UINT32_MAX, 0, 0, 0, 0},
        {UINT32_MAX, UINT32_MAX, 0, 0, 0},
    };
    uint32_t indices[60], ones[40];
    for (uint32_t i = 0; i < KIT_COUNT(indices); i++)
        indices[i] = i, ones[i % KIT_COUNT(ones)] = 1;

    const struct kit_buffer *target_marks = new_marks(kit);
    const struct kit_rendering rendering = {
        .colors = {{.image = kit_image(
                        kit, &(struct kit_image_params){.width = 70,
                                                        .height = 20,
                                                        .layers = 2,
                                                        .place = amid_marks(target_marks)})}},
        .layers = 2};
    const struct kit_buffer *seen = kit_buffer_with(kit, NULL, sizeof(struct seen));
    params.vertex = &wild_vert;
    params.fragment = &orange_frag;
    params.rendering = &rendering;
    params.sets[0] = KIT_SET(kit, KIT_STORAGE_BUFFER(seen),
                             KIT_STORAGE_BUFFER(kit_buffer_with(kit, oddities, sizeof(oddities))));
    params.constants = (struct kit_constants)KIT_CONSTANTS(MARK);
    params.attributes[0] = (struct kit_attribute){.format = VK_FORMAT_R32_UINT};
    params.attributes[1] = (struct kit_attribute){VK_FORMAT_R32_UINT, .per_instance = true};
    params.vertex_stride_B = params.instance_stride_B = sizeof(uint32_t);

    VkBuffer vertices = buffer_amid(kit, new_marks(kit), ones, sizeof(ones))->handle;
    VkBuffer records = buffer_amid(kit, new_marks(kit), draws, sizeof(draws))->handle;
    VkBuffer count = kit_buffer_with(kit, &(uint32_t){UINT32_MAX}, sizeof(uint32_t))->handle;
    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_begin_rendering(cmd, &rendering);
    kit_cmd_bind(cmd, kit_graphics(kit, &params));
    vkCmdBindVertexBuffers(cmd, 0, 2, (VkBuffer[]){vertices, vertices}, (VkDeviceSize[]){0, 0});
    vkCmdBindIndexBuffer(cmd, buffer_amid(kit, new_marks(kit), indices, sizeof(indices))->handle, 0,
                         VK_INDEX_TYPE_UINT32);
    /* With restarts, the last would be a real draw of four billion instances. */
    vkCmdDrawIndexedIndirectCount(cmd, records, 0, count, 0,
                                  KIT_COUNT(draws) - params.primitive_restart, sizeof(*draws));
    vkCmdDrawIndirect(cmd, records, 0, KIT_COUNT(draws), sizeof(*draws));
    vkCmdEndRendering(cmd);
    kit_run(kit, cmd);

    const struct seen *result = seen->data;
    assert_true(result->count > 600);
    assert_int_equal(result->attribute_bits, 1);
    assert_int_equal(result->marked_count, 0);
    VkMemoryRequirements target;
    vkGetImageMemoryRequirements(kit->device, rendering.colors[0].image->handle, &target);
    assert_marks_intact(target_marks, target.size);
}

static void indirect_draws_stay_in_their_buffers(void **state)
{
    draw_wildly(*state, (struct kit_graphics_params){.points = true});
    draw_wildly(*state, (struct kit_graphics_params){.topology = VK_PRIMITIVE_TOPOLOGY_LINE_STRIP,
                                                     .primitive_restart = true});
    draw_wildly(*state,
                (struct kit_graphics_params){.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN});
    draw_wildly(*state, (struct kit_graphics_params){
                            .control = &wild_tesc, .evaluation = &wild_tese, .patch_size = 3});
}

static int create_robust_kit(void **state)
{
    *state = test_kit(&(struct kit_options){.robust = true});
    return 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(coordinates_stay_in_the_image),
        cmocka_unit_test(indices_stay_in_their_arrays),
        cmocka_unit_test(indirect_draws_stay_in_their_buffers),
    };
    return cmocka_run_group_tests(tests, create_robust_kit, test_destroy_kit);
}
