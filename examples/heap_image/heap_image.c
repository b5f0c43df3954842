/*
 * Images that stay on chip from pass to pass.
 *
 * Each pass draws a generation of the Game of Life from the one before. Only the first pass reads
 * ordinary memory and only the last writes it: in between, two images in the tile heap take turns.
 */
#include "heap_image.h"

#include "life.frag.h"

/* Returns the allocation. Both images are in it, since separate ones would alias each other. */
static VkDeviceMemory create_boards(struct kit *kit, struct kit_image_params params,
                                    const struct kit_image *boards[2])
{
    /* The size is a multiple of the alignment, so it serves as the second offset. */
    const VkDeviceSize size_B = kit_image_tile_requirements(kit, &params).size;
    kit_require(kit, size_B && 2 * size_B <= kit_tile_heap_size_B(kit), "room for two boards");

    params.place =
        (struct kit_placement){.tile_heap = true, .memory = kit_tile_memory(kit, 2 * size_B)};
    boards[0] = kit_image(kit, &params);
    params.place.offset_B = size_B;
    boards[1] = kit_image(kit, &params);
    return params.place.memory;
}

const struct kit_image *heap_image_life(struct kit *kit, const struct kit_image *start,
                                        uint32_t generations)
{
    if (generations == 0)
        return start;

    const struct kit_image_params params = {.width = start->width, .height = start->height};
    const struct kit_image *result = kit_image(kit, &params), *boards[2];
    VkDeviceMemory on_chip = create_boards(kit, params, boards);

    VkSampler nearest = kit_sampler(kit, &(struct kit_sampler_params){0});
    const struct kit_set *board_sets[] = {
        KIT_SET(kit, KIT_TEXTURE(boards[0], nearest)),
        KIT_SET(kit, KIT_TEXTURE(boards[1], nearest)),
    };
    struct kit_rendering pass = {
        .colors = {{.image = result, .load = VK_ATTACHMENT_LOAD_OP_DONT_CARE}}};
    const struct kit_graphics_params life = {
        .fragment = &life_frag,
        .sets = {KIT_SET(kit, KIT_TEXTURE(start, nearest))},
        .rendering = &pass,
    };
    const struct kit_pipeline *pipeline = kit_graphics(kit, &life);

    /* The heap keeps its contents only while they are bound, and only until the batch ends. So all
     * passes go into one submission, and the boards start undefined in it. */
    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_bind_tile_memory(kit, cmd, on_chip);
    kit_cmd_discard_image(cmd, boards[0]);
    kit_cmd_discard_image(cmd, boards[1]);
    kit_cmd_bind(cmd, pipeline);
    for (uint32_t i = 0; i < generations; i++) {
        pass.colors[0].image = i + 1 < generations ? boards[i % 2] : result;
        kit_cmd_begin_rendering(cmd, &pass);
        vkCmdDraw(cmd, 3, 1, 0, 0);
        vkCmdEndRendering(cmd);
        kit_cmd_barrier(cmd);
        kit_cmd_bind_set(cmd, pipeline, 0, board_sets[i % 2]);
    }
    kit_run(kit, cmd);
    return result;
}
