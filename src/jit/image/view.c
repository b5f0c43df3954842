#include "jit/image/view.h"

#include "format/compressed/decode.h"

#define TILE_FIELD(view, type, member) \
    tp_field((view)->b, (view)->b->type, (view)->tile, offsetof(struct tp_tile_view, member))
#define PLANE_FIELD(view, type, member) \
    tp_field((view)->b, (view)->b->type, (view)->plane, offsetof(struct tp_tile_plane, member))

enum {
    BLOCK_TEXELS = 16
};

struct tp_view tp_view_open(struct tp_builder *b, const struct tp_image_access *access,
                            const struct tp_image_key *key)
{
    struct tp_view view = {.b = b, .state.word = key->view_state, .descriptor = access->image};
    if (key->plane < 0) {
        const struct tp_format *stored = tp_format_at(view.state.format);
        view.format = *tp_format_get(stored->decoded);
        view.compressed = stored->compression ? stored : NULL;
        return view;
    }
    view.format = *tp_format_get(key->plane_format);
    view.plane_index = key->plane;
    view.tile = tp_field(b, b->ptr, access->context, offsetof(struct tp_shader_context, tile));
    view.plane = tp_offset(b, TILE_FIELD(&view, ptr, planes),
                           tp_i32(b, key->plane * (int64_t)sizeof(struct tp_tile_plane)));
    return view;
}

void tp_level_size(struct tp_builder *b, LLVMValueRef descriptor, LLVMValueRef level,
                   LLVMValueRef size[3])
{
    size[0] = TP_VIEW_FIELD(b, i32, descriptor, width);
    size[1] = TP_VIEW_FIELD(b, i32, descriptor, height);
    size[2] = TP_VIEW_FIELD(b, i32, descriptor, depth);
    for (uint32_t i = 0; level && i < 3; i++) {
        LLVMValueRef least = tp_intrinsic2(b, "llvm.umin", size[i], tp_i32(b, 1));
        size[i] = tp_intrinsic2(b, "llvm.umax", tp_binary(b, LLVMLShr, size[i], level), least);
    }
}

enum {
    LAYOUT_WORDS = sizeof(struct tp_level_layout) / 4
};

static void load_layout(const struct tp_view *view, LLVMValueRef level, LLVMValueRef *layout)
{
    struct tp_builder *b = view->b;
    LLVMValueRef table = TP_VIEW_FIELD(b, ptr, view->descriptor, levels);
    LLVMValueRef offset_B = tp_mul(b, level, tp_i32(b, sizeof(struct tp_level_layout)));
    for (uint32_t i = 0; i < LAYOUT_WORDS; i++) {
        LLVMValueRef member =
            tp_offset(b, tp_offset(b, table, tp_i32(b, (int64_t)i * 4)), offset_B);
        layout[i] = tp_is_vector(level) ? tp_gather(b, b->i32, member, tp_bool(b, true))
                                        : tp_field(b, b->i32, member, 0);
    }
}

/* With AVX-512 the whole table fits in three registers, and each lane picks from those. */
static void pick_lane_layouts(const struct tp_view *view, LLVMValueRef level, LLVMValueRef *layout)
{
    enum {
        WORDS = 16
    };
    struct tp_builder *b = view->b;
    LLVMValueRef table = TP_VIEW_FIELD(b, ptr, view->descriptor, levels);
    LLVMValueRef words = tp_field(b, LLVMVectorType(b->i32, WORDS * LAYOUT_WORDS), table, 0);
    for (int32_t i = 0; i < LAYOUT_WORDS; i++) {
        int32_t member[WORDS];
        for (int32_t row = 0; row < WORDS; row++)
            member[row] = row * LAYOUT_WORDS + i;
        LLVMValueRef column = tp_shuffle(b, words, NULL, member, WORDS),
                     parts[TP_MAX_LANES / WORDS];
        for (uint32_t part = 0; part < b->lanes / WORDS; part++)
            parts[part] =
                tp_intrinsic(b, "llvm.x86.avx512.permvar.si.512", NULL, 0,
                             (LLVMValueRef[]){column, tp_slice(b, level, part * WORDS, WORDS)}, 2);
        layout[i] = tp_concat(b, parts, b->lanes / WORDS);
    }
}

