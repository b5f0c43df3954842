/* Pointers, loads, stores, atomics and barriers. */
#include "jit/spirv/translator.h"

static const struct tp_spv_type *pointee(const struct tp_spv_value *pointer)
{
    return pointer->place.layout ? pointer->place.layout : pointer->type->element;
}

/* Layout, in bytes; in a variable, in parts. */

static uint32_t element_stride(const struct tp_spv_value *pointer, const struct tp_spv_type *type,
                               struct tp_spv_matrix_layout matrix)
{
    if (pointer->place.variable)
        return type->element->part_count;
    uint32_t declared = type->kind == SpvOpTypeMatrix   ? matrix.column_stride_B
                        : type->kind == SpvOpTypeVector ? matrix.row_stride_B
                                                        : type->array_stride_B;
    return declared && !pointer->type->has_natural_layout ? declared
                                                          : type->element->natural_size_B;
}

static uint32_t member_offset(const struct tp_spv_value *pointer,
                              const struct tp_spv_member *member)
{
    if (pointer->place.variable)
        return member->first_part;
    return pointer->type->has_natural_layout ? member->natural_offset_B : member->offset_B;
}

static struct tp_spv_matrix_layout member_matrix(const struct tp_spv_member *member)
{
    if (!member->matrix_stride_B)
        return (struct tp_spv_matrix_layout){0};
    uint32_t scalar_B = tp_ir_bit_size(member->type->scalar) / 8;
    return member->row_major ? (struct tp_spv_matrix_layout){scalar_B, member->matrix_stride_B}
                             : (struct tp_spv_matrix_layout){member->matrix_stride_B, scalar_B};
}

static void advance(struct tp_spv_translator *t, struct tp_spv_value *pointer, tp_ir_ref index,
                    uint32_t stride)
{
    bool is_address = tp_spv_is_device_address(pointer->type);
    tp_ir_ref *position = &pointer->parts[is_address ? TP_POINTER_BASE : TP_POINTER_OFFSET];
    index = tp_ir_convert(t->p, TP_IR_SRESIZE, (*position)->type, index);
    *position = tp_ir_op2(t->p, TP_IR_IADD, *position, tp_ir_op2n(t->p, TP_IR_IMUL, index, stride));
}

static void access_chain(struct tp_spv_translator *t, const uint32_t *w, bool has_element)
{
    const struct tp_spv_value *base = tp_spv_value(t, w[3]);
    struct tp_spv_value *pointer = tp_spv_copy(t, tp_spv_type(t, w[1]), base);
    const struct tp_spv_type *type = pointee(base);
    if (has_element)
        advance(t, pointer, tp_spv_scalar(t, w[4]),
                base->type->has_natural_layout ? type->natural_size_B : base->type->array_stride_B);

    for (uint32_t i = has_element ? 5 : 4; i < tp_spv_length(w); i++) {
        tp_ir_ref index = tp_spv_scalar(t, w[i]);
        if (type->kind == SpvOpTypeStruct) {
            const struct tp_spv_member *member = &type->members[tp_spv_constant(t, w[i])];
            advance(t, pointer, tp_ir_u32(t->p, 1), member_offset(pointer, member));
            pointer->place.matrix = member_matrix(member);
            type = member->type;
            continue;
        }
        if (pointer->place.binding)
            tp_spv_select_descriptor(t, pointer, type->element,
                                     tp_ir_convert(t->p, TP_IR_URESIZE, TP_IR_I32, index));
        else
            advance(t, pointer, index, element_stride(pointer, type, pointer->place.matrix));
        type = type->element;
    }
    if (pointer->place.layout)
        pointer->place.layout = type;
    t->ids[w[2]].value = pointer;
}

