#include "jit/image/footprint.h"

/* The two texels along one axis. */
struct axis {
    LLVMValueRef index[2];
    LLVMValueRef is_border[2]; /* NULL where the addressing mode has no border */
    LLVMValueRef weight;
};

static LLVMValueRef to_float(struct tp_builder *b, LLVMValueRef x)
{
    return tp_cast(b, LLVMSIToFP, x, b->f32);
}

static LLVMValueRef floor_of(struct tp_builder *b, LLVMValueRef x)
{
    return tp_intrinsic1(b, "llvm.floor", x);
}

/* Drops the coordinate's whole periods, or what lies far outside, so that it fits in fixed point.
 */
static LLVMValueRef reduce_coordinate(struct tp_builder *b, VkSamplerAddressMode mode,
                                      LLVMValueRef coordinate, bool unnormalized)
{
    if (mode == VK_SAMPLER_ADDRESS_MODE_REPEAT)
        return tp_sub(b, coordinate, floor_of(b, coordinate));
    if (mode == VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT)
        return tp_mad(b, floor_of(b, tp_mul(b, coordinate, tp_f32(b, 0.5))), tp_f32(b, -2),
                      coordinate);
    /* Further out than any offset reaches back from. */
    double limit = unnormalized ? 256 * TP_MAX_IMAGE_SIZE : 256;
    return tp_fclamp(b, coordinate, -limit, limit);
}

/* The first texel and the weight of the second. Like a GPU's, the position is rounded to the
 * weights' precision, so that a texel's centre gives that texel alone. */
static struct axis place_on_axis(struct tp_builder *b, LLVMValueRef coordinate, LLVMValueRef scale,
                                 LLVMValueRef is_linear)
{
    LLVMValueRef nearest =
        tp_cast(b, LLVMFPToSI, floor_of(b, tp_mul(b, coordinate, scale)), b->i32);
    if (!is_linear)
        return (struct axis){.index[0] = nearest};

    LLVMValueRef fixed =
        tp_round_to_int(b, tp_mad(b, coordinate, tp_mul(b, scale, tp_f32(b, TP_WEIGHT_ONE)),
                                  tp_f32(b, -0.5 * TP_WEIGHT_ONE)));
    return (struct axis){
        .index[0] = tp_select(b, is_linear, tp_ashr(b, fixed, TP_WEIGHT_BITS), nearest),
        .weight = tp_select(b, is_linear, tp_bit_field(b, fixed, 0, TP_WEIGHT_BITS), tp_i32(b, 0)),
    };
}

static void repeat(struct tp_builder *b, struct axis *axis, LLVMValueRef period, bool has_offset)
{
    LLVMValueRef index = axis->index[0];
    if (has_offset) {
        LLVMValueRef centre = tp_add(b, to_float(b, index), tp_f32(b, 0.5));
        LLVMValueRef periods = floor_of(b, tp_fdiv(b, centre, to_float(b, period)));
        index = tp_sub(b, index, tp_mul(b, tp_cast(b, LLVMFPToSI, periods, b->i32), period));
    }
    /* Sends -1 to the last texel, and whatever NaN became to some texel. */
    LLVMValueRef last = tp_sub(b, period, tp_i32(b, 1));
    axis->index[0] = tp_intrinsic2(b, "llvm.umin", index, last);
    axis->index[1] = tp_select(b, tp_icmp(b, LLVMIntEQ, axis->index[0], last), tp_i32(b, 0),
                               tp_add(b, axis->index[0], tp_i32(b, 1)));
}

/* "Wrapping Operation" in the specification. */
static void wrap(struct tp_builder *b, struct axis *axis, VkSamplerAddressMode mode,
                 LLVMValueRef size, bool has_offset)
{
    if (mode == VK_SAMPLER_ADDRESS_MODE_REPEAT) {
        repeat(b, axis, size, has_offset);
        return;
    }
    if (mode == VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT) {
        LLVMValueRef period = tp_shl(b, size, 1);
        repeat(b, axis, period, has_offset);
        for (uint32_t i = 0; i < 2; i++)
            axis->index[i] = tp_intrinsic2(b, "llvm.smin", axis->index[i],
                                           tp_add(b, period, tp_not(b, axis->index[i])));
        return;
    }

    axis->index[1] = tp_add(b, axis->index[0], tp_i32(b, 1));
    for (uint32_t i = 0; i < 2; i++) {
        LLVMValueRef index = axis->index[i];
        if (mode == VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE)
            index = tp_intrinsic2(b, "llvm.smax", index, tp_not(b, index));
        if (mode == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER)
            axis->is_border[i] = tp_icmp(b, LLVMIntUGE, index, size);
        axis->index[i] = tp_iclamp(b, index, tp_i32(b, 0), tp_sub(b, size, tp_i32(b, 1)));
    }
}