/* Lanes mostly agree on the level, which saves the gathers. Returns the levels that it used. */
static LLVMValueRef load_lane_layouts(const struct tp_view *view, LLVMValueRef level,
                                      LLVMValueRef mask, LLVMValueRef *layout)
{
    struct tp_builder *b = view->b;
    LLVMValueRef first =
        tp_lane(b, level, tp_and(b, tp_first_lane(b, mask), tp_i32(b, b->lanes - 1)));
    level = tp_select(b, mask, level, first);

    LLVMValueRef gathered[LAYOUT_WORDS];
    struct tp_branch branch = tp_if(b, tp_any(b, tp_icmp(b, LLVMIntNE, level, first)));
    load_layout(view, level, gathered);
    tp_else(b, &branch);
    load_layout(view, first, layout);
    tp_end_if(b, &branch);
    for (uint32_t i = 0; i < LAYOUT_WORDS; i++)
        layout[i] = tp_merge(b, &branch, gathered[i], layout[i]);
    return level;
}

struct tp_level tp_view_level(const struct tp_view *view, LLVMValueRef level, LLVMValueRef mask)
{
    struct tp_builder *b = view->b;
    LLVMValueRef layout[LAYOUT_WORDS] = {0};
    if (view->tile)
        level = NULL;
    else if (level && tp_is_vector(level) && b->x86_vector_bits == 512 && b->lanes >= 16)
        pick_lane_layouts(view, level, layout);
    else if (level && tp_is_vector(level))
        level = load_lane_layouts(view, level, mask, layout);
    else
        load_layout(view, level ? level : tp_i32(b, 0), layout);

    struct tp_level result = {
        .offset_B = layout[offsetof(struct tp_level_layout, offset_B) / 4],
        .row_B = layout[offsetof(struct tp_level_layout, row_B) / 4],
        .slice_B = layout[offsetof(struct tp_level_layout, slice_B) / 4],
    };
    tp_level_size(b, view->descriptor, level, result.size);
    return result;
}

static LLVMValueRef is_between(struct tp_builder *b, LLVMValueRef value, LLVMValueRef rect,
                               size_t low_B, size_t high_B)
{
    return tp_and(b, tp_icmp(b, LLVMIntSGE, value, tp_field(b, b->i32, rect, low_B)),
                  tp_icmp(b, LLVMIntSLT, value, tp_field(b, b->i32, rect, high_B)));
}

LLVMValueRef tp_tile_contains(const struct tp_view *view, struct tp_position position, bool writes)
{
    struct tp_builder *b = view->b;
    LLVMValueRef rect = tp_offset(b, view->tile,
                                  tp_i32(b, writes ? offsetof(struct tp_tile_view, writable)
                                                   : offsetof(struct tp_tile_view, readable)));
    LLVMValueRef in_x =
        is_between(b, position.x, rect, offsetof(struct tp_rect, x0), offsetof(struct tp_rect, x1));
    LLVMValueRef in_y =
        is_between(b, position.y, rect, offsetof(struct tp_rect, y0), offsetof(struct tp_rect, y1));
    LLVMValueRef slice_count =
        tp_mul(b, TILE_FIELD(view, i32, layer_count), PLANE_FIELD(view, i32, sample_count));
    return tp_and(b, tp_and(b, in_x, in_y), tp_icmp(b, LLVMIntULT, position.slice, slice_count));
}

