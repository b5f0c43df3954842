/* Which attachments a group keeps on chip, and their load and store operations. */
#include "tiler/group.h"

#include "tiler/tile_grid.h"

#include <string.h>

enum {
    /* An image this large would not stay in the cache for its next use. */
    STREAMED_B = 2 << 20,
    COPIED_PART_B = 64 << 10,
};

bool tp_group_pack(const struct tp_group *group, uint32_t plane, const VkClearColorValue *color,
                   uint32_t texel[4])
{
    const struct tp_texel_codec *codec =
        tp_texel_codec_get(group->jit, group->planes[plane].format);
    VkClearColorValue value = *color;
    /* A stencil value wraps, where a colour would be clamped. */
    if (group->planes[plane].aspect == VK_IMAGE_ASPECT_STENCIL_BIT)
        value.uint32[0] &= UINT8_MAX;
    if (codec)
        codec->pack(texel, &value, 1);
    return codec;
}

bool tp_group_init(struct tp_group *group, struct tp_jit *jit, const struct tp_pass_plan *plan,
                   uint32_t first_subpass, uint64_t reserved_B, const struct tp_team *team)
{
    size_t count = plan->attachment_count;
    *group = (struct tp_group){
        .jit = jit,
        .plan = plan,
        .first_subpass = first_subpass,
        .is_multiview = plan->subpasses[first_subpass].view_mask,
        .planes = tp_team_alloc(team, TP_LIFETIME_GROUP, count * sizeof(*group->planes)),
        .residents = tp_team_alloc(team, TP_LIFETIME_GROUP, count * sizeof(*group->residents)),
        .attachment_planes = tp_team_alloc(team, TP_LIFETIME_GROUP, count * sizeof(uint32_t)),
    };
    if (!group->planes || !group->residents || !group->attachment_planes)
        return false;
    tp_tile_grid(tp_jit_settings(jit), plan, first_subpass, reserved_B, &group->grid);

    uint32_t end = tp_group_end(plan, first_subpass);
    for (uint32_t i = 0; i < count; i++) {
        const struct tp_attachment *attachment = &plan->attachments[i];
        uint32_t views = tp_attachment_views(plan, i, first_subpass, end);
        group->attachment_planes[i] = views ? group->plane_count : TP_NO_PLANE;
        if (!views)
            continue;

        uint32_t plane = group->plane_count++;
        group->feeds_back |= attachment->feeds_back;
        group->planes[plane] = (struct tp_tile_plane){
            .subresource = attachment->subresource,
            .format = attachment->surface.format,
            .aspect = attachment->aspect,
            .sample_count = attachment->surface.sample_count,
        };
        group->residents[plane] = (struct tp_resident){
            .attachment = attachment,
            .source = attachment->surface,
            .views = views,
            .earlier_views = tp_attachment_views(plan, i, 0, first_subpass),
            .later_views = tp_attachment_views(plan, i, end, plan->subpass_count),
        };
        if (attachment->load_op == VK_ATTACHMENT_LOAD_OP_CLEAR &&
            !tp_group_pack(group, plane, &attachment->clear, group->residents[plane].clear_texel))
            return false;
    }
    return true;
}

static uint32_t view_bit(const struct tp_group *group, uint32_t layer)
{
    return group->is_multiview ? 1u << layer : 1;
}

/* Whether any of these views starts from the image, or ends in it. */
static bool loads(const struct tp_resident *resident, uint32_t views)
{
    VkAttachmentLoadOp op = resident->attachment->load_op;
    bool keeps = op != VK_ATTACHMENT_LOAD_OP_CLEAR && op != VK_ATTACHMENT_LOAD_OP_DONT_CARE;
    return resident->views & views & (keeps ? views : resident->earlier_views);
}

static bool stores(const struct tp_resident *resident, uint32_t views)
{
    bool is_kept = resident->attachment->store_op == VK_ATTACHMENT_STORE_OP_STORE;
    return resident->views & views & (is_kept ? views : resident->later_views);
}

struct copy {
    uint8_t *to;
    const uint8_t *from;
    size_t size_B;
};

static void copy_part(void *data, uint32_t index, const struct tp_team *alone)
{
    (void)alone;
    const struct copy *copy = data;
    size_t start_B = (size_t)index * COPIED_PART_B;
    memcpy(copy->to + start_B, copy->from + start_B,
           TP_MIN(copy->size_B - start_B, (size_t)COPIED_PART_B));
}