/* `data` are the operands after the address. */
static tp_ir_ref emit_access(struct tp_spv_translator *t, enum tp_ir_op op, enum tp_ir_type type,
                             const struct tp_spv_value *pointer, uint32_t offset_B,
                             const tp_ir_ref *data)
{
    struct tp_ir_program *p = t->p;
    uint32_t storage = pointer->type->storage_class;
    if (pointer->place.binding || pointer->place.variable || storage == SpvStorageClassFunction ||
        storage == SpvStorageClassPrivate)
        tp_ir_fail(p,
                   "a pointer of type %%%u is used in a way that its storage class does not "
                   "allow",
                   pointer->type->id);

    bool is_address = tp_spv_is_device_address(pointer->type);
    tp_ir_ref offset = is_address ? tp_ir_u32(p, 0) : pointer->parts[TP_POINTER_OFFSET];
    tp_ir_ref operands[] = {
        pointer->parts[TP_POINTER_BASE],
        tp_ir_op2n(p, TP_IR_IADD, offset, offset_B),
        is_address ? offset : pointer->parts[TP_POINTER_SIZE],
        data ? data[0] : NULL,
        data ? data[1] : NULL,
    };
    tp_ir_ref node = tp_ir_append(p, op, type, data ? 5 : 3, operands);
    node->memory.space = is_address                            ? TP_SPACE_UNCHECKED
                         : storage == SpvStorageClassWorkgroup ? TP_SPACE_SHARED
                                                               : TP_SPACE_BUFFER;
    node->memory.is_constant = pointer->place.is_constant;
    node->memory.is_texel = storage == SpvStorageClassImage;
    return node;
}

/* Moves the scalars of a value in or out of memory, in the order of its parts. */
struct transfer {
    struct tp_spv_translator *t;
    const struct tp_spv_value *pointer;
    tp_ir_ref *loaded;
    const tp_ir_ref *stored;
};

static void transfer_scalar(struct transfer *x, enum tp_ir_type type, uint32_t offset_B)
{
    struct tp_ir_program *p = x->t->p;
    enum tp_ir_type in_memory = type == TP_IR_BOOL ? TP_IR_I32 : type;
    if (x->loaded) {
        tp_ir_ref value = emit_access(x->t, TP_IR_LOAD, in_memory, x->pointer, offset_B, NULL);
        *x->loaded++ = type == TP_IR_BOOL ? tp_ir_op2n(p, TP_IR_INE, value, 0) : value;
    } else if (x->stored) {
        tp_ir_ref data[2] = {tp_ir_convert(p, TP_IR_URESIZE, in_memory, *x->stored++)};
        emit_access(x->t, TP_IR_STORE, TP_IR_VOID, x->pointer, offset_B, data);
    }
}

static void transfer(struct transfer *x, const struct tp_spv_type *type, uint32_t offset_B,
                     struct tp_spv_matrix_layout matrix)
{
    if (!type->part_count) /* an array of empty structures may have any length */
        return;
    if (type->kind == SpvOpTypeStruct) {
        for (const struct tp_spv_member *m = type->members; m < type->members + type->length; m++)
            transfer(x, m->type, offset_B + member_offset(x->pointer, m), member_matrix(m));
    } else if (type->kind == SpvOpTypePointer && !tp_spv_is_device_address(type)) {
        tp_ir_fail(x->t->p, "only a device address can be kept in memory");
    } else if (type->element && type->kind != SpvOpTypePointer) {
        uint32_t stride_B = element_stride(x->pointer, type, matrix);
        for (uint32_t i = 0; i < type->length; i++)
            transfer(x, type->element, offset_B + i * stride_B, matrix);
    } else {
        transfer_scalar(x, type->scalar, offset_B);
    }
}

static void load_descriptors(struct tp_spv_translator *t, const struct tp_spv_value *pointer,
                             struct tp_spv_value *value)
{
    const struct tp_spv_type *type = value->type;
    value->place.prefers_tile = pointer->place.prefers_tile;
    for (uint32_t i = 0; i < type->part_count; i++) {
        struct tp_spv_value *element = tp_spv_copy(t, pointer->type, pointer);
        if (pointer->place.binding)
            tp_spv_select_descriptor(t, element, type->element,
                                     tp_ir_u32(t->p, i / type->element->part_count));
        value->parts[i] = element->parts[TP_POINTER_BASE];
    }
}

static struct tp_spv_value *load(struct tp_spv_translator *t, const struct tp_spv_value *pointer)
{
    const struct tp_spv_type *type = pointer->type->element;
    const struct tp_spv_type *inner = type->kind == SpvOpTypeArray ? type->element : type;
    struct tp_spv_value *value = tp_spv_new_value(t, type);

