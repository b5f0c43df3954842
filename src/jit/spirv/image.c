/* Image instructions. */
#include "jit/spirv/translator.h"

/* An IMAGE node in the making. */
struct request {
    struct tp_spv_translator *t;
    struct tp_image_op op;
    struct tp_ir_image_variable variable;
    bool is_subpass_input;
    uint32_t gather_offsets; /* the id of a ConstOffsets operand */
    tp_ir_ref operands[TP_IMAGE_OPERAND_COUNT];
};

static enum tp_image_dim dim_of(struct tp_spv_translator *t, uint32_t dim)
{
    switch (dim) {
    case SpvDim1D:
        return TP_DIM_1D;
    case SpvDim2D:
    case SpvDimSubpassData:
        return TP_DIM_2D;
    case SpvDim3D:
        return TP_DIM_3D;
    case SpvDimCube:
        return TP_DIM_CUBE;
    case SpvDimBuffer:
        return TP_DIM_BUFFER;
    default:
        tp_ir_fail(t->p, "images of Dim %u need a feature that the device lacks", dim);
    }
}

static uint16_t declared_format(uint32_t format)
{
    static const uint16_t formats[] = {
        [SpvImageFormatRgba32f] = VK_FORMAT_R32G32B32A32_SFLOAT,
        [SpvImageFormatRgba16f] = VK_FORMAT_R16G16B16A16_SFLOAT,
        [SpvImageFormatR32f] = VK_FORMAT_R32_SFLOAT,
        [SpvImageFormatRgba8] = VK_FORMAT_R8G8B8A8_UNORM,
        [SpvImageFormatRgba8Snorm] = VK_FORMAT_R8G8B8A8_SNORM,
        [SpvImageFormatRg32f] = VK_FORMAT_R32G32_SFLOAT,
        [SpvImageFormatRg16f] = VK_FORMAT_R16G16_SFLOAT,
        [SpvImageFormatR11fG11fB10f] = VK_FORMAT_B10G11R11_UFLOAT_PACK32,
        [SpvImageFormatR16f] = VK_FORMAT_R16_SFLOAT,
        [SpvImageFormatRgba16] = VK_FORMAT_R16G16B16A16_UNORM,
        [SpvImageFormatRgb10A2] = VK_FORMAT_A2B10G10R10_UNORM_PACK32,
        [SpvImageFormatRg16] = VK_FORMAT_R16G16_UNORM,
        [SpvImageFormatRg8] = VK_FORMAT_R8G8_UNORM,
        [SpvImageFormatR16] = VK_FORMAT_R16_UNORM,
        [SpvImageFormatR8] = VK_FORMAT_R8_UNORM,
        [SpvImageFormatRgba16Snorm] = VK_FORMAT_R16G16B16A16_SNORM,
        [SpvImageFormatRg16Snorm] = VK_FORMAT_R16G16_SNORM,
        [SpvImageFormatRg8Snorm] = VK_FORMAT_R8G8_SNORM,
        [SpvImageFormatR16Snorm] = VK_FORMAT_R16_SNORM,
        [SpvImageFormatR8Snorm] = VK_FORMAT_R8_SNORM,
        [SpvImageFormatRgba32i] = VK_FORMAT_R32G32B32A32_SINT,
        [SpvImageFormatRgba16i] = VK_FORMAT_R16G16B16A16_SINT,
        [SpvImageFormatRgba8i] = VK_FORMAT_R8G8B8A8_SINT,
        [SpvImageFormatR32i] = VK_FORMAT_R32_SINT,
        [SpvImageFormatRg32i] = VK_FORMAT_R32G32_SINT,
        [SpvImageFormatRg16i] = VK_FORMAT_R16G16_SINT,
        [SpvImageFormatRg8i] = VK_FORMAT_R8G8_SINT,
        [SpvImageFormatR16i] = VK_FORMAT_R16_SINT,
        [SpvImageFormatR8i] = VK_FORMAT_R8_SINT,
        [SpvImageFormatRgba32ui] = VK_FORMAT_R32G32B32A32_UINT,
        [SpvImageFormatRgba16ui] = VK_FORMAT_R16G16B16A16_UINT,
        [SpvImageFormatRgba8ui] = VK_FORMAT_R8G8B8A8_UINT,
        [SpvImageFormatR32ui] = VK_FORMAT_R32_UINT,
        [SpvImageFormatRgb10a2ui] = VK_FORMAT_A2B10G10R10_UINT_PACK32,
        [SpvImageFormatRg32ui] = VK_FORMAT_R32G32_UINT,
        [SpvImageFormatRg16ui] = VK_FORMAT_R16G16_UINT,
        [SpvImageFormatRg8ui] = VK_FORMAT_R8G8_UINT,
        [SpvImageFormatR16ui] = VK_FORMAT_R16_UINT,
        [SpvImageFormatR8ui] = VK_FORMAT_R8_UINT,
        [SpvImageFormatR64ui] = VK_FORMAT_R64_UINT,
        [SpvImageFormatR64i] = VK_FORMAT_R64_SINT,
    };
    return format < TP_ARRAY_SIZE(formats) ? formats[format] : VK_FORMAT_UNDEFINED;
}