/* As tp_tile_texel_index, as a part from x plus a part from y, so that taps share them. */
LLVMValueRef tp_tile_offsets(struct tp_builder *b, LLVMValueRef tile, uint32_t size_B,
                             LLVMValueRef x, LLVMValueRef y, LLVMValueRef start_B)
{
    LLVMValueRef block_B = tp_i32(b, (int64_t)BLOCK_TEXELS * size_B);
    LLVMValueRef one = tp_i32(b, 1), two = tp_i32(b, 2), texel_B = tp_i32(b, TP_MIN(size_B, 4));
    x = tp_sub(b, x, tp_field(b, b->i32, tile, offsetof(struct tp_tile_view, origin_x)));
    y = tp_sub(b, y, tp_field(b, b->i32, tile, offsetof(struct tp_tile_view, origin_y)));

    LLVMValueRef across = tp_or(b, tp_shl(b, tp_and(b, x, two), 1), tp_and(b, x, one));
    LLVMValueRef down = tp_or(b, tp_shl(b, tp_and(b, y, two), 2), tp_shl(b, tp_and(b, y, one), 1));
    LLVMValueRef block_row_B = tp_mul(
        b, tp_field(b, b->i32, tile, offsetof(struct tp_tile_view, blocks_per_row)), block_B);
    LLVMValueRef x_B = tp_add(b, tp_mul(b, tp_lshr(b, x, 2), block_B), tp_mul(b, across, texel_B));
    LLVMValueRef y_B =
        tp_add(b, tp_mul(b, tp_lshr(b, y, 2), block_row_B), tp_mul(b, down, texel_B));
    return tp_add(b, tp_add(b, start_B, y_B), x_B);
}

static struct tp_texel_addresses tile_addresses(const struct tp_view *view,
                                                struct tp_position position)
{
    struct tp_builder *b = view->b;
    LLVMValueRef slice_B = tp_mul(b, position.slice, PLANE_FIELD(view, i32, slice_B));
    return (struct tp_texel_addresses){
        .base = PLANE_FIELD(view, ptr, texels),
        .offsets_B =
            tp_tile_offsets(b, view->tile, view->format.block_B, position.x, position.y, slice_B),
        .size_B = TP_MIN(view->format.block_B, 4),
    };
}

/* Of texels or blocks of `size_B` bytes. */
static struct tp_texel_addresses memory_addresses(const struct tp_view *view,
                                                  const struct tp_level *level,
                                                  struct tp_position position, uint32_t size_B)
{
    struct tp_builder *b = view->b;
    LLVMValueRef first_slice = TP_VIEW_FIELD(b, i32, view->descriptor, first_layer);
    if (view->state.is_multisampled)
        first_slice = tp_mul(b, first_slice, TP_VIEW_FIELD(b, i32, view->descriptor, sample_count));
    LLVMValueRef offset_B = tp_add(
        b, level->offset_B, tp_mul(b, tp_add(b, first_slice, position.slice), level->slice_B));
    offset_B = tp_add(b, offset_B, tp_mul(b, position.y, level->row_B));
    return (struct tp_texel_addresses){
        .base = TP_VIEW_FIELD(b, ptr, view->descriptor, memory),
        .offsets_B = tp_add(b, offset_B, tp_mul(b, position.x, tp_i32(b, size_B))),
        .size_B = size_B,
    };
}

struct tp_texel_addresses tp_view_addresses(const struct tp_view *view,
                                            const struct tp_level *level,
                                            struct tp_position position)
{
    return view->tile ? tile_addresses(view, position)
                      : memory_addresses(view, level, position, view->format.block_B);
}

/* Quads fill a block in its own order, and rows of four after a shuffle. Of a longer row, only
 * pairs are adjacent. */
static uint32_t tile_run(const struct tp_builder *b)
{
    return b->lanes_are_quads || b->lanes_are_rows_of_four ? TP_MIN(b->lanes, BLOCK_TEXELS) : 2;
}

enum {
    MEMORY_RUN = 4
};

