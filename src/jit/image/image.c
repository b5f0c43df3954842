#include "jit/image/image.h"

#include "jit/image/processing.h"
#include "jit/image/sample.h"
#include "jit/image/unsampled.h"
#include "jit/image/ycbcr.h"

/* Clears what cannot change the result, so that fewer variants are compiled. */
static void simplify_sampling(struct tp_image_op op, const struct tp_format *format,
                              union tp_view_state *view, union tp_sampler_state *sampler)
{
    bool has_footprint = op.lod == TP_LOD_IMPLICIT || op.lod == TP_LOD_GRADIENTS;
    if (!has_footprint || tp_dim_axes(op.dim) != 2 || tp_format_is_integer(format) ||
        sampler->reduction != VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE)
        sampler->anisotropic = false;
    if (op.kind == TP_IMAGE_QUERY_LOD)
        return;

    if (tp_format_is_integer(format) || op.kind == TP_IMAGE_GATHER)
        sampler->mag_linear = sampler->min_linear = sampler->mipmap_linear = false;
    if (sampler->first_level_only || op.kind == TP_IMAGE_GATHER) {
        sampler->min_linear = sampler->mag_linear;
        view->has_levels = false;
    }
    sampler->first_level_only = false;
    sampler->mipmap_linear &= view->has_levels;
    sampler->address_modes &= op.dim == TP_DIM_CUBE ? 0 : tp_low_bits(3 * tp_dim_axes(op.dim));
}

/* A view may give an attachment's texels another format of their size. */
static VkFormat format_on_chip(const struct tp_format *viewed, VkFormat attached)
{
    const struct tp_format *stored = tp_format_get(attached);
    bool reinterprets = viewed->aspects == VK_IMAGE_ASPECT_COLOR_BIT &&
                        stored->aspects == VK_IMAGE_ASPECT_COLOR_BIT && !viewed->compression &&
                        viewed->block_B == stored->block_B;
    return reinterprets ? viewed->vk : attached;
}

struct tp_image_key tp_image_key_of(struct tp_image_op op, const struct tp_image_descriptor *image,
                                    const struct tp_image_descriptor *sampler,
                                    const struct tp_tile_plane *planes, uint32_t plane_count)
{
    struct tp_image_key key = {.plane = -1};
    union tp_view_state view = {.word = image->view.state};
    if (!view.format || tp_image_op_reads_only_descriptor(op))
        return key;

    const struct tp_format *format = tp_format_at(view.format);
    int32_t plane =
        op.prefers_tile ? tp_tile_find_plane(planes, plane_count, &image->view, op.is_integer) : -1;
    if (plane >= 0) {
        key.plane = plane;
        key.plane_format = format_on_chip(format, planes[plane].format);
        format = tp_format_get(key.plane_format);
        view.has_levels = false;
    }

    if (sampler && op.kind != TP_IMAGE_READ && op.kind != TP_IMAGE_WRITE &&
        op.kind != TP_IMAGE_TEXEL_ADDRESS) {
        union tp_sampler_state state = {.word = sampler->sampler.state};
        simplify_sampling(op, format, &view, &state);
        key.sampler_state = state.word;
    }
    key.view_state = view.word;
    return key;
}

static void query_size(struct tp_builder *b, const struct tp_image_access *access,
                       LLVMValueRef results[4])
{
    LLVMValueRef level = access->args[TP_ARG_LOD];
    if (level)
        level = tp_intrinsic2(b, "llvm.umin", level, tp_i32(b, TP_MAX_IMAGE_LEVELS));
    tp_level_size(b, access->image, level, results);
    if (access->op.arrayed)
        results[tp_dim_axes(access->op.dim)] =
            tp_binary(b, LLVMUDiv, TP_VIEW_FIELD(b, i32, access->image, layer_count),
                      tp_i32(b, access->op.dim == TP_DIM_CUBE ? 6 : 1));
}

static void emit_on_view(const struct tp_view *view, const struct tp_image_access *access,
                         const struct tp_image_key *key, LLVMValueRef results[4])
{
    union tp_sampler_state sampler = {.word = key->sampler_state};
    if (view->format.ycbcr) {
        tp_emit_ycbcr(view, access, sampler, results);
        return;
    }
    switch (access->op.kind) {
    case TP_IMAGE_READ:
        tp_emit_image_read(view, access, results);
        break;
    case TP_IMAGE_WRITE:
        tp_emit_image_write(view, access);
        break;
    case TP_IMAGE_TEXEL_ADDRESS:
        tp_emit_texel_address(view, access, results);
        break;
    case TP_IMAGE_SAMPLE:
    case TP_IMAGE_GATHER:
    case TP_IMAGE_QUERY_LOD:
        tp_emit_sampled(view, access, sampler, results);
        break;
    default:
        tp_emit_image_processing(view, access, sampler, results);
        break;
    }
}

void tp_emit_image_inline(struct tp_builder *b, const struct tp_image_access *access,
                          const struct tp_image_key *key, LLVMValueRef results[4])
{
    for (uint32_t i = 0; i < 4; i++)
        results[i] = tp_i32(b, 0);

    if (access->op.kind == TP_IMAGE_QUERY_SIZE) {
        query_size(b, access, results);
    } else if (access->op.kind == TP_IMAGE_QUERY_LEVELS) {
        results[0] = TP_VIEW_FIELD(b, i32, access->image, level_count);
    } else if (access->op.kind == TP_IMAGE_QUERY_SAMPLES) {
        results[0] = TP_VIEW_FIELD(b, i32, access->image, sample_count);
    } else if (key->view_state) {
        struct tp_view view = tp_view_open(b, access, key);
        if (key->plane < 0)
            tp_observe_view(access->probe, access->image, access->op.prefers_tile, access->mask);
        emit_on_view(&view, access, key, results);
    } else if (access->op.kind == TP_IMAGE_TEXEL_ADDRESS) {
        tp_emit_null_address(b, results);
    }

    LLVMTypeRef type = tp_image_op_gives_integers(access->op) ? b->i32 : b->f32;
    for (uint32_t i = 0; i < 4; i++)
        results[i] = tp_splat(b, tp_bitcast(b, results[i], type));
}