/* `type` is an image or a sampled image. */
static struct request begin(struct tp_spv_translator *t, enum tp_image_op_kind kind,
                            const struct tp_spv_type *type, const struct tp_spv_value *descriptors)
{
    bool has_sampler = type->kind == SpvOpTypeSampledImage;
    const struct tp_spv_type *image = has_sampler ? type->element : type;
    if (image->kind != SpvOpTypeImage)
        tp_ir_fail(t->p, "a value of type %%%u is used as an image", type->id);

    bool is_subpass_input = image->definition[3] == SpvDimSubpassData;
    return (struct request){
        .t = t,
        .op =
            {
                .kind = kind,
                .dim = dim_of(t, image->definition[3]),
                .arrayed = image->definition[5] || is_subpass_input,
                .is_integer = !tp_ir_is_float(image->scalar),
                .prefers_tile = descriptors->place.prefers_tile || is_subpass_input,
            },
        .variable = {declared_format(image->definition[8]), descriptors->place.prefers_tile,
                     image->definition[7] == 1},
        .is_subpass_input = is_subpass_input,
        .operands = {descriptors->parts[0], has_sampler ? descriptors->parts[1] : NULL},
    };
}

static struct request begin_with(struct tp_spv_translator *t, enum tp_image_op_kind kind,
                                 uint32_t id)
{
    const struct tp_spv_value *image = tp_spv_value(t, id);
    return begin(t, kind, image->type, image);
}

static tp_ir_ref *arg(struct request *r, uint32_t index)
{
    return &r->operands[TP_OPERAND_ARGS + index];
}

static tp_ir_ref widen(struct tp_ir_program *p, tp_ir_ref value)
{
    return tp_ir_is_float(value->type) ? tp_ir_convert(p, TP_IR_FRESIZE, TP_IR_F32, value)
                                       : tp_ir_convert(p, TP_IR_SRESIZE, TP_IR_I32, value);
}

static void set_args(struct request *r, enum tp_image_arg first, uint32_t id, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        *arg(r, first + i) = widen(r->t->p, tp_spv_part(r->t, id, i));
}

static uint32_t axis_count(const struct request *r)
{
    return r->op.dim == TP_DIM_1D || r->op.dim == TP_DIM_BUFFER ? 1
           : r->op.dim == TP_DIM_2D                             ? 2
                                                                : 3;
}

static void set_coordinates(struct request *r, uint32_t id)
{
    struct tp_ir_program *p = r->t->p;
    if (r->is_subpass_input) {
        *arg(r, TP_ARG_COORD) = tp_ir_system(p, TP_SYSTEM_PIXEL, 0);
        *arg(r, TP_ARG_COORD + 1) = tp_ir_system(p, TP_SYSTEM_PIXEL, 1);
        *arg(r, TP_ARG_COORD + 2) = tp_ir_system(p, TP_SYSTEM_TILE_LAYER, 0);
        return;
    }
    /* A texel of a cube array has face and layer in one coordinate. */
    bool is_direction = tp_ir_is_float(tp_spv_scalar(r->t, id)->type);
    bool has_layer = r->op.arrayed && r->op.kind != TP_IMAGE_QUERY_LOD &&
                     (r->op.dim != TP_DIM_CUBE || is_direction);
    set_args(r, TP_ARG_COORD, id, axis_count(r) + has_layer);
}