static void load_from_tile(const struct tp_view *view, struct tp_position position,
                           bool expects_runs, LLVMValueRef *words)
{
    struct tp_builder *b = view->b;
    LLVMValueRef is_readable = tp_tile_contains(view, position, false);
    struct tp_texel_addresses from = tile_addresses(view, position);
    from.offsets_B = tp_select(b, is_readable, from.offsets_B, tp_i32(b, 0));
    LLVMValueRef poison = tp_i32(b, (int64_t)(TP_POISON_WORD & tp_low_bits(from.size_B * 8)));

    for (uint32_t i = 0; i < tp_texel_words(&view->format); i++) {
        if (expects_runs)
            tp_load_runs(b, from, tile_run(b), b->lanes_are_rows_of_four, &words[i]);
        else
            tp_load_words(b, from, &words[i]);
        words[i] = tp_select(b, is_readable, words[i], poison);
        from.base = tp_offset(b, from.base, tp_i32(b, TP_WORD_PLANE_B));
    }
}

static LLVMValueRef on_stack(struct tp_builder *b, LLVMValueRef value)
{
    LLVMValueRef slot = tp_alloca(b, LLVMTypeOf(value));
    tp_store(b, value, slot);
    return slot;
}

static void load_compressed(const struct tp_view *view, const struct tp_level *level,
                            struct tp_position position, LLVMValueRef *words)
{
    struct tp_builder *b = view->b;
    LLVMValueRef width = tp_i32(b, view->compressed->block_width);
    LLVMValueRef height = tp_i32(b, view->compressed->block_height);
    struct tp_position block = {tp_binary(b, LLVMUDiv, position.x, width),
                                tp_binary(b, LLVMUDiv, position.y, height), position.slice};
    struct tp_texel_addresses blocks =
        memory_addresses(view, level, block, view->compressed->block_B);
    LLVMValueRef row = tp_sub(b, position.y, tp_mul(b, block.y, height));
    LLVMValueRef places = tp_add(b, tp_mul(b, row, tp_i32(b, TP_BLOCK_PLACE_ROW)),
                                 tp_sub(b, position.x, tp_mul(b, block.x, width)));

    LLVMTypeRef texels_type = tp_vector_type(b, b->i64);
    LLVMValueRef decoded = tp_alloca(b, texels_type);
    LLVMValueRef operands[] = {tp_address(b, (uintptr_t)view->compressed),
                               blocks.base,
                               on_stack(b, tp_splat(b, blocks.offsets_B)),
                               on_stack(b, tp_splat(b, places)),
                               tp_i32(b, b->lanes),
                               decoded};
    tp_call(b, (void (*)(void))tp_decode_texels, operands, TP_ARRAY_SIZE(operands));
    LLVMValueRef texels = tp_load(b, texels_type, decoded);
    for (uint32_t i = 0; i < tp_texel_words(&view->format); i++)
        words[i] = tp_resize(b, tp_lshr(b, texels, 32 * i), b->i32);
}

void tp_view_load(const struct tp_view *view, const struct tp_level *level,
                  struct tp_position position, bool expects_runs, LLVMValueRef *words)
{
    struct tp_builder *b = view->b;
    if (view->tile)
        load_from_tile(view, position, expects_runs, words);
    else if (view->compressed)
        load_compressed(view, level, position, words);
    else if (expects_runs)
        tp_load_runs(b, tp_view_addresses(view, level, position), MEMORY_RUN, b->lanes_are_quads,
                     words);
    else
        tp_load_words(b, tp_view_addresses(view, level, position), words);
}

