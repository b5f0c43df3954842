/* What a scene should give: a tiler on the CPU, after the specification's "Tile Shading Render
 * Pass". */
#include "scene.h"

#include <math.h>
#include <string.h>

struct tile {
    const struct pass *pass;
    struct rect own, with_apron; /* both within the render area */
    /* The tile's copies of the attachments. They are addressed as the whole picture is. */
    struct picture *on_chip;
};

static const float undefined[4] = {NAN, NAN, NAN, NAN};

static void copy_rect(struct picture *to, const struct picture *from, struct rect rect,
                      uint32_t plane)
{
    for (int32_t y = rect.top; y < rect.bottom; y++)
        memcpy(picture_at(to, rect.left, y, plane), picture_at(from, rect.left, y, plane),
               sizeof(float[4]) * (size_t)(rect.right - rect.left));
}

static bool is_rendered(const struct pass *pass, uint32_t plane)
{
    return pass->layer_mask >> plane / pass->params.shape.samples & 1;
}

static void stir(const struct tile *tile, const struct step *step, int32_t x, int32_t y,
                 uint32_t plane, uint32_t sums[4])
{
    const struct picture *source = &tile->on_chip[step->source];
    const struct rect limits = tile->with_apron;
    if (step->mirror) {
        x = tile->own.left + tile->own.right - 1 - x;
        y = tile->own.top + tile->own.bottom - 1 - y;
    }
    for (int32_t tap = 0; tap < 9; tap++) {
        const float *codes = picture_at(
            source,
            clamp(x + (tap % 3 - 1) * (int32_t)step->reach.width, limits.left, limits.right - 1),
            clamp(y + (tap / 3 - 1) * (int32_t)step->reach.height, limits.top, limits.bottom - 1),
            plane);
        for (uint32_t c = 0; c < source->channels; c++)
            sums[c] += (uint32_t)((2 * tap + 1) * (int32_t)codes[c]);
    }
}

static bool passes_tests(const struct tile *tile, float depth, int32_t x, int32_t y, uint32_t plane)
{
    if (tile->on_chip[DEPTH].codes) {
        float *stored = picture_at(&tile->on_chip[DEPTH], x, y, plane);
        if (depth >= *stored)
            return false;
        *stored = depth;
    }
    if (tile->on_chip[STENCIL].codes) {
        float *count = picture_at(&tile->on_chip[STENCIL], x, y, plane);
        *count = *count == 255 ? 0 : *count + 1;
    }
    return true;
}

static void run_on_plane(const struct tile *tile, const struct step *step,
                         const struct constants *constants, uint32_t repeat, uint32_t plane)
{
    const struct format *format = tile->pass->targets[step->target].format;
    const float limit = format->numeric == UNORM ? format->scale : INFINITY;
    const bool draws = step->action != DISPATCH;
    const uint32_t inversion = draws && (step->target == COLOR_B) != step->swap_locations ? 255 : 0;
    const uint32_t layer = plane / constants->samples, sample = plane % constants->samples;
    const struct rect rect = draws ? rect_intersect(constants->shape, tile->with_apron) : tile->own;

    FOR_EACH_PIXEL (x, y, rect) {
        const uint32_t noise = pattern(x, y, layer, sample, constants->seed + repeat);
        uint32_t sums[4] = {noise, noise >> 8, noise >> 16, noise >> 24};
        if (step->action != PAINT)
            stir(tile, step, x, y, plane, sums);
        if (step->depth && !passes_tests(tile, (float)(step->depth - 2 * repeat), x, y, plane))
            continue;
        float *codes = picture_at(&tile->on_chip[step->target], x, y, plane);
        for (uint32_t c = 0; c < 4; c++) {
            const float code = (float)((sums[c] & 255) ^ inversion);
            const float sum = codes[c] + code;
            codes[c] = !step->add ? code : sum > limit ? limit : sum;
        }
    }
}

static void load(const struct tile *tile, enum slot slot, const struct picture *image, bool first)
{
    const VkAttachmentLoadOp op =
        first && slot != COLOR_B ? tile->pass->params.load : VK_ATTACHMENT_LOAD_OP_LOAD;
    for (uint32_t plane = 0; plane < picture_planes(image); plane++) {
        if (op == VK_ATTACHMENT_LOAD_OP_LOAD)
            copy_rect(&tile->on_chip[slot], image, tile->with_apron, plane);
        else
            picture_fill(&tile->on_chip[slot], tile->with_apron, plane,
                         op == VK_ATTACHMENT_LOAD_OP_CLEAR ? clear_codes : undefined);
    }
}

