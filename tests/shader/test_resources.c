/* Storage images, and arrays of descriptors. */
#include "rows.h"

#include "descriptor_arrays.comp.h"
#include "storage_images.comp.h"

static void storage_images_and_texel_buffers(void **state)
{
    enum {
        WIDTH = 21,
        HEIGHT = 10,
        DEPTH = 3,
        TEXELS = WIDTH * HEIGHT * DEPTH
    };
    struct kit *kit = *state;
    const uint8_t(*texels)[4] = (const void *)test_random_words(kit, 1, TEXELS);
    const uint16_t(*before)[4] = (const void *)test_random_words(kit, 2, 2 * (size_t)TEXELS);
    struct kit_image_params params = {.format = VK_FORMAT_R8G8B8A8_UINT,
                                      .width = WIDTH,
                                      .height = HEIGHT,
                                      .depth = DEPTH,
                                      .usage = VK_IMAGE_USAGE_STORAGE_BIT,
                                      .data = texels};
    const struct kit_image *source = kit_image(kit, &params);
    params.format = VK_FORMAT_R16G16B16A16_UINT;
    params.depth = 0;
    params.layers = DEPTH;
    params.data = before;
    const struct kit_image *mirrored = kit_image(kit, &params);
    const struct kit_buffer *list = kit_buffer_with(kit, NULL, sizeof(float[TEXELS][4]));
    const struct kit_set *set =
        KIT_SET(kit, KIT_STORAGE_IMAGE(source), KIT_STORAGE_IMAGE(mirrored),
                {.type = VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER,
                 .buffer_view = kit_buffer_view(kit, list, VK_FORMAT_R32G32B32A32_SFLOAT)});
    job_dispatch(kit, &(struct job){.shader = &storage_images_comp,
                                    .resources = set,
                                    .width = kit_divide_up(WIDTH, 8),
                                    .height = kit_divide_up(HEIGHT, 4),
                                    .depth = DEPTH});

    const uint16_t(*after)[4] = kit_read_image(kit, mirrored);
    const float(*listed)[4] = list->data;
    for (uint32_t i = 0; i < TEXELS; i++) {
        const uint32_t opposite = TEXELS - 1 - i;
        for (uint32_t k = 0; k < 4; k++) {
            assert_word(after[opposite][k],
                        texels[i][3] % 4 ? texels[i][3 - k] * 200 : before[opposite][k],
                        "texel %u of the image", opposite);
            assert_near(listed[i][k], texels[i][k] / 4.0, 0, "texel %u of the buffer", i);
        }
    }
}

static void expect_descriptor_arrays(struct rows *rows)
{
    const uint32_t pick = rows->arguments[0] % 3, n = rows->arguments[1] % 4;
    const uint32_t shared_pick = (rows->arguments - rows->index * ROWS_ARGUMENTS)[0] % 3;
#include "glsl/descriptor_arrays.rows"
}

static void lanes_choose_their_descriptors(void **state)
{
    enum {
        ELEMENTS = 3
    };
    static const VkDescriptorType types[] = {
        VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER,
        VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
        VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE};
    struct kit *kit = *state;
    KIT_REQUIRE(kit, v12.descriptorIndexing);

    struct kit_binding bindings[KIT_COUNT(types) * ELEMENTS + 2];
    for (uint32_t e = 0; e < ELEMENTS; e++) {
        uint32_t words[4 + ELEMENTS];
        for (uint32_t n = 0; n < KIT_COUNT(words); n++)
            words[n] = 100 * e + n;
        const struct kit_buffer *buffer = kit_buffer_with(kit, words, (4 + e) * sizeof(*words));
        const struct kit_image_params image = {.format = VK_FORMAT_R32_UINT,
                                               .width = 4 + e,
                                               .usage = VK_IMAGE_USAGE_STORAGE_BIT |
                                                        VK_IMAGE_USAGE_SAMPLED_BIT,
                                               .data = words};
        struct kit_binding binding = {.same_binding = e > 0,
                                      .buffer = buffer,
                                      .buffer_view = kit_buffer_view(kit, buffer, image.format),
                                      .view = kit_image(kit, &image)->view};
        for (size_t t = 0; t < KIT_COUNT(types); t++) {
            binding.type = types[t];
            bindings[t * ELEMENTS + e] = binding;
        }
    }
    for (uint32_t e = 0; e < 2; e++) {
        const struct kit_sampler_params sampler = {
            .address = e ? VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE : VK_SAMPLER_ADDRESS_MODE_REPEAT};
        bindings[KIT_COUNT(types) * ELEMENTS + e] =
            (struct kit_binding){.type = VK_DESCRIPTOR_TYPE_SAMPLER,
                                 .same_binding = e > 0,
                                 .sampler = kit_sampler(kit, &sampler)};
    }
    assert_rows(kit,
                &(struct rows_params){.shader = &descriptor_arrays_comp,
                                      .expect = expect_descriptor_arrays,
                                      .resources = kit_set(kit, bindings, KIT_COUNT(bindings))});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(storage_images_and_texel_buffers),
        KIT_TEST(lanes_choose_their_descriptors),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