/* The optional mask at w[at], and the operands that follow it in the order of its bits. */
static void set_image_operands(struct request *r, const uint32_t *w, uint32_t at)
{
    uint32_t mask = at < tp_spv_length(w) ? w[at++] : 0;
    if (mask & SpvImageOperandsBiasMask)
        set_args(r, TP_ARG_LOD, w[at++], 1);
    if (mask & SpvImageOperandsLodMask) {
        r->op.lod = TP_LOD_EXPLICIT;
        set_args(r, TP_ARG_LOD, w[at++], 1);
    }
    if (mask & SpvImageOperandsGradMask) {
        r->op.lod = TP_LOD_GRADIENTS;
        set_args(r, TP_ARG_DDX, w[at++], axis_count(r));
        set_args(r, TP_ARG_DDY, w[at++], axis_count(r));
    }
    if (mask & (SpvImageOperandsConstOffsetMask | SpvImageOperandsOffsetMask))
        set_args(r, TP_ARG_OFFSET, w[at++], axis_count(r));
    if (mask & SpvImageOperandsConstOffsetsMask)
        r->gather_offsets = w[at++];
    if (mask & SpvImageOperandsSampleMask)
        set_args(r, TP_ARG_SAMPLE, w[at++], 1);
    if (mask & SpvImageOperandsMinLodMask)
        set_args(r, TP_ARG_MIN_LOD, w[at], 1);
}

static tp_ir_ref emit(struct request *r)
{
    tp_ir_ref node =
        tp_ir_append(r->t->p, TP_IR_IMAGE, TP_IR_VOID, TP_IMAGE_OPERAND_COUNT, r->operands);
    node->image.op = r->op;
    node->image.variable = r->variable;
    return node;
}

static tp_ir_ref result_part(struct tp_ir_program *p, tp_ir_ref image, uint32_t index,
                             enum tp_ir_type type)
{
    bool is_float = tp_ir_is_float(type);
    tp_ir_ref part =
        tp_ir_append(p, TP_IR_IMAGE_RESULT, is_float ? TP_IR_F32 : TP_IR_I32, 1, &image);
    part->index = index;
    return tp_ir_convert(p, is_float ? TP_IR_FRESIZE : TP_IR_URESIZE, type, part);
}

static void finish(struct request *r, const uint32_t *w)
{
    struct tp_spv_value *result = tp_spv_result(r->t, w);
    if (result->type->part_count > 4)
        tp_ir_fail(r->t->p, "an image instruction has a result of type %%%u", w[1]);

    tp_ir_ref image = r->gather_offsets ? NULL : emit(r);
    for (uint32_t i = 0; i < result->type->part_count; i++) {
        /* With four offsets, each gives the texel (i0, j0), which a gather returns last. */
        if (r->gather_offsets) {
            for (uint32_t axis = 0; axis < 2; axis++)
                *arg(r, TP_ARG_OFFSET + axis) =
                    widen(r->t->p, tp_spv_part(r->t, r->gather_offsets, 2 * i + axis));
            image = emit(r);
        }
        result->parts[i] =
            result_part(r->t->p, image, r->gather_offsets ? 3 : i, result->type->scalar);
    }
}