    if (pointer->place.is_helper_invocation)
        value->parts[0] = tp_ir_append(t->p, TP_IR_IS_HELPER, TP_IR_BOOL, 0, NULL);
    else if (pointer->place.variable)
        tp_spv_read_variable(t, pointer->place.variable, pointer->parts[TP_POINTER_OFFSET], value);
    else if (inner->kind >= SpvOpTypeImage && inner->kind <= SpvOpTypeSampledImage)
        load_descriptors(t, pointer, value);
    else
        transfer(&(struct transfer){t, pointer, .loaded = value->parts}, pointee(pointer), 0,
                 pointer->place.matrix);
    return value;
}

void tp_spv_store(struct tp_spv_translator *t, const struct tp_spv_value *pointer,
                  const struct tp_spv_value *value)
{
    if (pointer->place.variable)
        tp_spv_write_variable(t, pointer->place.variable, pointer->parts[TP_POINTER_OFFSET], value);
    else
        transfer(&(struct transfer){t, pointer, .stored = value->parts}, pointee(pointer), 0,
                 pointer->place.matrix);
}

static tp_ir_ref array_length(struct tp_spv_translator *t, const uint32_t *w)
{
    const struct tp_spv_value *pointer = tp_spv_value(t, w[3]);
    const struct tp_spv_member *member = &pointer->type->element->members[w[4]];
    tp_ir_ref size =
        tp_ir_op2n(t->p, TP_IR_UMAX, pointer->parts[TP_POINTER_SIZE], member->offset_B);
    return tp_ir_op2n(t->p, TP_IR_UDIV, tp_ir_op2n(t->p, TP_IR_ISUB, size, member->offset_B),
                      member->type->array_stride_B);
}

static tp_ir_ref address_of(struct tp_spv_translator *t, uint32_t id)
{
    const struct tp_spv_value *pointer = tp_spv_value(t, id);
    if (tp_spv_is_device_address(pointer->type))
        return pointer->parts[TP_POINTER_BASE];
    return tp_ir_op2(
        t->p, TP_IR_IADD, pointer->parts[TP_POINTER_BASE],
        tp_ir_convert(t->p, TP_IR_SRESIZE, TP_IR_I64, pointer->parts[TP_POINTER_OFFSET]));
}

static tp_ir_ref compare_pointers(struct tp_spv_translator *t, const uint32_t *w)
{
    tp_ir_ref distance = tp_ir_op2(t->p, TP_IR_ISUB, address_of(t, w[3]), address_of(t, w[4]));
    if (tp_spv_opcode(w) != SpvOpPtrDiff)
        return tp_ir_op2n(t->p, tp_spv_opcode(w) == SpvOpPtrEqual ? TP_IR_IEQ : TP_IR_INE, distance,
                          0);

    const struct tp_spv_value *pointer = tp_spv_value(t, w[3]);
    uint32_t stride_B = pointer->type->has_natural_layout ? pointer->type->element->natural_size_B
                                                          : pointer->type->array_stride_B;
    return tp_ir_convert(t->p, TP_IR_SRESIZE, tp_spv_type(t, w[1])->scalar,
                         tp_ir_op2n(t->p, TP_IR_SDIV, distance, stride_B));
}

/* Floats are exchanged as their bits. */
static tp_ir_ref atomic(struct tp_spv_translator *t, enum tp_ir_atomic kind, uint32_t pointer_id,
                        tp_ir_ref value, tp_ir_ref comparator)
{
    tp_ir_ref data[] = {tp_ir_as_integer(t->p, value), comparator};
    tp_ir_ref old =
        emit_access(t, TP_IR_ATOMIC, data[0]->type, tp_spv_value(t, pointer_id), 0, data);
    old->memory.atomic = kind;
    return tp_ir_convert(t->p, TP_IR_BITCAST, value->type, old);
}

