#include "jit/image/sample.h"

#include "jit/image/filter.h"
#include "jit/image/lod.h"

/* What the level of detail decides. */
struct level_choice {
    LLVMValueRef level;       /* NULL for the first */
    LLVMValueRef next_weight; /* NULL unless the level after it is blended in */
    LLVMValueRef is_linear;   /* as for tp_load_footprint */
};

static LLVMValueRef select_layer(const struct tp_sampling *sampling)
{
    struct tp_builder *b = sampling->b;
    if (!sampling->access->op.arrayed)
        return tp_i32(b, 0);

    bool is_cube = tp_sampling_is_cube(sampling);
    LLVMValueRef faces = tp_i32(b, is_cube ? 6 : 1);
    LLVMValueRef count = tp_binary(
        b, LLVMUDiv, TP_VIEW_FIELD(b, i32, sampling->view->descriptor, layer_count), faces);
    LLVMValueRef last = tp_cast(b, LLVMSIToFP, tp_sub(b, count, tp_i32(b, 1)), b->f32);
    LLVMValueRef layer =
        sampling->access->args[TP_ARG_COORD + (is_cube ? 3 : sampling->axis_count)];
    return tp_mul(b, tp_round_to_int(b, tp_fmax(b, tp_fmin(b, layer, last), tp_f32(b, 0))), faces);
}

static void set_coordinates(struct tp_sampling *sampling)
{
    struct tp_builder *b = sampling->b;
    bool is_cube = tp_sampling_is_cube(sampling);
    for (uint32_t i = 0; i < (is_cube ? 3 : sampling->axis_count); i++)
        sampling->coordinates[i] = tp_splat(b, sampling->access->args[TP_ARG_COORD + i]);
    if (!is_cube)
        return;

    LLVMValueRef projected[3], half = tp_f32(b, 0.5);
    sampling->face = tp_cube_select_face(b, sampling->coordinates);
    tp_cube_project(b, sampling->face, sampling->coordinates, projected);
    sampling->reciprocal_major = tp_fdiv(b, tp_f32(b, 1), projected[2]);
    for (uint32_t i = 0; i < 2; i++)
        sampling->coordinates[i] =
            tp_mad(b, projected[i], tp_mul(b, sampling->reciprocal_major, half), half);
}

static struct level_choice choose_level(const struct tp_sampling *sampling,
                                        const struct tp_lod *lod)
{
    struct tp_builder *b = sampling->b;
    union tp_sampler_state sampler = sampling->sampler;
    struct level_choice choice = {0};
    if (sampler.min_linear != sampler.mag_linear)
        choice.is_linear =
            tp_fcmp(b, sampler.min_linear ? LLVMRealOGT : LLVMRealOLE, lod->clamped, tp_f32(b, 0));
    else if (sampler.min_linear)
        choice.is_linear = tp_bool(b, true);

    if (!sampling->view->state.has_levels)
        return choice;
    LLVMValueRef fixed =
        tp_round_to_int(b, tp_mul(b, tp_select_level(sampling, lod), tp_f32(b, TP_WEIGHT_ONE)));
    choice.level = tp_lshr(b, fixed, TP_WEIGHT_BITS);
    if (sampler.mipmap_linear)
        choice.next_weight = tp_bit_field(b, fixed, 0, TP_WEIGHT_BITS);
    return choice;
}

static struct tp_blendable filter_level(const struct tp_sampling *sampling, LLVMValueRef index,
                                        const LLVMValueRef coordinates[3], LLVMValueRef is_linear)
{
    struct tp_level level = tp_view_level(sampling->view, index, sampling->access->mask);
    struct tp_footprint footprint;
    tp_load_footprint(sampling, &level, coordinates, is_linear, &footprint);
    tp_observe_footprint(sampling, &level, &footprint, true);
    return tp_filter_footprint(sampling, &footprint);
}

/* A loop that runs at least once, and whose results are those of its last round. */
struct rounds {
    LLVMBasicBlockRef before, header;
    LLVMValueRef index;
};

