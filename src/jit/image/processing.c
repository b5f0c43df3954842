/* Each operation reduces a window of texels. The second image is read through a routine, so that
 * only the first one's state specialises the code. */
#include "jit/image/processing.h"

#include "jit/image/footprint.h"

#include <math.h>

struct window {
    struct tp_sampling sampling;
    struct tp_level level;
    LLVMValueRef corner[2], size[2]; /* i32 */

    LLVMValueRef start[2], end[2];      /* of a box, from the corner, as f32 */
    LLVMValueRef phase[2], phase_count; /* of a weight filter, along each axis */
};

static bool is_block_match(struct tp_image_op op)
{
    return op.kind == TP_IMAGE_BLOCK_MATCH_SAD || op.kind == TP_IMAGE_BLOCK_MATCH_SSD;
}

static LLVMValueRef filter_field(struct tp_builder *b, const struct tp_image_access *access,
                                 size_t offset_B)
{
    offset_B += offsetof(struct tp_image_descriptor, view.weight_filter);
    return tp_resize(b, tp_field(b, b->i8, access->second_image, offset_B), b->i32);
}

/* In texels, minus `before`, with TP_WEIGHT_BITS of fraction. */
static LLVMValueRef fixed_coordinate(const struct window *window, uint32_t axis,
                                     LLVMValueRef before)
{
    struct tp_builder *b = window->sampling.b;
    LLVMValueRef texels = window->sampling.access->args[TP_ARG_COORD + axis];
    if (!window->sampling.sampler.unnormalized)
        texels = tp_mul(b, texels, tp_cast(b, LLVMSIToFP, window->level.size[axis], b->f32));
    texels = tp_fclamp(b, tp_sub(b, texels, before), -2 * TP_MAX_IMAGE_SIZE, 2 * TP_MAX_IMAGE_SIZE);
    return tp_round_to_int(b, tp_mul(b, texels, tp_f32(b, TP_WEIGHT_ONE)));
}

static void place_weight_filter(struct window *window, uint32_t axis)
{
    struct tp_builder *b = window->sampling.b;
    const struct tp_image_access *access = window->sampling.access;
    LLVMValueRef fixed = fixed_coordinate(window, axis, tp_f32(b, 0));
    window->corner[axis] =
        tp_sub(b, tp_ashr(b, fixed, TP_WEIGHT_BITS),
               filter_field(b, access, offsetof(struct tp_weight_filter, center) + axis));
    window->size[axis] = filter_field(b, access, offsetof(struct tp_weight_filter, size) + axis);

    LLVMValueRef past_centre =
        tp_bit_field(b, tp_sub(b, fixed, tp_i32(b, TP_WEIGHT_ONE / 2)), 0, TP_WEIGHT_BITS);
    window->phase_count = filter_field(b, access, offsetof(struct tp_weight_filter, axis_phases));
    window->phase[axis] = tp_lshr(b, tp_mul(b, past_centre, window->phase_count), TP_WEIGHT_BITS);
}

static LLVMValueRef box_size(struct tp_builder *b, const struct tp_image_access *access,
                             uint32_t axis)
{
    return tp_fclamp(b, access->args[TP_ARG_EXTENT + axis], 1, TP_MAX_FILTER_SIZE);
}

static void place_box(struct window *window, uint32_t axis)
{
    struct tp_builder *b = window->sampling.b;
    LLVMValueRef size = box_size(b, window->sampling.access, axis);
    LLVMValueRef fixed = fixed_coordinate(window, axis, tp_mul(b, size, tp_f32(b, 0.5)));
    LLVMValueRef fraction =
        tp_cast(b, LLVMSIToFP, tp_bit_field(b, fixed, 0, TP_WEIGHT_BITS), b->f32);
    window->corner[axis] = tp_ashr(b, fixed, TP_WEIGHT_BITS);
    window->start[axis] = tp_mul(b, fraction, tp_f32(b, 1.0 / TP_WEIGHT_ONE));
    window->end[axis] = tp_add(b, window->start[axis], size);
    window->size[axis] =
        tp_cast(b, LLVMFPToSI, tp_intrinsic1(b, "llvm.ceil", window->end[axis]), b->i32);
}

static void place_block(struct window *window, uint32_t axis)
{
    struct tp_builder *b = window->sampling.b;
    const LLVMValueRef *args = window->sampling.access->args;
    window->corner[axis] = args[TP_ARG_COORD + axis];
    window->size[axis] =
        tp_intrinsic2(b, "llvm.umin", args[TP_ARG_EXTENT + axis], tp_i32(b, TP_MAX_FILTER_SIZE));
}

