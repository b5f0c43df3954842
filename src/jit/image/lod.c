#include "jit/image/lod.h"

#include "jit/llvm/math.h"

#include <float.h>

/* Half of log2, within 0.0001 of a level and exact at powers of two. */
static LLVMValueRef log2_of_root(struct tp_builder *b, LLVMValueRef square)
{
    static const double bulge[] = {0.438725751, -0.239058283, 0.0821307281};
    /* Read as an integer, a float is its own logarithm, but for a bulge within each octave. */
    LLVMValueRef bits = tp_bitcast(b, square, b->i32);
    LLVMValueRef one = tp_bitcast(b, tp_f32(b, 1), b->i32);
    LLVMValueRef linear = tp_cast(b, LLVMSIToFP, tp_sub(b, bits, one), b->f32);
    LLVMValueRef t =
        tp_sub(b, tp_bitcast(b, tp_or(b, tp_bit_field(b, bits, 0, 23), one), b->f32), tp_f32(b, 1));
    LLVMValueRef arch = tp_mul(b, t, tp_mad(b, t, tp_f32(b, -0.5), tp_f32(b, 0.5)));
    return tp_mad(b, arch, tp_polynomial(b, t, bulge, TP_ARRAY_SIZE(bulge)),
                  tp_mul(b, linear, tp_f32(b, 0x1p-24)));
}

/* Of the sampling's coordinates, along x (0) or y (1) of the screen. */
static void derivatives(const struct tp_sampling *sampling, uint32_t screen_axis,
                        LLVMValueRef change[3])
{
    struct tp_builder *b = sampling->b;
    const struct tp_image_access *access = sampling->access;
    bool is_cube = tp_sampling_is_cube(sampling);
    for (uint32_t i = 0; i < (is_cube ? 3 : sampling->axis_count); i++) {
        LLVMValueRef value = access->args[TP_ARG_COORD + i];
        change[i] = access->op.lod == TP_LOD_GRADIENTS
                        ? access->args[(screen_axis ? TP_ARG_DDY : TP_ARG_DDX) + i]
                        : tp_sub(b, tp_quad_swizzle(b, value, 0, screen_axis + 1),
                                 tp_quad_swizzle(b, value, 0, 0));
    }
    if (!is_cube)
        return;

    /* The quotient rule, on s = sc / (2 |rc|) + 1/2. */
    LLVMValueRef projected[3];
    tp_cube_project(b, sampling->face, change, projected);
    for (uint32_t i = 0; i < 2; i++) {
        LLVMValueRef inwards = tp_sub(b, tp_f32(b, 0.5), sampling->coordinates[i]);
        change[i] =
            tp_mul(b, tp_mad(b, inwards, projected[2], tp_mul(b, projected[i], tp_f32(b, 0.5))),
                   sampling->reciprocal_major);
    }
}

/* In texels of the first level. */
static LLVMValueRef squared_length(const struct tp_sampling *sampling, const LLVMValueRef change[3])
{
    struct tp_builder *b = sampling->b;
    LLVMValueRef size[3], sum = NULL;
    tp_level_size(b, sampling->view->descriptor, NULL, size);
    for (uint32_t i = 0; i < sampling->axis_count; i++) {
        LLVMValueRef texels = tp_mul(b, change[i], tp_cast(b, LLVMSIToFP, size[i], b->f32));
        sum = sum ? tp_mad(b, texels, texels, sum) : tp_mul(b, texels, texels);
    }
    return sum;
}