bool tp_group_snapshot(struct tp_group *group, const struct tp_team *team)
{
    struct tp_rect area = group->plan->render_area;
    for (struct tp_resident *resident = group->residents;
         resident < group->residents + group->plane_count; resident++) {
        if (!resident->is_written || !loads(resident, UINT32_MAX) || !stores(resident, UINT32_MAX))
            continue;
        struct tp_surface *source = &resident->source;
        size_t layer_count = group->is_multiview ? 32 - (size_t)__builtin_clz(resident->views)
                                                 : group->grid.tileSize.depth;
        size_t slice_count = layer_count * source->sample_count;
        uint8_t *copy = tp_team_alloc(team, TP_LIFETIME_GROUP, slice_count * source->slice_B);
        if (!copy)
            return false;
        for (size_t slice = 0; slice < slice_count; slice++) {
            size_t offset_B = slice * source->slice_B + (size_t)area.y0 * source->row_B;
            struct copy rows = {copy + offset_B, source->texels + offset_B,
                                (size_t)(area.y1 - area.y0) * source->row_B};
            tp_team_run(team, (uint32_t)tp_div_round_up(rows.size_B, COPIED_PART_B), copy_part,
                        &rows);
        }
        source->texels = copy;
    }
    return true;
}

/* For a load operation that does not read the image. */
static void fill(const struct tp_group *group, const struct tp_tile_region *region, uint32_t plane)
{
    static const uint32_t poison[4] = {TP_POISON_WORD, TP_POISON_WORD, TP_POISON_WORD,
                                       TP_POISON_WORD}; /* rule T5 */
    const struct tp_resident *resident = &group->residents[plane];
    bool clears = resident->attachment->load_op == VK_ATTACHMENT_LOAD_OP_CLEAR;
    tp_tile_fill(region, plane, clears ? resident->clear_texel : poison);
}

void tp_group_load(const struct tp_group *group, const struct tp_tile_region *region)
{
    for (uint32_t plane = 0; plane < group->plane_count; plane++) {
        const struct tp_resident *resident = &group->residents[plane];
        bool is_loaded = loads(resident, view_bit(group, region->layer));
        if (is_loaded && group->trace)
            tp_trace_load(group->trace, region, plane);
        if (group->check)
            tp_check_load(group->check, region, plane, is_loaded);
        if (is_loaded)
            tp_tile_load(region, plane, &resident->source);
        else
            fill(group, region, plane);
    }
}

/* One that is only read may be sampled as a texture meanwhile, and is left alone. */
static bool differs_from_image(const struct tp_resident *resident, uint32_t view)
{
    return resident->is_written || !loads(resident, view);
}

static void store(const struct tp_group *group, const struct tp_tile_region *region, uint32_t plane)
{
    const struct tp_surface *surface = &group->residents[plane].attachment->surface;
    tp_tile_store(region, plane, surface,
                  surface->slice_B >= STREAMED_B &&
                      !(tp_jit_settings(group->jit)->debug & TP_DEBUG_NO_STREAM));
}

void tp_group_pass_over(const struct tp_group *group, const struct tp_tile_region *region)
{
    uint32_t view = view_bit(group, region->layer);
    for (uint32_t plane = 0; plane < group->plane_count; plane++) {
        if (stores(&group->residents[plane], view) && !loads(&group->residents[plane], view)) {
            fill(group, region, plane);
            store(group, region, plane);
        }
    }
}

void tp_group_write_back(const struct tp_group *group, const struct tp_tile_region *region)
{
    uint32_t view = view_bit(group, region->layer);
    for (uint32_t plane = 0; plane < group->plane_count; plane++) {
        const struct tp_resident *resident = &group->residents[plane];
        if (!resident->attachment->feeds_back || !(resident->views & view) ||
            !differs_from_image(resident, view))
            continue;
        if (group->check)
            tp_check_store(group->check, region, plane);
        store(group, region, plane);
    }
}

void tp_group_store(const struct tp_group *group, const struct tp_tile_region *region)
{
    uint32_t view = view_bit(group, region->layer);
    for (uint32_t plane = 0; plane < group->plane_count; plane++) {
        const struct tp_resident *resident = &group->residents[plane];
        if (group->check && stores(resident, view))
            tp_check_store(group->check, region, plane);
        bool is_stored = stores(resident, view) && differs_from_image(resident, view);
        if (is_stored)
            store(group, region, plane);
        if (group->trace)
            tp_trace_store(group->trace, region, plane, is_stored);
    }
}