static void sample(struct tp_spv_translator *t, const uint32_t *w)
{
    /* The opcodes count in binary: explicit level, then depth reference, then projection. */
    uint32_t number = tp_spv_opcode(w) - SpvOpImageSampleImplicitLod;
    bool has_dref = number & 2;
    struct request r = begin_with(t, TP_IMAGE_SAMPLE, w[3]);
    r.op.lod = TP_LOD_IMPLICIT;
    set_coordinates(&r, w[4]);
    if (has_dref)
        set_args(&r, TP_ARG_DREF, w[5], 1);
    set_image_operands(&r, w, has_dref ? 6 : 5);

    if (number & 4) {
        tp_ir_ref divisor = widen(t->p, tp_spv_part(t, w[4], axis_count(&r)));
        for (uint32_t i = 0; i < axis_count(&r); i++)
            *arg(&r, TP_ARG_COORD + i) =
                tp_ir_op2(t->p, TP_IR_FDIV, *arg(&r, TP_ARG_COORD + i), divisor);
        if (has_dref)
            *arg(&r, TP_ARG_DREF) = tp_ir_op2(t->p, TP_IR_FDIV, *arg(&r, TP_ARG_DREF), divisor);
    }
    finish(&r, w);
}

static void gather(struct tp_spv_translator *t, const uint32_t *w)
{
    struct request r = begin_with(t, TP_IMAGE_GATHER, w[3]);
    set_coordinates(&r, w[4]);
    if (tp_spv_opcode(w) == SpvOpImageDrefGather)
        set_args(&r, TP_ARG_DREF, w[5], 1);
    else
        r.op.gather_component = tp_spv_constant(t, w[5]) & 3;
    set_image_operands(&r, w, 6);
    finish(&r, w);
}

static void read_texel(struct tp_spv_translator *t, const uint32_t *w)
{
    struct request r = begin_with(t, TP_IMAGE_READ, w[3]);
    set_coordinates(&r, w[4]);
    set_image_operands(&r, w, 5);
    if (r.op.lod == TP_LOD_EXPLICIT && tp_ir_is_const(*arg(&r, TP_ARG_LOD), 0)) {
        r.op.lod = TP_LOD_ZERO;
        *arg(&r, TP_ARG_LOD) = NULL;
    }
    finish(&r, w);
}

static void write_texel(struct tp_spv_translator *t, const uint32_t *w)
{
    struct request r = begin_with(t, TP_IMAGE_WRITE, w[1]);
    set_coordinates(&r, w[2]);
    for (uint32_t i = 0; i < 4; i++)
        *arg(&r, TP_ARG_TEXEL + i) = tp_ir_const(t->p, r.op.is_integer ? TP_IR_I32 : TP_IR_F32, 0);
    set_args(&r, TP_ARG_TEXEL, w[3], TP_MIN(tp_spv_value(t, w[3])->type->part_count, 4u));
    set_image_operands(&r, w, 4);
    emit(&r);
}

/* The pointer is to a buffer of one texel, or of none where it may not be written. */
static void texel_pointer(struct tp_spv_translator *t, const uint32_t *w)
{
    struct tp_ir_program *p = t->p;
    const struct tp_spv_value *variable = tp_spv_value(t, w[3]);
    struct request r = begin(t, TP_IMAGE_TEXEL_ADDRESS, variable->type->element, variable);
    set_coordinates(&r, w[4]);
    if (variable->type->element->definition[6])
        set_args(&r, TP_ARG_SAMPLE, w[5], 1);

    tp_ir_ref image = emit(&r);
    tp_ir_ref high = tp_ir_op2n(p, TP_IR_SHL, result_part(p, image, 1, TP_IR_I64), 32);
    struct tp_spv_value *pointer = tp_spv_result(t, w);
    pointer->parts[TP_POINTER_BASE] =
        tp_ir_op2(p, TP_IR_OR, result_part(p, image, 0, TP_IR_I64), high);
    pointer->parts[TP_POINTER_OFFSET] = tp_ir_u32(p, 0);
    pointer->parts[TP_POINTER_SIZE] =
        tp_ir_op2n(p, TP_IR_IMUL, result_part(p, image, 2, TP_IR_I32), 4);
}

static void query(struct tp_spv_translator *t, const uint32_t *w, enum tp_image_op_kind kind)
{
    struct request r = begin_with(t, kind, w[3]);
    if (kind == TP_IMAGE_QUERY_LOD) {
        r.op.lod = TP_LOD_IMPLICIT;
        set_coordinates(&r, w[4]);
    } else if (tp_spv_opcode(w) == SpvOpImageQuerySizeLod) {
        r.op.lod = TP_LOD_EXPLICIT;
        set_args(&r, TP_ARG_LOD, w[4], 1);
    }
    finish(&r, w);
}