/* Runs the steps from `first` to before `end` as one merged subpass. */
static void run_group(const struct pass *pass, const struct scene *scene, uint32_t grid,
                      uint32_t first, uint32_t end, struct picture images[SLOT_COUNT])
{
    struct picture on_chip[RESOLVED_B] = {0}, before[RESOLVED_B] = {0};
    for (enum slot slot = 0; slot < RESOLVED_B; slot++) {
        if (images[slot].codes) {
            on_chip[slot] = picture_create(pass->kit, images[slot]);
            before[slot] =
                first ? picture_copy(pass->kit, &images[slot]) : pass->targets[slot].before;
        }
    }

    const struct tiles tiles = pass_tiles(pass, grid);
    const uint32_t planes = picture_planes(&images[COLOR_A]);
    for (uint32_t index = 0; index < tiles.count; index++) {
        const struct rect rect = tiles_at(&tiles, index);
        const struct tile tile = {pass, rect_intersect(rect, pass->area),
                                  rect_intersect(rect_grow(rect, tiles.apron), pass->area),
                                  on_chip};
        for (enum slot slot = 0; slot < RESOLVED_B; slot++) {
            if (images[slot].codes)
                load(&tile, slot, &before[slot], first == 0);
        }
        for (uint32_t plane = 0; plane < planes; plane++) {
            if (!is_rendered(pass, plane))
                continue;
            for (uint32_t i = first; i < end; i++) {
                const struct step *step = &scene->steps[i];
                const struct constants constants = step_constants(pass, step, i);
                for (uint32_t repeat = 0; repeat < KIT_OR(step->repeats, 1); repeat++)
                    run_on_plane(&tile, step, &constants, repeat, plane);
            }
            for (enum slot slot = 0; slot < RESOLVED_B; slot++) {
                if (images[slot].codes)
                    copy_rect(&images[slot], &on_chip[slot], tile.own, plane);
            }
        }
    }
}

/* Averages the first `samples` samples. */
static void resolve(const struct pass *pass, const struct picture *from, uint32_t samples,
                    struct picture *to)
{
    for (uint32_t layer = 0; layer < to->layers; layer++) {
        if (!(pass->layer_mask >> layer & 1))
            continue;
        picture_fill(to, pass->area, layer, (const float[4]){0});
        for (uint32_t sample = 0; sample < samples; sample++) {
            FOR_EACH_PIXEL (x, y, pass->area) {
                const float *codes = picture_at(from, x, y, layer * from->samples + sample);
                for (uint32_t c = 0; c < 4; c++)
                    picture_at(to, x, y, layer)[c] += codes[c] / (float)samples;
            }
        }
    }
}

static bool is_written(const struct pass *pass, const struct scene *scene, enum slot slot)
{
    bool written = pass->params.load == VK_ATTACHMENT_LOAD_OP_CLEAR;
    for (const struct step *step = scene->steps; step->action; step++)
        written |= slot == COLOR_A ? step->target == COLOR_A : step->depth != 0;
    return written;
}

static void withhold_store(const struct pass *pass, const struct scene *scene, enum slot slot,
                           struct picture *result)
{
    const bool kept = scene->stores_nothing || (pass->params.store == VK_ATTACHMENT_STORE_OP_NONE &&
                                                !is_written(pass, scene, slot));
    for (uint32_t plane = 0; plane < picture_planes(result); plane++) {
        if (kept)
            copy_rect(result, &pass->targets[slot].before, pass->area, plane);
        else if (is_rendered(pass, plane))
            picture_fill(result, pass->area, plane, undefined);
    }
}

/* Without merge feedback, only all merged or none merged can be told apart. */
static uint32_t grid_of_step(const struct pass *pass, uint32_t step)
{
    if (pass->grid_count == 1)
        return 0;
    if (pass->grid_count == pass->params.shape.subpasses)
        return step;
    REQUIRE_COMPANION(merge.subpassMergeFeedback);
    const uint32_t grid = pass->subpass_feedback[step].postMergeIndex;
    EXPECT(grid < pass->grid_count, "subpass %u has the merged index %u", step, grid);
    return grid;
}

void model_run(const struct pass *pass, const struct scene *scene,
               struct picture results[SLOT_COUNT])
{
    for (enum slot slot = 0; slot < SLOT_COUNT; slot++) {
        const struct target *target = &pass->targets[slot];
        results[slot] = target->format ? picture_copy(pass->kit, &target->before) : target->before;
    }

    const uint32_t count = scene_step_count(scene);
    uint32_t first = 0;
    do {
        const uint32_t grid = grid_of_step(pass, first);
        uint32_t end = first;
        while (end < count && grid_of_step(pass, end) == grid)
            end++;
        run_group(pass, scene, grid, first, end, results);
        first = end;
    } while (first < count);

    if (results[RESOLVED_B].codes)
        resolve(pass, &results[COLOR_B], pass->params.shape.samples, &results[RESOLVED_B]);
    if (results[RESOLVED_DEPTH].codes)
        resolve(pass, &results[DEPTH], 1, &results[RESOLVED_DEPTH]);
    for (enum slot slot = 0; slot < RESOLVED_B; slot++) {
        if (slot != COLOR_B && results[slot].codes &&
            pass->params.store != VK_ATTACHMENT_STORE_OP_STORE)
            withhold_store(pass, scene, slot, &results[slot]);
    }
}
