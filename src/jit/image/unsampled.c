#include "jit/image/unsampled.h"

/* What an atomic outside the tile reads. */
static const uint32_t poison_words[2] = {TP_POISON_WORD, TP_POISON_WORD};

struct place {
    struct tp_level level;
    struct tp_position position;
    LLVMValueRef is_inside; /* the view; unused for a tile */
};

static void require_below(struct tp_builder *b, LLVMValueRef *is_inside, LLVMValueRef value,
                          LLVMValueRef limit)
{
    *is_inside = tp_and(b, *is_inside, tp_icmp(b, LLVMIntULT, value, limit));
}

static struct tp_level locate_level(const struct tp_view *view,
                                    const struct tp_image_access *access, LLVMValueRef *is_inside)
{
    struct tp_builder *b = view->b;
    LLVMValueRef level = access->args[TP_ARG_LOD];
    if (level)
        require_below(b, is_inside, level, TP_VIEW_FIELD(b, i32, view->descriptor, level_count));
    if (!level || !view->state.has_levels)
        return tp_view_level(view, NULL, access->mask);
    return tp_view_level(view, tp_select(b, *is_inside, level, tp_i32(b, 0)), access->mask);
}

static LLVMValueRef locate_slice(const struct tp_view *view, const struct tp_image_access *access,
                                 LLVMValueRef *is_inside)
{
    struct tp_builder *b = view->b;
    /* The third coordinate of a cube counts faces, which are layers. */
    LLVMValueRef slice = tp_i32(b, 0);
    if (access->op.arrayed || access->op.dim == TP_DIM_CUBE) {
        slice = access->args[TP_ARG_COORD + tp_dim_axes(access->op.dim)];
        require_below(b, is_inside, slice, TP_VIEW_FIELD(b, i32, view->descriptor, layer_count));
    }

    LLVMValueRef sample = access->args[TP_ARG_SAMPLE];
    LLVMValueRef sample_count = view->state.is_multisampled
                                    ? TP_VIEW_FIELD(b, i32, view->descriptor, sample_count)
                                    : tp_i32(b, 1);
    slice = tp_mul(b, slice, sample_count);
    if (!sample)
        return slice;
    require_below(b, is_inside, sample, sample_count);
    return tp_add(b, slice, sample);
}

static struct place locate(const struct tp_view *view, const struct tp_image_access *access)
{
    struct tp_builder *b = view->b;
    struct place place = {.is_inside = tp_bool(b, true)};
    place.level = locate_level(view, access, &place.is_inside);

    LLVMValueRef coordinates[3] = {NULL, tp_i32(b, 0),
                                   locate_slice(view, access, &place.is_inside)};
    if (view->tile) /* which checks the rest itself */
        coordinates[2] = tp_select(b, place.is_inside, coordinates[2], tp_i32(b, -1));
    for (uint32_t i = 0; i < tp_dim_axes(access->op.dim); i++) {
        coordinates[i] = access->args[TP_ARG_COORD + i];
        if (access->args[TP_ARG_OFFSET + i])
            coordinates[i] = tp_add(b, coordinates[i], access->args[TP_ARG_OFFSET + i]);
        require_below(b, &place.is_inside, coordinates[i], place.level.size[i]);
    }
    place.position = (struct tp_position){coordinates[0], coordinates[1], coordinates[2]};
    if (access->probe.record)
        tp_view_observe(view, access->probe, &place.level, place.position,
                        access->op.kind != TP_IMAGE_READ,
                        view->tile ? access->mask : tp_and(b, access->mask, place.is_inside));
    return place;
}

static LLVMValueRef zero_outside(struct tp_builder *b, const struct place *place,
                                 LLVMValueRef value)
{
    return value == tp_i32(b, 0) ? value : tp_select(b, place->is_inside, value, tp_i32(b, 0));
}

void tp_emit_image_read(const struct tp_view *view, const struct tp_image_access *access,
                        LLVMValueRef results[4])
{
    struct tp_builder *b = view->b;
    struct place place = locate(view, access);
    LLVMValueRef words[4], color[4];
    if (view->tile) {
        tp_view_load(view, &place.level, place.position, true, words);
    } else {
        struct tp_position safe = {zero_outside(b, &place, place.position.x),
                                   zero_outside(b, &place, place.position.y),
                                   zero_outside(b, &place, place.position.slice)};
        tp_view_load(view, &place.level, safe, true, words);
        for (uint32_t i = 0; i < tp_texel_words(&view->format); i++)
            words[i] = zero_outside(b, &place, words[i]);
    }
    tp_unpack_texel(b, &view->format, words, color);
    tp_view_swizzle(view, color, results);
}

static LLVMValueRef is_writable(const struct tp_view *view, const struct place *place)
{
    if (view->compressed || (view->tile && view->format.aspects != VK_IMAGE_ASPECT_COLOR_BIT))
        return tp_bool(view->b, false);
    return view->tile ? tp_tile_contains(view, place->position, true) : place->is_inside;
}

void tp_emit_image_write(const struct tp_view *view, const struct tp_image_access *access)
{
    struct tp_builder *b = view->b;
    if (view->compressed || !tp_is_power_of_two(view->format.block_B))
        return;

    LLVMTypeRef type = tp_format_is_integer(&view->format) ? b->i32 : b->f32;
    LLVMValueRef color[4], words[4];
    for (uint32_t i = 0; i < 4; i++) {
        LLVMValueRef component = access->args[TP_ARG_TEXEL + i];
        color[i] = component ? tp_bitcast(b, component, type) : LLVMConstNull(type);
    }
    tp_pack_texel(b, &view->format, color, words);

    struct place place = locate(view, access);
    tp_view_store(view, &place.level, place.position, words,
                  tp_and(b, access->mask, is_writable(view, &place)));
}

static void split_address(struct tp_builder *b, LLVMValueRef pointers, LLVMValueRef may_write,
                          LLVMValueRef results[4])
{
    LLVMValueRef address = tp_cast(b, LLVMPtrToInt, pointers, b->i64);
    results[0] = tp_resize(b, address, b->i32);
    results[1] = tp_resize(b, tp_lshr(b, address, 32), b->i32);
    results[2] = tp_resize(b, may_write, b->i32);
}

void tp_emit_null_address(struct tp_builder *b, LLVMValueRef results[4])
{
    split_address(b, tp_address(b, (uintptr_t)tp_zero_texel), tp_bool(b, false), results);
}

void tp_emit_texel_address(const struct tp_view *view, const struct tp_image_access *access,
                           LLVMValueRef results[4])
{
    struct tp_builder *b = view->b;
    if (view->format.block_B != 4 || view->compressed) {
        tp_emit_null_address(b, results);
        return;
    }

    struct place place = locate(view, access);
    struct tp_texel_addresses texels = tp_view_addresses(view, &place.level, place.position);
    LLVMValueRef exists =
        view->tile ? tp_tile_contains(view, place.position, false) : place.is_inside;
    LLVMValueRef pointers =
        tp_select(b, exists, tp_offset(b, texels.base, texels.offsets_B),
                  tp_address(b, (uintptr_t)(view->tile ? poison_words : tp_zero_texel)));
    split_address(b, pointers, is_writable(view, &place), results);
}