static struct axis address_axis(const struct tp_sampling *sampling, uint32_t which,
                                LLVMValueRef coordinate, LLVMValueRef size, LLVMValueRef is_linear)
{
    struct tp_builder *b = sampling->b;
    VkSamplerAddressMode mode = tp_state_member(sampling->sampler.address_modes, which);
    bool unnormalized = sampling->sampler.unnormalized;
    struct axis axis = place_on_axis(b, reduce_coordinate(b, mode, coordinate, unnormalized),
                                     unnormalized ? tp_f32(b, 1) : to_float(b, size), is_linear);
    LLVMValueRef offset = sampling->access->args[TP_ARG_OFFSET + which];
    if (offset)
        axis.index[0] = tp_add(b, axis.index[0], offset);
    wrap(b, &axis, mode, size, offset != NULL);
    return axis;
}

/* The border as a texel of the view's format, which holds the standard colours exactly. A custom
 * colour may be rounded to it. */
static void border_words(const struct tp_sampling *sampling, LLVMValueRef *words)
{
    struct tp_builder *b = sampling->b;
    const struct tp_format *format = &sampling->view->format;
    LLVMValueRef color[4];
    for (uint32_t i = 0; i < 4; i++)
        color[i] =
            tp_field(b, tp_format_is_integer(format) ? b->i32 : b->f32, sampling->access->sampler,
                     offsetof(struct tp_image_descriptor, sampler.border) + (size_t)i * 4);
    tp_pack_texel(b, format, color, words);
}

static void replace_borders(const struct tp_sampling *sampling, const struct axis axes[3],
                            struct tp_footprint *footprint)
{
    struct tp_builder *b = sampling->b;
    LLVMValueRef border[4] = {0};
    for (uint32_t tap = 0; tap < footprint->tap_count; tap++) {
        LLVMValueRef is_border = NULL;
        for (uint32_t i = 0; i < sampling->axis_count; i++) {
            LLVMValueRef on_axis = axes[i].is_border[tap >> i & 1];
            if (on_axis)
                is_border = is_border ? tp_or(b, is_border, on_axis) : on_axis;
        }
        if (!is_border)
            return;
        footprint->is_border[tap] = is_border;
        if (!border[0])
            border_words(sampling, border);
        for (uint32_t i = 0; i < tp_texel_words(&sampling->view->format); i++)
            footprint->words[tap][i] = tp_select(b, is_border, border[i], footprint->words[tap][i]);
    }
}

static void load_flat(const struct tp_sampling *sampling, const struct tp_level *level,
                      const LLVMValueRef coordinates[3], LLVMValueRef is_linear,
                      struct tp_footprint *footprint)
{
    LLVMValueRef zero = tp_i32(sampling->b, 0);
    struct axis axes[3] = {{.index = {zero, zero}},
                           {.index = {zero, zero}},
                           {.index = {sampling->layer, sampling->layer}}};
    for (uint32_t i = 0; i < sampling->axis_count; i++) {
        axes[i] = address_axis(sampling, i, coordinates[i], level->size[i], is_linear);
        footprint->weights[i] = axes[i].weight;
    }

    for (uint32_t tap = 0; tap < footprint->tap_count; tap += 2) {
        struct tp_position position = {axes[0].index[0], axes[1].index[tap >> 1 & 1],
                                       axes[2].index[tap >> 2]};
        footprint->positions[tap] = footprint->positions[tap + 1] = position;
        footprint->positions[tap + 1].x = axes[0].index[1];
        if (is_linear)
            tp_view_load_pair(sampling->view, level, position, axes[0].index[1],
                              footprint->words[tap], footprint->words[tap + 1]);
        else
            tp_view_load(sampling->view, level, position, false, footprint->words[tap]);
    }
    replace_borders(sampling, axes, footprint);
}

/* Moves the taps that lie beyond their face to its neighbours. */
static void cross_edges(const struct tp_sampling *sampling, LLVMValueRef size,
                        struct tp_position taps[4], LLVMValueRef is_corner[4])
{
    struct tp_builder *b = sampling->b;
    LLVMValueRef any_beyond = tp_bool(b, false);
    for (uint32_t tap = 0; tap < 4; tap++) {
        LLVMValueRef beyond_x = tp_icmp(b, LLVMIntUGE, taps[tap].x, size);
        LLVMValueRef beyond_y = tp_icmp(b, LLVMIntUGE, taps[tap].y, size);
        is_corner[tap] = tp_and(b, beyond_x, beyond_y);
        any_beyond = tp_or(b, any_beyond, tp_or(b, beyond_x, beyond_y));
    }