static void read_second_image(const struct window *window, LLVMValueRef x, LLVMValueRef y,
                              LLVMValueRef layer, LLVMValueRef color[4])
{
    const struct tp_image_access *access = window->sampling.access;
    struct tp_image_access read = {
        .op = {.kind = TP_IMAGE_READ,
               .dim = TP_DIM_2D,
               .arrayed = true,
               .prefers_tile = access->op.prefers_tile},
        .context = access->context,
        .image = access->second_image,
        .mask = access->mask,
        .args = {[TP_ARG_COORD] = x, y, layer},
    };
    tp_emit_image_call(window->sampling.b, &read, color);
}

/* A separable filter's weights lie in one layer for each axis: four of each phase in turn. */
static LLVMValueRef separable_weight(const struct window *window, uint32_t axis, LLVMValueRef step)
{
    struct tp_builder *b = window->sampling.b;
    LLVMValueRef group = tp_mul(b, tp_lshr(b, step, 2), window->phase_count);
    LLVMValueRef x =
        tp_or(b, tp_shl(b, tp_add(b, group, window->phase[axis]), 2), tp_bit_field(b, step, 0, 2));
    LLVMValueRef color[4];
    read_second_image(window, x, tp_i32(b, 0), tp_i32(b, axis), color);
    return color[0];
}

static LLVMValueRef filter_weight(const struct window *window, const LLVMValueRef steps[2])
{
    struct tp_builder *b = window->sampling.b;
    LLVMValueRef is_separable =
        filter_field(b, window->sampling.access, offsetof(struct tp_weight_filter, is_separable));
    struct tp_branch branch = tp_if(b, tp_icmp(b, LLVMIntNE, is_separable, tp_i32(b, 0)));
    LLVMValueRef across = separable_weight(window, 0, steps[0]);
    LLVMValueRef product = tp_mul(b, across, separable_weight(window, 1, steps[1]));
    tp_else(b, &branch);
    LLVMValueRef color[4];
    read_second_image(window, steps[0], steps[1],
                      tp_add(b, tp_mul(b, window->phase[1], window->phase_count), window->phase[0]),
                      color);
    tp_end_if(b, &branch);
    return tp_merge(b, &branch, product, color[0]);
}

/* The share of the box that a texel has. */
static LLVMValueRef box_weight(const struct window *window, const LLVMValueRef steps[2])
{
    struct tp_builder *b = window->sampling.b;
    LLVMValueRef shares[2];
    for (uint32_t axis = 0; axis < 2; axis++) {
        LLVMValueRef from = tp_cast(b, LLVMSIToFP, steps[axis], b->f32);
        LLVMValueRef to = tp_add(b, from, tp_f32(b, 1));
        LLVMValueRef covered =
            tp_sub(b, tp_fmin(b, to, window->end[axis]), tp_fmax(b, from, window->start[axis]));
        shares[axis] = tp_fdiv(b, covered, box_size(b, window->sampling.access, axis));
    }
    return tp_mul(b, shares[0], shares[1]);
}

static void subtract_reference(const struct window *window, const LLVMValueRef steps[2],
                               LLVMValueRef color[4])
{
    struct tp_builder *b = window->sampling.b;
    const struct tp_image_access *access = window->sampling.access;
    LLVMValueRef reference[4];
    read_second_image(window, tp_add(b, access->args[TP_ARG_REFERENCE], steps[0]),
                      tp_add(b, access->args[TP_ARG_REFERENCE + 1], steps[1]), tp_i32(b, 0),
                      reference);
    for (uint32_t i = 0; i < 4; i++) {
        if (!window->sampling.view->format.channels[i].bits)
            continue;
        LLVMValueRef difference = tp_sub(b, reference[i], color[i]);
        color[i] = access->op.kind == TP_IMAGE_BLOCK_MATCH_SSD
                       ? tp_mul(b, difference, difference)
                       : tp_intrinsic1(b, "llvm.fabs", difference);
    }
}

