/* Rule P3: a tile's first draws start early only if they cannot see what earlier tiles write. */
#include "test_support.h"

#include "tile_counter.comp.h"
#include "tile_counter.frag.h"

enum {
    TILE_SIZE = 80,
    COLUMNS = 7,
    ROWS = 5,
    WIDTH = COLUMNS * TILE_SIZE - 30,
    HEIGHT = ROWS * TILE_SIZE - 7,
    APART_B = 256,
    UNTOUCHED = 1000
};

/* Each tile draws the word at `read_offset_B`, and then adds one to the buffer's first. */
static void check_tiles(struct kit *kit, const struct kit_shader *shader,
                        VkDeviceSize read_offset_B)
{
    const uint32_t words[APART_B / 4 + 1] = {[APART_B / 4] = UNTOUCHED};
    const struct kit_buffer *buffer = kit_buffer_with(kit, words, sizeof(words));
    const VkBufferViewCreateInfo view_info = {.sType = VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO,
                                              .buffer = buffer->handle,
                                              .format = VK_FORMAT_R32_UINT,
                                              .offset = read_offset_B,
                                              .range = 4};
    VkBufferView view;
    KIT_CHECK(vkCreateBufferView(kit->device, &view_info, NULL, &view));
    KIT_OWN(kit, BUFFER_VIEW, view);

    struct kit_binding read[5];
    for (size_t i = 0; i < KIT_COUNT(read); i++)
        read[i] = (struct kit_binding){.type = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                                       .same_binding = i == 4,
                                       .buffer = buffer,
                                       .offset_B = i == 3 ? APART_B : read_offset_B,
                                       .range_B = 4};
    read[1].type = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER;
    read[2] =
        (struct kit_binding){.type = VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, .buffer_view = view};

    const struct kit_image *image = kit_image(
        kit,
        &(struct kit_image_params){.format = VK_FORMAT_R32_UINT, .width = WIDTH, .height = HEIGHT});
    const struct kit_rendering pass = {
        .colors = {{.image = image, .load = VK_ATTACHMENT_LOAD_OP_CLEAR}}, .tile_shading = true};
    const struct kit_pipeline *draw = kit_graphics(
        kit, &(struct kit_graphics_params){.fragment = shader,
                                           .rendering = &pass,
                                           .sets = {kit_set(kit, read, KIT_COUNT(read))}});
    const struct kit_pipeline *count =
        kit_compute(kit, &(struct kit_compute_params){
                             .shader = &tile_counter_comp,
                             .sets = {KIT_SET(kit, {.type = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                                                    .buffer = buffer,
                                                    .range_B = 4})}});

    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_begin_rendering(cmd, &pass);
    kit_cmd_bind(cmd, draw);
    kit_cmd_push(cmd, draw, &(uint32_t){1}, sizeof(uint32_t));
    vkCmdDraw(cmd, 3, 1, 0, 0);
    kit_cmd_begin_per_tile(kit, cmd);
    kit_cmd_tile_barrier(cmd);
    kit_cmd_bind(cmd, count);
    vkCmdDispatch(cmd, 1, 1, 1);
    kit_cmd_tile_barrier(cmd);
    kit_cmd_end_per_tile(kit, cmd);
    vkCmdEndRendering(cmd);
    kit_run(kit, cmd);

    const uint32_t *seen = kit_read_image(kit, image);
    for (uint32_t y = 0; y < HEIGHT; y++) {
        for (uint32_t x = 0; x < WIDTH; x++)
            assert_int_equal(seen[y * WIDTH + x],
                             read_offset_B ? UNTOUCHED : y / TILE_SIZE * COLUMNS + x / TILE_SIZE);
    }
    assert_int_equal(*(const uint32_t *)buffer->data, COLUMNS * ROWS);
}

static void check_each_way_to_read(VkDeviceSize read_offset_B)
{
    const struct kit_shader *shaders[] = {&tile_counter_frag_storage, &tile_counter_frag_uniform,
                                          &tile_counter_frag_texel, &tile_counter_frag_chosen};
    struct kit *kit = test_kit_with((struct test_settings){.tile_size = "80x80", .threads = "4"});
    for (size_t i = 0; i < KIT_COUNT(shaders); i++)
        check_tiles(kit, shaders[i], read_offset_B);
    test_finish(kit);
}

static void draws_see_all_earlier_tiles(void **state)
{
    (void)state;
    check_each_way_to_read(0);
}

static void draws_that_read_elsewhere_cover_every_tile(void **state)
{
    (void)state;
    check_each_way_to_read(APART_B);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(draws_see_all_earlier_tiles),
        cmocka_unit_test(draws_that_read_elsewhere_cover_every_tile),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
