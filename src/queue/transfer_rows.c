#include "queue/transfer_rows.h"

#include "util/bits.h"

#include <string.h>

/* Less than this is done sooner than another thread wakes. */
enum {
    TASK_COST_B = 256 * 1024
};

struct tp_box tp_image_box(struct tp_transfer_image image, VkImageAspectFlagBits aspect,
                           const VkImageSubresourceLayers *subresource, VkOffset3D offset)
{
    struct tp_surface surface =
        tp_image_layout_surface(image.layout, image.memory, aspect, subresource->mipLevel,
                                subresource->baseArrayLayer + (uint32_t)offset.z);
    const struct tp_format *format = tp_format_get(surface.format);
    return (struct tp_box){
        .start = surface.texels + (size_t)(offset.y / format->block_height) * surface.row_B +
                 (size_t)(offset.x / format->block_width) * format->block_B,
        .row_B = surface.row_B,
        .slice_B = surface.slice_B,
    };
}

uint32_t tp_layer_count(const struct tp_image_layout *layout,
                        const VkImageSubresourceLayers *subresource)
{
    return TP_MIN(subresource->layerCount, layout->layer_count - subresource->baseArrayLayer);
}

struct row_tasks {
    tp_row_fn row;
    const void *data;
    uint32_t height;
    uint64_t row_count, rows_per_task;
};

static void run_rows(void *data, uint32_t task, uint32_t worker)
{
    (void)worker;
    const struct row_tasks *tasks = data;
    uint64_t first = task * tasks->rows_per_task;
    uint64_t count = TP_MIN(tasks->rows_per_task, tasks->row_count - first);
    uint32_t y = (uint32_t)(first % tasks->height), slice = (uint32_t)(first / tasks->height);
    while (count--) {
        tasks->row(tasks->data, y, slice);
        if (++y == tasks->height) {
            y = 0;
            slice++;
        }
    }
}

void tp_for_each_row(const struct tp_transfer_context *context, uint32_t height,
                     uint32_t slice_count, size_t row_cost_B, tp_row_fn row, const void *data)
{
    struct row_tasks tasks = {
        .row = row,
        .data = data,
        .height = height,
        .row_count = (uint64_t)height * slice_count,
        .rows_per_task = tp_div_round_up(TASK_COST_B, TP_MAX(row_cost_B, 1)),
    };
    uint32_t task_count = (uint32_t)tp_div_round_up(tasks.row_count, tasks.rows_per_task);
    tp_parallel_for(context->pool, 0, task_count, run_rows, &tasks);
}

void tp_fill_texels(uint8_t *destination, size_t size_B, const void *texel, uint32_t texel_B)
{
    /* A multiple of every texel size. */
    uint8_t pattern[96];
    memcpy(pattern, texel, texel_B);
    for (size_t filled_B = texel_B; filled_B < sizeof(pattern); filled_B *= 2)
        memcpy(pattern + filled_B, pattern, TP_MIN(filled_B, sizeof(pattern) - filled_B));
    for (; size_B >= sizeof(pattern); size_B -= sizeof(pattern), destination += sizeof(pattern))
        memcpy(destination, pattern, sizeof(pattern));
    memcpy(destination, pattern, size_B);
}
