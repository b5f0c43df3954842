/* An image view while code for it is emitted: where its texels are, in memory or on chip. */
#pragma once

#include "jit/descriptor_state.h"
#include "jit/image/image.h"
#include "jit/image/texel_memory.h"

struct tp_view {
    struct tp_builder *b;
    union tp_view_state state;
    struct tp_format format;            /* of the words that loads give */
    const struct tp_format *compressed; /* what they are decoded from, or NULL */
    LLVMValueRef descriptor;
    LLVMValueRef tile, plane; /* NULL for a view that addresses memory */
    int32_t plane_index;
};

/* All i32, and scalar where the lanes share a level. */
struct tp_level {
    LLVMValueRef size[3];
    LLVMValueRef offset_B, row_B, slice_B;
};

/* The slice is a depth, or layer * samples + sample from the view's first layer. */
struct tp_position {
    LLVMValueRef x, y, slice;
};

#define TP_VIEW_FIELD(b, type, descriptor, member) \
    tp_field(b, (b)->type, descriptor, offsetof(struct tp_image_descriptor, view.member))
#define TP_SAMPLER_FIELD(b, type, descriptor, member) \
    tp_field(b, (b)->type, descriptor, offsetof(struct tp_image_descriptor, sampler.member))

/* How many coordinates address a texel of one layer. */
static inline uint32_t tp_dim_axes(enum tp_image_dim dim)
{
    return dim == TP_DIM_3D ? 3 : dim == TP_DIM_2D || dim == TP_DIM_CUBE ? 2 : 1;
}

/* For a key that is not of a null descriptor. */
struct tp_view tp_view_open(struct tp_builder *b, const struct tp_image_access *access,
                            const struct tp_image_key *key);

/* `level` may be NULL for the first. The sizes of a null descriptor are zero. */
void tp_level_size(struct tp_builder *b, LLVMValueRef descriptor, LLVMValueRef level,
                   LLVMValueRef size[3]);

/* `level` is NULL or, in every lane, one of the view's. Lanes outside `mask` may get another. */
struct tp_level tp_view_level(const struct tp_view *view, LLVMValueRef level, LLVMValueRef mask);

/* The lanes whose position is one that the tile lets shaders read, or write. */
LLVMValueRef tp_tile_contains(const struct tp_view *view, struct tp_position position, bool writes);

/* Of texels of `size_B` bytes, in a slice of a struct tp_tile_view that begins at `start_B`. */
LLVMValueRef tp_tile_offsets(struct tp_builder *b, LLVMValueRef tile, uint32_t size_B,
                             LLVMValueRef x, LLVMValueRef y, LLVMValueRef start_B);

/* Not for a compressed view. In a tile, these address the first word of a wide texel. */
struct tp_texel_addresses tp_view_addresses(const struct tp_view *view,
                                            const struct tp_level *level,
                                            struct tp_position position);

/* In memory, every lane's position is inside the level. A tile takes any position, and gives poison
 * where it has no texel. `expects_runs` is for positions that likely follow the invocation's. */
void tp_view_load(const struct tp_view *view, const struct tp_level *level,
                  struct tp_position position, bool expects_runs, LLVMValueRef *words);

/* Two loads from one row, the second usually of the next texel. */
void tp_view_load_pair(const struct tp_view *view, const struct tp_level *level,
                       struct tp_position position, LLVMValueRef second_x, LLVMValueRef *words,
                       LLVMValueRef *second_words);

/* The position of each lane in `mask` is one that may be written. */
void tp_view_store(const struct tp_view *view, const struct tp_level *level,
                   struct tp_position position, const LLVMValueRef *words, LLVMValueRef mask);

/* Tells the checker, if it is on, that the lanes in `mask` need the texels at these positions. */
void tp_view_observe(const struct tp_view *view, struct tp_probe probe,
                     const struct tp_level *level, struct tp_position position, bool writes,
                     LLVMValueRef mask);

/* Applies the view's swizzle. */
void tp_view_swizzle(const struct tp_view *view, const LLVMValueRef color[4],
                     LLVMValueRef swizzled[4]);
