#include "jit/spirv/translator.h"

static uint32_t saturate(uint64_t value)
{
    return (uint32_t)TP_MIN(value, (uint64_t)INT32_MAX);
}

static void make_scalar(struct tp_spv_type *type, enum tp_ir_type scalar)
{
    type->scalar = scalar;
    type->length = type->part_count = 1;
    type->natural_size_B = scalar == TP_IR_BOOL ? 4 : tp_ir_bit_size(scalar) / 8;
    type->natural_alignment_B = type->natural_size_B;
}

static void make_sequence(struct tp_spv_type *type, const struct tp_spv_type *element,
                          uint32_t length)
{
    type->element = element;
    type->scalar = element->scalar;
    type->length = length;
    type->part_count = saturate((uint64_t)length * element->part_count);
    type->natural_size_B = saturate((uint64_t)length * element->natural_size_B);
    type->natural_alignment_B = element->natural_alignment_B;
}

static void make_struct(struct tp_spv_translator *t, struct tp_spv_type *type, const uint32_t *w)
{
    type->length = tp_spv_length(w) - 2;
    type->members = tp_ir_alloc(t->p, type->length, sizeof(*type->members));
    for (uint32_t i = 0; i < type->length; i++) {
        struct tp_spv_member *member = &type->members[i];
        member->type = tp_spv_type(t, w[2 + i]);
        member->first_part = type->part_count;
        member->natural_offset_B =
            saturate(tp_round_up(type->natural_size_B, member->type->natural_alignment_B));
        tp_spv_decoration(t, type->id, i, SpvDecorationOffset, &member->offset_B);
        tp_spv_decoration(t, type->id, i, SpvDecorationMatrixStride, &member->matrix_stride_B);
        member->row_major = tp_spv_decoration(t, type->id, i, SpvDecorationRowMajor, NULL);

        type->part_count = saturate((uint64_t)type->part_count + member->type->part_count);
        type->natural_size_B =
            saturate((uint64_t)member->natural_offset_B + member->type->natural_size_B);
        type->natural_alignment_B =
            TP_MAX(type->natural_alignment_B, member->type->natural_alignment_B);
    }
    type->natural_size_B = saturate(tp_round_up(type->natural_size_B, type->natural_alignment_B));
}

static void make_pointer(struct tp_spv_type *type, uint32_t storage_class)
{
    type->kind = SpvOpTypePointer;
    type->storage_class = storage_class;
    make_scalar(type, TP_IR_I64);
    if (!tp_spv_is_device_address(type))
        type->part_count = TP_POINTER_PARTS;
}

static void define(struct tp_spv_translator *t, struct tp_spv_type *type, const uint32_t *w)
{
    switch (type->kind) {
    case SpvOpTypeBool:
        make_scalar(type, TP_IR_BOOL);
        break;
    case SpvOpTypeInt:
        make_scalar(type, tp_ir_integer_type(w[2]));
        break;
    case SpvOpTypeFloat:
        make_scalar(type, w[2] == 16 ? TP_IR_F16 : w[2] == 32 ? TP_IR_F32 : TP_IR_F64);
        break;
    case SpvOpTypeVector:
    case SpvOpTypeMatrix:
        make_sequence(type, tp_spv_type(t, w[2]), w[3]);
        break;
    case SpvOpTypeArray:
        make_sequence(type, tp_spv_type(t, w[2]), tp_spv_constant(t, w[3]));
        break;
    case SpvOpTypeRuntimeArray:
        make_sequence(type, tp_spv_type(t, w[2]), 0);
        break;
    case SpvOpTypeStruct:
        make_struct(t, type, w);
        break;
    case SpvOpTypeForwardPointer:
        make_pointer(type, w[2]);
        break;
    case SpvOpTypePointer:
        make_pointer(type, w[2]);
        type->element = tp_spv_type(t, w[3]);
        type->has_natural_layout = w[2] == SpvStorageClassWorkgroup && !t->shared_is_explicit;
        break;
    /* An image or a sampler is the address of its descriptor. */
    case SpvOpTypeImage:
        type->scalar = tp_spv_type(t, w[2])->scalar;
        type->part_count = 1;
        break;
    case SpvOpTypeSampler:
        type->part_count = 1;
        break;
    case SpvOpTypeSampledImage:
        type->element = tp_spv_type(t, w[2]);
        type->part_count = 2;
        break;
    default:
        break;
    }
}

void tp_spv_declare_type(struct tp_spv_translator *t, const uint32_t *w)
{
    uint32_t opcode = tp_spv_opcode(w);
    if ((opcode < SpvOpTypeVoid || opcode > SpvOpTypeFunction) && opcode != SpvOpTypeForwardPointer)
        return;

    struct tp_spv_id *entry = &t->ids[w[1]];
    if (!entry->type) /* unless it was declared forward */
        entry->type = tp_ir_alloc(t->p, 1, sizeof(*entry->type));
    struct tp_spv_type *type = entry->type;
    type->id = w[1];
    type->kind = (SpvOp)opcode;
    type->definition = w;
    type->natural_alignment_B = 1;
    tp_spv_decoration(t, w[1], TP_SPV_NO_MEMBER, SpvDecorationArrayStride, &type->array_stride_B);
    define(t, type, w);
}

uint64_t tp_spv_explicit_size_B(const struct tp_spv_type *type)
{
    if (type->kind != SpvOpTypeStruct)
        return type->array_stride_B ? (uint64_t)type->length * type->array_stride_B
                                    : type->natural_size_B;

    uint64_t size_B = 0;
    for (const struct tp_spv_member *m = type->members; m < type->members + type->length; m++) {
        uint64_t member_B = tp_spv_explicit_size_B(m->type);
        if (m->type->kind == SpvOpTypeMatrix)
            member_B =
                (uint64_t)m->matrix_stride_B * (m->row_major ? m->type->element : m->type)->length;
        size_B = TP_MAX(size_B, m->offset_B + member_B);
    }
    return size_B;
}

bool tp_spv_is_device_address(const struct tp_spv_type *type)
{
    return type->kind == SpvOpTypePointer &&
           type->storage_class == SpvStorageClassPhysicalStorageBuffer;
}

enum tp_ir_type tp_spv_part_type(const struct tp_spv_type *type, uint32_t part)
{
    while (type->kind == SpvOpTypeArray || type->kind == SpvOpTypeStruct) {
        if (type->kind == SpvOpTypeArray) {
            type = type->element;
            part %= type->part_count;
            continue;
        }
        const struct tp_spv_member *member = &type->members[type->length - 1];
        while (member->first_part > part)
            member--;
        type = member->type;
        part -= member->first_part;
    }
    if (type->kind == SpvOpTypePointer)
        return part == TP_POINTER_BASE ? TP_IR_I64 : TP_IR_I32;
    bool is_descriptor = type->kind >= SpvOpTypeImage && type->kind <= SpvOpTypeSampledImage;
    return is_descriptor ? TP_IR_I64 : type->scalar;
}