/* The specification's lambda base. */
static LLVMValueRef lod_from_derivatives(const struct tp_sampling *sampling, struct tp_lod *lod)
{
    struct tp_builder *b = sampling->b;
    LLVMValueRef along_x[3] = {0}, along_y[3] = {0};
    derivatives(sampling, 0, along_x);
    derivatives(sampling, 1, along_y);
    LLVMValueRef x_squared = squared_length(sampling, along_x);
    LLVMValueRef y_squared = squared_length(sampling, along_y);
    LLVMValueRef major_squared = tp_fmax(b, x_squared, y_squared);
    if (!sampling->sampler.anisotropic)
        return log2_of_root(b, major_squared);

    /* Taps closer than a texel of the first level add nothing, so the minor axis is at least one.
     */
    LLVMValueRef one = tp_f32(b, 1);
    LLVMValueRef limit = TP_SAMPLER_FIELD(b, f32, sampling->access->sampler, max_anisotropy);
    LLVMValueRef minor_squared = tp_fmax(b, tp_fmin(b, x_squared, y_squared), one);
    LLVMValueRef limit_squared = tp_mul(b, limit, limit);
    LLVMValueRef ratio_squared =
        tp_fmin(b, tp_fmax(b, tp_fdiv(b, major_squared, minor_squared), one), limit_squared);

    /* Rounding errors in a round footprint should not double the work. */
    LLVMValueRef ratio = tp_intrinsic1(b, "llvm.sqrt", ratio_squared);
    lod->tap_count = tp_intrinsic1(b, "llvm.ceil", tp_sub(b, ratio, tp_f32(b, 1.0 / 64)));
    LLVMValueRef x_is_major = tp_fcmp(b, LLVMRealOGT, x_squared, y_squared);
    for (uint32_t i = 0; i < 2; i++)
        lod->major_axis[i] =
            tp_fclamp(b, tp_select(b, x_is_major, along_x[i], along_y[i]), -FLT_MAX, FLT_MAX);

    /* The major axis over the ratio, in a form that is exact where the filter changes. */
    LLVMValueRef tap_squared = tp_fmax(b, minor_squared, tp_fdiv(b, major_squared, limit_squared));
    return log2_of_root(b, tp_fmin(b, tap_squared, major_squared));
}

struct tp_lod tp_compute_lod(const struct tp_sampling *sampling)
{
    struct tp_builder *b = sampling->b;
    const struct tp_image_access *access = sampling->access;
    struct tp_lod lod = {0};

    LLVMValueRef bias = TP_SAMPLER_FIELD(b, f32, access->sampler, lod_bias);
    if (access->op.lod == TP_LOD_IMPLICIT && access->args[TP_ARG_LOD])
        bias = tp_add(b, bias, access->args[TP_ARG_LOD]);
    bias = tp_fclamp(b, bias, -TP_MAX_LOD_BIAS, TP_MAX_LOD_BIAS);

    LLVMValueRef base = access->op.lod == TP_LOD_ZERO       ? tp_f32(b, 0)
                        : access->op.lod == TP_LOD_EXPLICIT ? access->args[TP_ARG_LOD]
                                                            : lod_from_derivatives(sampling, &lod);
    lod.unclamped = tp_add(b, base, bias);

    LLVMValueRef least = TP_SAMPLER_FIELD(b, f32, access->sampler, min_lod);
    if (access->args[TP_ARG_MIN_LOD])
        least = tp_fmax(b, access->args[TP_ARG_MIN_LOD], least);
    lod.clamped = tp_fmin(b, tp_fmax(b, lod.unclamped, least),
                          TP_SAMPLER_FIELD(b, f32, access->sampler, max_lod));
    return lod;
}

LLVMValueRef tp_select_level(const struct tp_sampling *sampling, const struct tp_lod *lod)
{
    struct tp_builder *b = sampling->b;
    LLVMValueRef count = TP_VIEW_FIELD(b, i32, sampling->view->descriptor, level_count);
    LLVMValueRef last = tp_cast(b, LLVMSIToFP, tp_sub(b, count, tp_i32(b, 1)), b->f32);
    LLVMValueRef level = lod->clamped;
    if (!sampling->sampler.mipmap_linear)
        level = tp_intrinsic1(b, "llvm.ceil", tp_sub(b, level, tp_f32(b, 0.5)));
    return tp_fmin(b, tp_fmax(b, level, tp_f32(b, 0)), last);
}