static tp_ir_ref atomic_with_result(struct tp_spv_translator *t, const uint32_t *w)
{
    enum tp_ir_type type = tp_spv_type(t, w[1])->scalar;
    tp_ir_ref value = tp_spv_length(w) == 7 ? tp_spv_scalar(t, w[6]) : tp_ir_const(t->p, type, 0);
    switch (tp_spv_opcode(w)) {
    case SpvOpAtomicLoad:
        return atomic(t, TP_ATOMIC_LOAD, w[3], value, NULL);
    case SpvOpAtomicExchange:
        return atomic(t, TP_ATOMIC_EXCHANGE, w[3], value, NULL);
    case SpvOpAtomicIIncrement:
        return atomic(t, TP_ATOMIC_ADD, w[3], tp_ir_number(t->p, type, 1), NULL);
    case SpvOpAtomicIDecrement:
        return atomic(t, TP_ATOMIC_ADD, w[3], tp_ir_number(t->p, type, -1), NULL);
    case SpvOpAtomicIAdd:
        return atomic(t, TP_ATOMIC_ADD, w[3], value, NULL);
    case SpvOpAtomicISub:
        return atomic(t, TP_ATOMIC_ADD, w[3], tp_ir_op2n(t->p, TP_IR_IMUL, value, -1), NULL);
    case SpvOpAtomicSMin:
        return atomic(t, TP_ATOMIC_SMIN, w[3], value, NULL);
    case SpvOpAtomicUMin:
        return atomic(t, TP_ATOMIC_UMIN, w[3], value, NULL);
    case SpvOpAtomicSMax:
        return atomic(t, TP_ATOMIC_SMAX, w[3], value, NULL);
    case SpvOpAtomicUMax:
        return atomic(t, TP_ATOMIC_UMAX, w[3], value, NULL);
    case SpvOpAtomicAnd:
        return atomic(t, TP_ATOMIC_AND, w[3], value, NULL);
    case SpvOpAtomicOr:
        return atomic(t, TP_ATOMIC_OR, w[3], value, NULL);
    case SpvOpAtomicXor:
        return atomic(t, TP_ATOMIC_XOR, w[3], value, NULL);
    default:
        return atomic(t, TP_ATOMIC_COMPARE_EXCHANGE, w[3], tp_spv_scalar(t, w[7]),
                      tp_spv_scalar(t, w[8]));
    }
}

static void control_barrier(struct tp_spv_translator *t, const uint32_t *w)
{
    tp_ir_append(t->p, TP_IR_FENCE, TP_IR_VOID, 0, NULL);
    /* A subgroup runs in step anyway. */
    if (t->source->stage &
            (VK_SHADER_STAGE_COMPUTE_BIT | VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT) &&
        tp_spv_constant(t, w[1]) == SpvScopeWorkgroup)
        tp_ir_barrier(t->p);
}

bool tp_spv_memory(struct tp_spv_translator *t, const uint32_t *w)
{
    uint32_t opcode = tp_spv_opcode(w);
    tp_ir_ref scalar = NULL;
    switch (opcode) {
    case SpvOpAccessChain:
    case SpvOpInBoundsAccessChain:
        access_chain(t, w, false);
        break;
    case SpvOpPtrAccessChain:
    case SpvOpInBoundsPtrAccessChain:
        access_chain(t, w, true);
        break;
    case SpvOpLoad:
        t->ids[w[2]].value = load(t, tp_spv_value(t, w[3]));
        break;
    case SpvOpStore:
        tp_spv_store(t, tp_spv_value(t, w[1]), tp_spv_value(t, w[2]));
        break;
    case SpvOpCopyMemory:
        tp_spv_store(t, tp_spv_value(t, w[1]), load(t, tp_spv_value(t, w[2])));
        break;
    case SpvOpArrayLength:
        scalar = array_length(t, w);
        break;
    case SpvOpPtrEqual:
    case SpvOpPtrNotEqual:
    case SpvOpPtrDiff:
        scalar = compare_pointers(t, w);
        break;
    case SpvOpAtomicStore:
        atomic(t, TP_ATOMIC_EXCHANGE, w[1], tp_spv_scalar(t, w[4]), NULL);
        break;
    case SpvOpControlBarrier:
        control_barrier(t, w);
        break;
    case SpvOpBeginInvocationInterlockEXT:
    case SpvOpEndInvocationInterlockEXT:
    case SpvOpMemoryBarrier:
        /* A pixel's fragments run one after the other, so an interlock is never contended. */
        tp_ir_append(t->p, TP_IR_FENCE, TP_IR_VOID, 0, NULL);
        break;
    default:
        if (opcode < SpvOpAtomicLoad || opcode > SpvOpAtomicXor)
            return false;
        scalar = atomic_with_result(t, w);
        break;
    }
    if (scalar)
        tp_spv_result(t, w)->parts[0] = scalar;
    return true;
}