/* A value that one round hands to the next: zero in the first. */
static LLVMValueRef carried(struct tp_builder *b, const struct rounds *rounds, LLVMTypeRef type)
{
    LLVMBasicBlockRef current = LLVMGetInsertBlock(b->ir), before = rounds->before;
    LLVMPositionBuilder(b->ir, rounds->header, LLVMGetFirstInstruction(rounds->header));
    LLVMValueRef phi = LLVMBuildPhi(b->ir, type, ""), zero = LLVMConstNull(type);
    LLVMAddIncoming(phi, &zero, &before, 1);
    tp_position(b, current);
    return phi;
}

/* In the block that ends the round. */
static void carry(struct tp_builder *b, LLVMValueRef phi, LLVMValueRef value)
{
    LLVMBasicBlockRef current = LLVMGetInsertBlock(b->ir);
    LLVMAddIncoming(phi, &value, &current, 1);
}

static struct rounds begin_rounds(struct tp_builder *b)
{
    struct rounds rounds = {.before = LLVMGetInsertBlock(b->ir), .header = tp_new_block(b)};
    LLVMBuildBr(b->ir, rounds.header);
    tp_position(b, rounds.header);
    rounds.index = carried(b, &rounds, b->i32);
    return rounds;
}

static void end_rounds(struct tp_builder *b, const struct rounds *rounds, LLVMValueRef goes_on)
{
    LLVMBasicBlockRef after = tp_new_block(b);
    carry(b, rounds->index, tp_add(b, rounds->index, tp_i32(b, 1)));
    LLVMBuildCondBr(b->ir, goes_on, rounds->header, after);
    tp_position(b, after);
}

/* Two levels are two rounds of one filter, which halves the code. */
static struct tp_blendable filter_two_levels(const struct tp_sampling *sampling,
                                             const struct level_choice *choice,
                                             const LLVMValueRef coordinates[3])
{
    struct tp_builder *b = sampling->b;
    LLVMValueRef one = tp_i32(b, 1);
    LLVMValueRef last =
        tp_sub(b, TP_VIEW_FIELD(b, i32, sampling->view->descriptor, level_count), one);
    LLVMValueRef needs_next =
        tp_any(b, tp_and(b, tp_icmp(b, LLVMIntNE, choice->next_weight, tp_i32(b, 0)),
                         sampling->access->mask));

    struct rounds rounds = begin_rounds(b);
    LLVMValueRef index =
        tp_intrinsic2(b, "llvm.umin", tp_add(b, choice->level, rounds.index), last);
    struct tp_sampling round =
        tp_sampling_with_idle(sampling, tp_icmp(b, LLVMIntULT, choice->next_weight, rounds.index));
    struct tp_blendable value = filter_level(&round, index, coordinates, choice->is_linear);

    struct tp_blendable finer = value;
    for (uint32_t i = 0; i < 4; i++) {
        if (value.parts[i]) {
            finer.parts[i] = carried(b, &rounds, LLVMTypeOf(value.parts[i]));
            carry(b, finer.parts[i], value.parts[i]);
        }
    }
    end_rounds(b, &rounds, tp_and(b, tp_icmp(b, LLVMIntNE, rounds.index, one), needs_next));

    /* After a single round every lane that matters has a weight of zero. */
    for (uint32_t i = 0; i < 4; i++) {
        if (value.parts[i])
            finer.parts[i] = tp_select(b, needs_next, finer.parts[i], value.parts[i]);
    }
    return tp_blend(sampling, finer, value, choice->next_weight);
}

static void sample_point(const struct tp_sampling *sampling, const struct level_choice *choice,
                         const LLVMValueRef coordinates[3], LLVMValueRef color[4])
{
    struct tp_blendable value =
        choice->next_weight ? filter_two_levels(sampling, choice, coordinates)
                            : filter_level(sampling, choice->level, coordinates, choice->is_linear);
    tp_blendable_to_color(sampling, value, color);
}