/* Adds the texel at `steps` from the corner to the totals, for the lanes whose window has it. */
static void accumulate(const struct window *window, const LLVMValueRef steps[2],
                       const LLVMValueRef totals[4])
{
    const struct tp_sampling *sampling = &window->sampling;
    struct tp_builder *b = sampling->b;
    LLVMValueRef centre[3] = {0}, color[4], counts = tp_bool(b, true);
    for (uint32_t axis = 0; axis < 2; axis++) {
        LLVMValueRef index = tp_splat(b, tp_add(b, window->corner[axis], steps[axis]));
        centre[axis] = tp_add(b, tp_cast(b, LLVMSIToFP, index, b->f32), tp_f32(b, 0.5));
        counts = tp_and(b, counts, tp_icmp(b, LLVMIntULT, steps[axis], window->size[axis]));
    }
    struct tp_sampling by_texel = *sampling;
    by_texel.sampler.unnormalized = true;
    struct tp_footprint footprint;
    tp_load_footprint(&by_texel, &window->level, centre, NULL, &footprint);
    tp_unpack_texel(b, &sampling->view->format, footprint.words[0], color);

    LLVMValueRef weight = tp_f32(b, 1);
    if (is_block_match(sampling->access->op))
        subtract_reference(window, steps, color);
    else if (sampling->access->op.kind == TP_IMAGE_BOX_FILTER)
        weight = box_weight(window, steps);
    else
        weight = filter_weight(window, steps);
    counts = tp_and(b, counts, tp_fcmp(b, LLVMRealUNE, weight, tp_f32(b, 0)));
    by_texel.idle_lanes = tp_not(b, counts);
    tp_observe_footprint(&by_texel, &window->level, &footprint, false);

    for (uint32_t i = 0; i < 4; i++) {
        LLVMValueRef total = tp_load(b, tp_vector_type(b, b->f32), totals[i]), next;
        if (sampling->sampler.reduction == VK_SAMPLER_REDUCTION_MODE_MIN)
            next = tp_fmin(b, color[i], total);
        else if (sampling->sampler.reduction == VK_SAMPLER_REDUCTION_MODE_MAX)
            next = tp_fmax(b, color[i], total);
        else
            next = tp_mad(b, color[i], weight, total);
        tp_store(b, tp_select(b, counts, next, total), totals[i]);
    }
}

static struct tp_loop for_largest_window(const struct window *window, uint32_t axis)
{
    struct tp_builder *b = window->sampling.b;
    LLVMValueRef sizes =
        tp_select(b, window->sampling.access->mask, window->size[axis], tp_i32(b, 0));
    return tp_for(b, tp_intrinsic1(b, "llvm.vector.reduce.umax", sizes));
}

void tp_emit_image_processing(const struct tp_view *view, const struct tp_image_access *access,
                              union tp_sampler_state sampler, LLVMValueRef results[4])
{
    struct tp_builder *b = view->b;
    if (tp_format_is_integer(&view->format))
        return;

    struct window window = {
        .sampling = {b, view, access, sampler, .axis_count = 2, .layer = tp_i32(b, 0)},
        .level = tp_view_level(view, NULL, access->mask),
    };
    for (uint32_t axis = 0; axis < 2; axis++) {
        if (is_block_match(access->op))
            place_block(&window, axis);
        else if (access->op.kind == TP_IMAGE_BOX_FILTER)
            place_box(&window, axis);
        else
            place_weight_filter(&window, axis);
    }

    double neutral = sampler.reduction == VK_SAMPLER_REDUCTION_MODE_MIN   ? INFINITY
                     : sampler.reduction == VK_SAMPLER_REDUCTION_MODE_MAX ? -INFINITY
                                                                          : 0;
    LLVMValueRef totals[4], color[4];
    for (uint32_t i = 0; i < 4; i++) {
        totals[i] = tp_alloca(b, tp_vector_type(b, b->f32));
        tp_store(b, tp_splat(b, tp_f32(b, neutral)), totals[i]);
    }
    struct tp_loop rows = for_largest_window(&window, 1);
    struct tp_loop columns = for_largest_window(&window, 0);
    accumulate(&window, (LLVMValueRef[]){columns.index, rows.index}, totals);
    tp_end_for(b, &columns, 1);
    tp_end_for(b, &rows, 1);

    for (uint32_t i = 0; i < 4; i++) {
        /* A filter weighs the channels that the format lacks too; block matching adds them last. */
        bool is_added = is_block_match(access->op) && !view->format.channels[i].bits;
        color[i] = is_added ? tp_f32(b, i == 3) : tp_load(b, tp_vector_type(b, b->f32), totals[i]);
    }
    tp_view_swizzle(view, color, results);
}
