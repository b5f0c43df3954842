#include "work.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "add.comp.h"
#include "orange.frag.h"

enum {
    TEXEL = 1000,
    WORDS = 32,
    /* Two tiles. */
    WIDTH = 200,
    HEIGHT = 8,
};

void work_dispatch(struct kit *kit, VkPipelineCache cache, uint32_t addend)
{
    const struct kit_image *image = kit_image(
        kit,
        &(struct kit_image_params){
            .width = 1, .height = 1, .format = VK_FORMAT_R32_UINT, .data = &(uint32_t){TEXEL}});
    struct kit_binding first =
        KIT_TEXTURE(image, kit_sampler(kit, &(struct kit_sampler_params){0}));
    struct kit_binding second = first;
    second.same_binding = true;
    const struct kit_buffer *words = kit_buffer_with(kit, NULL, WORDS * sizeof(uint32_t));
    const struct kit_pipeline *pipeline =
        kit_compute(kit, &(struct kit_compute_params){
                             .shader = &add_comp,
                             .sets = {KIT_SET(kit, first, second, KIT_STORAGE_BUFFER(words))},
                             .constants = KIT_CONSTANTS(addend),
                             .cache = cache,
                         });
    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_bind(cmd, pipeline);
    vkCmdDispatch(cmd, WORDS / 8, 1, 1);
    kit_run(kit, cmd);
    for (uint32_t i = 0; i < WORDS; i++) {
        if (((const uint32_t *)words->data)[i] != TEXEL + addend + i)
            kit_fail("Word %u is wrong.", i);
    }
}

void work_draw(struct kit *kit, VkPipelineCache cache, bool tile_shading)
{
    struct kit_image_params target = {.width = WIDTH, .height = HEIGHT};
    const struct kit_image *resolved = kit_image(kit, &target);
    target.samples = VK_SAMPLE_COUNT_2_BIT;
    const struct kit_rendering rendering = {
        .colors = {{.image = kit_image(kit, &target), .resolve = resolved}},
        .tile_shading = tile_shading,
        .apron = {tile_shading, tile_shading},
    };
    const struct kit_render_pass *pass = kit_render_pass(kit, &rendering);
    const struct kit_pipeline *pipeline =
        kit_graphics(kit, &(struct kit_graphics_params){.fragment = &orange_frag,
                                                        .rendering = &rendering,
                                                        .render_pass = pass->handle,
                                                        .cache = cache});
    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_begin_render_pass(cmd, pass, VK_SUBPASS_CONTENTS_INLINE);
    kit_cmd_bind(cmd, pipeline);
    if (tile_shading)
        kit_cmd_begin_per_tile(kit, cmd);
    /* Enough commands that the command buffer has to grow. */
    for (uint32_t i = 0; i < 64; i++) {
        vkCmdSetScissor(cmd, 0, 1, &(VkRect2D){{0, (int32_t)i}, {WIDTH, 1}});
        vkCmdDraw(cmd, 3, 1, 0, 0);
    }
    if (tile_shading)
        kit_cmd_end_per_tile(kit, cmd);
    vkCmdEndRenderPass(cmd);
    kit_run(kit, cmd);

    const uint8_t *rgba = kit_read_image(kit, resolved);
    for (uint32_t i = 0; i < WIDTH * HEIGHT; i++) {
        if (memcmp(&rgba[4 * i], (uint8_t[]){255, 51, 0, 255}, 4) != 0)
            kit_fail("Pixel %u is wrong.", i);
    }
}

static jmp_buf *attempt;
static VkResult attempt_result;

static void end_attempt(const char *message)
{
    const char *result = strstr(message, "VkResult ");
    if (!attempt || !result)
        fail_msg("%s", message);
    attempt_result = result ? (VkResult)strtol(result + strlen("VkResult "), NULL, 10) : VK_SUCCESS;
    longjmp(*attempt, 1);
}

VkResult work_attempt(struct kit *kit, void (*job)(struct kit *kit))
{
    struct kit *borrowed = kit_borrow(kit);
    jmp_buf failure;
    attempt = &failure;
    attempt_result = VK_SUCCESS;
    kit_set_failure_handler(end_attempt);
    if (setjmp(failure) == 0)
        job(borrowed);
    attempt = NULL;
    kit_abandon(borrowed);
    return attempt_result;
}

const char *work_create_cache_folder(void)
{
    static char path[32];
    snprintf(path, sizeof(path), "cache-XXXXXX");
    assert_non_null(mkdtemp(path));
    setenv("TILEPIPE_CACHE", path, 1);
    return path;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)type, (void)place;
    return remove(path);
}

void work_remove_folder(const char *path)
{
    assert_int_equal(nftw(path, remove_entry, 4, FTW_DEPTH | FTW_PHYS), 0);
}