    struct tp_position moved[4];
    struct tp_branch branch = tp_if(b, tp_any(b, any_beyond));
    for (uint32_t tap = 0; tap < 4; tap++)
        moved[tap] = tp_cube_cross_edge(b, sampling->face, size, taps[tap].x, taps[tap].y);
    tp_end_if(b, &branch);
    for (uint32_t tap = 0; tap < 4; tap++) {
        taps[tap].x = tp_merge(b, &branch, moved[tap].x, taps[tap].x);
        taps[tap].y = tp_merge(b, &branch, moved[tap].y, taps[tap].y);
        taps[tap].slice = tp_merge(b, &branch, moved[tap].slice, taps[tap].slice);
    }
}

static void load_cube(const struct tp_sampling *sampling, const struct tp_level *level,
                      const LLVMValueRef coordinates[3], LLVMValueRef is_linear,
                      struct tp_footprint *footprint)
{
    struct tp_builder *b = sampling->b;
    LLVMValueRef size = tp_intrinsic2(b, "llvm.umin", level->size[0], level->size[1]);
    struct axis axes[2];
    for (uint32_t i = 0; i < 2; i++) {
        /* Just below one, so that a nearest filter stays on the face. */
        axes[i] = place_on_axis(b, tp_fclamp(b, coordinates[i], 0, 1 - 0x1p-23), to_float(b, size),
                                is_linear);
        axes[i].index[1] = tp_add(b, axes[i].index[0], tp_i32(b, 1));
        footprint->weights[i] = axes[i].weight;
    }

    struct tp_position taps[4];
    LLVMValueRef face = tp_cube_face_index(b, sampling->face);
    for (uint32_t tap = 0; tap < 4; tap++)
        taps[tap] = (struct tp_position){axes[0].index[tap & 1], axes[1].index[tap >> 1], face};
    if (is_linear)
        cross_edges(sampling, size, taps, footprint->is_corner);

    /* The bound only matters for a view that is not a cube. */
    LLVMValueRef last_layer =
        tp_sub(b, TP_VIEW_FIELD(b, i32, sampling->view->descriptor, layer_count), tp_i32(b, 1));
    for (uint32_t tap = 0; tap < footprint->tap_count; tap++) {
        taps[tap].slice =
            tp_intrinsic2(b, "llvm.umin", tp_add(b, sampling->layer, taps[tap].slice), last_layer);
        footprint->positions[tap] = taps[tap];
        tp_view_load(sampling->view, level, taps[tap], false, footprint->words[tap]);
    }
}

void tp_load_footprint(const struct tp_sampling *sampling, const struct tp_level *level,
                       const LLVMValueRef coordinates[3], LLVMValueRef is_linear,
                       struct tp_footprint *footprint)
{
    *footprint = (struct tp_footprint){.tap_count = is_linear ? 1u << sampling->axis_count : 1};
    if (tp_sampling_is_cube(sampling))
        load_cube(sampling, level, coordinates, is_linear, footprint);
    else
        load_flat(sampling, level, coordinates, is_linear, footprint);
}

void tp_observe_footprint(const struct tp_sampling *sampling, const struct tp_level *level,
                          const struct tp_footprint *footprint, bool is_weighted)
{
    struct tp_builder *b = sampling->b;
    const struct tp_image_access *access = sampling->access;
    for (uint32_t tap = 0; access->probe.record && tap < footprint->tap_count; tap++) {
        const LLVMValueRef exclusions[] = {sampling->idle_lanes, footprint->is_border[tap],
                                           tap < 4 ? footprint->is_corner[tap] : NULL};
        LLVMValueRef mask = access->mask;
        for (size_t i = 0; i < TP_ARRAY_SIZE(exclusions); i++)
            mask = exclusions[i] ? tp_and(b, mask, tp_not(b, exclusions[i])) : mask;
        TP_FOR_EACH_BIT (axis, is_weighted ? tap : 0)
            mask = tp_and(b, mask, tp_icmp(b, LLVMIntNE, footprint->weights[axis], tp_i32(b, 0)));
        tp_view_observe(sampling->view, access->probe, level, footprint->positions[tap], false,
                        mask);
    }
}