/* The validator has not seen the operands of image processing. */
static void set_pair(struct request *r, enum tp_image_arg first, uint32_t id, bool is_float)
{
    const struct tp_spv_type *type = tp_spv_value(r->t, id)->type;
    if (type->kind != SpvOpTypeVector || tp_ir_is_float(type->scalar) != is_float)
        tp_ir_fail(r->t->p, "%%%u is not a vector of %s", id, is_float ? "floats" : "integers");
    set_args(r, first, id, 2);
}

static void process(struct tp_spv_translator *t, const uint32_t *w, enum tp_image_op_kind kind)
{
    bool is_block_match = kind == TP_IMAGE_BLOCK_MATCH_SAD || kind == TP_IMAGE_BLOCK_MATCH_SSD;
    struct request r = begin_with(t, kind, w[3]);
    struct request second = kind == TP_IMAGE_BOX_FILTER ? r : begin_with(t, kind, w[5]);
    if (!r.operands[TP_OPERAND_SAMPLER] || !second.operands[TP_OPERAND_SAMPLER] ||
        r.op.dim != TP_DIM_2D || r.op.arrayed || r.op.is_integer ||
        !tp_ir_is_float(tp_spv_type(t, w[1])->scalar))
        tp_ir_fail(t->p, "image processing needs sampled 2D images of floats");

    set_pair(&r, TP_ARG_COORD, w[4], !is_block_match);
    if (kind == TP_IMAGE_BOX_FILTER) {
        set_pair(&r, TP_ARG_EXTENT, w[5], true);
    } else {
        r.operands[TP_OPERAND_SECOND_IMAGE] = second.operands[TP_OPERAND_IMAGE];
        r.operands[TP_OPERAND_SECOND_SAMPLER] = second.operands[TP_OPERAND_SAMPLER];
    }
    if (is_block_match) {
        set_pair(&r, TP_ARG_REFERENCE, w[6], false);
        set_pair(&r, TP_ARG_EXTENT, w[7], false);
    }
    finish(&r, w);
}

bool tp_spv_image(struct tp_spv_translator *t, const uint32_t *w)
{
    uint32_t opcode = tp_spv_opcode(w);
    switch (opcode) {
    case SpvOpImageGather:
    case SpvOpImageDrefGather:
        gather(t, w);
        break;
    case SpvOpImageFetch:
    case SpvOpImageRead:
        read_texel(t, w);
        break;
    case SpvOpImageWrite:
        write_texel(t, w);
        break;
    case SpvOpImageTexelPointer:
        texel_pointer(t, w);
        break;
    case SpvOpImageQuerySizeLod:
    case SpvOpImageQuerySize:
        query(t, w, TP_IMAGE_QUERY_SIZE);
        break;
    case SpvOpImageQueryLod:
        query(t, w, TP_IMAGE_QUERY_LOD);
        break;
    case SpvOpImageQueryLevels:
        query(t, w, TP_IMAGE_QUERY_LEVELS);
        break;
    case SpvOpImageQuerySamples:
        query(t, w, TP_IMAGE_QUERY_SAMPLES);
        break;
    case TP_SPV_OP_SAMPLE_WEIGHTED:
        process(t, w, TP_IMAGE_SAMPLE_WEIGHTED);
        break;
    case TP_SPV_OP_BOX_FILTER:
        process(t, w, TP_IMAGE_BOX_FILTER);
        break;
    case TP_SPV_OP_BLOCK_MATCH_SSD:
        process(t, w, TP_IMAGE_BLOCK_MATCH_SSD);
        break;
    case TP_SPV_OP_BLOCK_MATCH_SAD:
        process(t, w, TP_IMAGE_BLOCK_MATCH_SAD);
        break;
    default:
        if (opcode < SpvOpImageSampleImplicitLod || opcode > SpvOpImageSampleProjDrefExplicitLod)
            return false;
        sample(t, w);
        break;
    }
    return true;
}