void tp_view_load_pair(const struct tp_view *view, const struct tp_level *level,
                       struct tp_position position, LLVMValueRef second_x, LLVMValueRef *words,
                       LLVMValueRef *second_words)
{
    struct tp_builder *b = view->b;
    struct tp_position second = {second_x, position.y, position.slice};
    uint32_t size_B = view->format.block_B, count = tp_texel_words(&view->format);
    if (view->tile || view->compressed || size_B > 8 || !tp_is_power_of_two(size_B)) {
        tp_view_load(view, level, position, false, words);
        tp_view_load(view, level, second, false, second_words);
        return;
    }

    /* After the last texel of an allocation, this reads its padding. */
    struct tp_texel_addresses from = tp_view_addresses(view, level, position);
    from.size_B *= 2;
    LLVMValueRef both[4], apart[2];
    tp_load_words(b, from, both);
    if (size_B < 4) {
        both[1] = tp_lshr(b, both[0], size_B * 8);
        both[0] = tp_bit_field(b, both[0], 0, size_B * 8);
    }

    /* Only at an edge, or in a mirror image. A gather for each word is the least code. */
    LLVMValueRef is_apart = tp_icmp(b, LLVMIntNE, second_x, tp_add(b, position.x, tp_i32(b, 1)));
    struct tp_branch branch = tp_if(b, tp_any(b, is_apart));
    from = tp_view_addresses(view, level, second);
    from.size_B = TP_MIN(size_B, 4);
    for (uint32_t i = 0; i < count; i++) {
        tp_load_words(b, from, &apart[i]);
        from.base = tp_offset(b, from.base, tp_i32(b, 4));
    }
    tp_end_if(b, &branch);
    for (uint32_t i = 0; i < count; i++) {
        words[i] = both[i];
        second_words[i] = tp_merge(b, &branch, apart[i], both[count + i]);
    }
}

void tp_view_store(const struct tp_view *view, const struct tp_level *level,
                   struct tp_position position, const LLVMValueRef *words, LLVMValueRef mask)
{
    struct tp_builder *b = view->b;
    struct tp_texel_addresses to = tp_view_addresses(view, level, position);
    if (!view->tile) {
        tp_store_runs(b, to, MEMORY_RUN, b->lanes_are_quads, words, mask);
        return;
    }
    for (uint32_t i = 0; i < tp_texel_words(&view->format); i++) {
        tp_store_runs(b, to, tile_run(b), b->lanes_are_rows_of_four, &words[i], mask);
        to.base = tp_offset(b, to.base, tp_i32(b, TP_WORD_PLANE_B));
    }
}

void tp_view_observe(const struct tp_view *view, struct tp_probe probe,
                     const struct tp_level *level, struct tp_position position, bool writes,
                     LLVMValueRef mask)
{
    struct tp_builder *b = view->b;
    if (!probe.record || view->compressed)
        return;
    if (view->tile) {
        tp_observe_tile(probe,
                        &(struct tp_tile_access){view->descriptor, view->plane_index, position.x,
                                                 position.y, position.slice, mask,
                                                 tp_tile_contains(view, position, writes), writes});
        return;
    }
    struct tp_branch is_watched = tp_if_memory_is_watched(
        probe, view->descriptor, TP_VIEW_FIELD(b, ptr, view->descriptor, memory), writes);
    struct tp_texel_addresses texels = tp_view_addresses(view, level, position);
    tp_observe_memory(probe, &(struct tp_memory_access){view->descriptor, texels.base,
                                                        texels.offsets_B, position.x, position.y,
                                                        mask, texels.size_B, writes});
    tp_end_if(b, &is_watched);
}

void tp_view_swizzle(const struct tp_view *view, const LLVMValueRef color[4],
                     LLVMValueRef swizzled[4])
{
    struct tp_builder *b = view->b;
    for (uint32_t i = 0; i < 4; i++) {
        uint32_t source = tp_state_member(view->state.swizzle, i);
        bool is_one = source == VK_COMPONENT_SWIZZLE_ONE;
        if (source >= VK_COMPONENT_SWIZZLE_R)
            swizzled[i] = color[source - VK_COMPONENT_SWIZZLE_R];
        else
            swizzled[i] =
                tp_format_is_integer(&view->format) ? tp_i32(b, is_one) : tp_f32(b, is_one);
    }
}