/* The average of taps spread along the footprint's major axis. */
static void sample_line(const struct tp_sampling *sampling, const struct level_choice *choice,
                        const struct tp_lod *lod, LLVMValueRef color[4])
{
    struct tp_builder *b = sampling->b;
    LLVMValueRef one = tp_f32(b, 1), count = lod->tap_count;
    LLVMValueRef share = tp_fdiv(b, one, count);

    struct rounds rounds = begin_rounds(b);
    LLVMValueRef tap = tp_cast(b, LLVMSIToFP, rounds.index, b->f32);
    LLVMValueRef along = tp_mad(b, tp_add(b, tap, tp_f32(b, 0.5)), share, tp_f32(b, -0.5));
    LLVMValueRef coordinates[3] = {0};
    for (uint32_t i = 0; i < 2; i++)
        coordinates[i] = tp_mad(b, lod->major_axis[i], along, sampling->coordinates[i]);
    LLVMValueRef counts = tp_fcmp(b, LLVMRealOLT, tap, count);
    struct tp_sampling round = tp_sampling_with_idle(sampling, tp_not(b, counts));
    sample_point(&round, choice, coordinates, color);

    for (uint32_t i = 0; i < 4; i++) {
        LLVMValueRef sum = carried(b, &rounds, tp_vector_type(b, b->f32));
        color[i] = tp_select(b, counts, tp_add(b, sum, color[i]), sum);
        carry(b, sum, color[i]);
    }
    LLVMValueRef has_more = tp_fcmp(b, LLVMRealOLT, tp_add(b, tap, one), count);
    end_rounds(b, &rounds, tp_any(b, tp_and(b, has_more, sampling->access->mask)));
    for (uint32_t i = 0; i < 4; i++)
        color[i] = tp_fdiv(b, color[i], count);
}

static void sample(const struct tp_sampling *sampling, LLVMValueRef results[4])
{
    struct tp_lod lod = {0};
    if (sampling->view->state.has_levels || sampling->sampler.anisotropic ||
        sampling->sampler.min_linear != sampling->sampler.mag_linear)
        lod = tp_compute_lod(sampling);
    struct level_choice choice = choose_level(sampling, &lod);

    LLVMValueRef color[4];
    if (lod.tap_count)
        sample_line(sampling, &choice, &lod, color);
    else
        sample_point(sampling, &choice, sampling->coordinates, color);
    tp_view_swizzle(sampling->view, color, results);
}

static void gather(const struct tp_sampling *sampling, LLVMValueRef results[4])
{
    static const uint32_t tap_order[] = {2, 3, 1, 0};
    const struct tp_image_access *access = sampling->access;
    struct tp_level level = tp_view_level(sampling->view, NULL, access->mask);
    struct tp_footprint footprint;
    tp_load_footprint(sampling, &level, sampling->coordinates, tp_bool(sampling->b, true),
                      &footprint);
    tp_observe_footprint(sampling, &level, &footprint, false);
    struct tp_blendable taps[8] = {0};
    tp_footprint_channels(sampling, &footprint, taps);

    for (uint32_t i = 0; i < 4; i++) {
        LLVMValueRef color[4], swizzled[4];
        tp_blendable_to_color(sampling, taps[tap_order[i]], color);
        tp_view_swizzle(sampling->view, color, swizzled);
        results[i] = swizzled[access->args[TP_ARG_DREF] ? 0 : access->op.gather_component];
    }
}

void tp_emit_sampled(const struct tp_view *view, const struct tp_image_access *access,
                     union tp_sampler_state sampler, LLVMValueRef results[4])
{
    struct tp_sampling sampling = {
        .b = view->b,
        .view = view,
        .access = access,
        .sampler = sampler,
        .axis_count = tp_dim_axes(access->op.dim),
    };
    set_coordinates(&sampling);

    if (access->op.kind == TP_IMAGE_QUERY_LOD) {
        struct tp_lod lod = tp_compute_lod(&sampling);
        results[0] = tp_select_level(&sampling, &lod);
        results[1] = lod.unclamped;
        return;
    }

    sampling.layer = select_layer(&sampling);
    if (access->op.kind == TP_IMAGE_GATHER)
        gather(&sampling, results);
    else
        sample(&sampling, results);
}
