/* Buffers and shared memory. The shape of an address decides between a scalar access, a vector
 * access for each row of lanes, and a gather. What lies outside a buffer reads as zero and is not
 * written, whether or not the application asked for robustness. */
#include "jit/codegen/emitter.h"

/* More rows than this are gathered. */
enum {
    MAX_ROWS = 4
};

struct access {
    struct tp_emitter *e;
    const struct tp_ir_node *node;
    LLVMTypeRef type;
    uint32_t size_B;
    LLVMValueRef base;
    LLVMValueRef limit; /* the first offset at which an element does not fit; NULL if unchecked */

    /* Zero unless lanes form rows, each of which reads one element or consecutive ones. */
    uint32_t row_count, row_lanes;
    int32_t row_step_B;
    bool row_is_one_element;
};

static void find_rows(struct access *a)
{
    const struct tp_ir_uniformity *u = &a->e->uniformity;
    struct tp_ir_shape shape = tp_ir_shape_of(u, a->node->operands[1]);
    uint32_t lanes = a->e->b.lanes;
    uint32_t width = u->row_width;
    int32_t step_x = width == 1 ? (int32_t)a->size_B : shape.step_x;
    if (shape.varying || tp_is_vector(a->base) || (a->limit && tp_is_vector(a->limit)))
        return;

    bool is_one_row = width == lanes || shape.step_y == (int64_t)width * step_x;
    if (tp_ir_is_uniform(shape)) {
        step_x = 0;
        is_one_row = true;
    } else if (a->e->debug & TP_DEBUG_NO_CONTIGUOUS) {
        return;
    }
    a->row_lanes = is_one_row ? lanes : width;
    a->row_step_B = shape.step_y;
    a->row_is_one_element = step_x == 0;
    if ((step_x == 0 || step_x == (int32_t)a->size_B) && lanes / a->row_lanes <= MAX_ROWS)
        a->row_count = lanes / a->row_lanes;
}

static struct access begin(struct tp_emitter *e, const struct tp_ir_node *node,
                           enum tp_ir_type type)
{
    struct tp_builder *b = &e->b;
    tp_probe_buffer(e, node);
    struct access a = {
        .e = e,
        .node = node,
        .type = tp_emit_type(e, type),
        .size_B = tp_ir_bit_size(type) / 8,
        .base = tp_cast(b, LLVMIntToPtr, tp_emit_value(e, node->operands[0]), b->ptr),
    };
    if (node->memory.space != TP_SPACE_UNCHECKED) {
        LLVMValueRef size = node->memory.space == TP_SPACE_SHARED
                                ? tp_i32(b, e->program->modes.shared_B)
                                : tp_emit_value(e, node->operands[2]);
        a.limit = tp_intrinsic2(b, "llvm.usub.sat", size, tp_i32(b, a.size_B - 1));
    }
    find_rows(&a);
    return a;
}

static bool is_shared(const struct access *a)
{
    return a->node->memory.space == TP_SPACE_SHARED;
}

static LLVMValueRef in_bounds(const struct access *a, LLVMValueRef offset)
{
    return a->limit ? tp_icmp(&a->e->b, LLVMIntULT, offset, a->limit) : tp_bool(&a->e->b, true);
}

static LLVMValueRef lane_offsets(const struct access *a)
{
    return tp_emit_value(a->e, a->node->operands[1]);
}

static LLVMValueRef lane_pointers(const struct access *a)
{
    return tp_offset(&a->e->b, a->base, tp_splat(&a->e->b, lane_offsets(a)));
}

static LLVMValueRef row_offset(const struct access *a, uint32_t row)
{
    struct tp_builder *b = &a->e->b;
    return tp_add(b, tp_emit_compact(a->e, a->node->operands[1]),
                  tp_i32(b, (int64_t)row * a->row_step_B));
}

static LLVMValueRef row_pointer(const struct access *a, uint32_t row)
{
    struct tp_builder *b = &a->e->b;
    LLVMValueRef offset = row_offset(a, row);
    if (!is_shared(a))
        return tp_offset(b, a->base, offset);

    /* A row may start before shared memory, in lanes that are off. One that strays further is moved
     * into the padding after it. */
    LLVMValueRef padded = tp_add(b, offset, tp_i32(b, TP_SHARED_PADDING_B));
    padded = tp_intrinsic2(b, "llvm.umin", padded,
                           tp_i32(b, TP_SHARED_PADDING_B + a->e->program->modes.shared_B));
    return tp_offset(b, tp_offset(b, a->base, tp_i32(b, -TP_SHARED_PADDING_B)),
                     tp_resize(b, padded, b->i64));
}

static LLVMValueRef row_mask(const struct access *a, LLVMValueRef mask, uint32_t row)
{
    struct tp_builder *b = &a->e->b;
    if (!is_shared(a))
        mask = tp_and(b, mask, in_bounds(a, lane_offsets(a)));
    return tp_slice(b, mask, row * a->row_lanes, a->row_lanes);
}

static LLVMValueRef zeros(struct tp_builder *b)
{
    LLVMValueRef global = LLVMGetNamedGlobal(b->module, "zeros");
    if (!global) {
        global = LLVMAddGlobal(b->module, b->i64, "zeros");
        LLVMSetInitializer(global, tp_i64(b, 0));
        LLVMSetGlobalConstant(global, true);
        LLVMSetLinkage(global, LLVMPrivateLinkage);
    }
    return global;
}

static LLVMValueRef load_at(const struct access *a, LLVMValueRef pointer, LLVMValueRef offset)
{
    struct tp_builder *b = &a->e->b;
    if (a->node->memory.space == TP_SPACE_BUFFER)
        pointer = tp_select(b, in_bounds(a, offset), pointer, zeros(b));
    return a->node->memory.is_constant ? tp_field(b, a->type, pointer, 0)
                                       : tp_load(b, a->type, pointer);
}

static LLVMValueRef load_element(const struct access *a, uint32_t row)
{
    return load_at(a, row_pointer(a, row), row_offset(a, row));
}

static LLVMValueRef load_row(const struct access *a, uint32_t row)
{
    struct tp_builder *b = &a->e->b;
    if (a->row_is_one_element)
        return tp_slice(b, tp_splat(b, load_element(a, row)), 0, a->row_lanes);
    if (is_shared(a))
        return tp_load(b, LLVMVectorType(a->type, a->row_lanes), row_pointer(a, row));
    return tp_masked_load(b, a->type, row_pointer(a, row), row_mask(a, a->e->exec, row));
}

static bool is_scaled_or_shifted(const struct tp_ir_node *node)
{
    return (node->op == TP_IR_IADD || node->op == TP_IR_IMUL) &&
           node->operands[1]->op == TP_IR_CONST;
}

/* The index that an offset is made from. The members of one structure share it, and so one test of
 * whether lanes agree. */
static const struct tp_ir_node *index_of(const struct tp_ir_node *offset, uint32_t *stride_B,
                                         uint32_t *start_B)
{
    *stride_B = 1;
    *start_B = 0;
    for (; is_scaled_or_shifted(offset); offset = offset->operands[0]) {
        uint32_t term_B = *stride_B * (uint32_t)offset->operands[1]->bits;
        if (offset->op == TP_IR_IADD)
            *start_B += term_B;
        else
            *stride_B = term_B;
    }
    return offset;
}

/* Neighbouring lanes often pick the same light, material or bone, although no analysis can prove
 * it. One load is then many times faster than a gather. */
static LLVMValueRef load_scattered(const struct access *a)
{
    struct tp_emitter *e = a->e;
    struct tp_builder *b = &e->b;
    uint32_t stride_B, start_B;
    const struct tp_ir_node *choice = index_of(a->node->operands[1], &stride_B, &start_B);
    bool may_agree = a->node->memory.space == TP_SPACE_BUFFER && !tp_is_vector(a->base) &&
                     !tp_is_vector(a->limit) && tp_ir_shape_of(&e->uniformity, choice).varying &&
                     !(e->debug & TP_DEBUG_NO_CONTIGUOUS);
    struct tp_branch agree = {0};
    LLVMValueRef element = NULL;
    if (may_agree) {
        LLVMValueRef exec = tp_splat(b, e->exec);
        LLVMValueRef choices = tp_splat(b, tp_emit_value(e, choice));
        LLVMValueRef first = tp_first_lane(b, exec);
        LLVMValueRef chosen = tp_lane(b, choices, first);
        agree =
            tp_if(b, tp_not(b, tp_any(b, tp_and(b, exec, tp_icmp(b, LLVMIntNE, choices, chosen)))));
        LLVMValueRef offset = tp_add(b, tp_mul(b, chosen, tp_i32(b, stride_B)), tp_i32(b, start_B));
        element = tp_splat(b, load_at(a, tp_offset(b, a->base, offset), offset));
        tp_else(b, &agree);
    }
    LLVMValueRef gathered =
        tp_gather(b, a->type, lane_pointers(a), tp_and(b, e->exec, in_bounds(a, lane_offsets(a))));
    if (!may_agree)
        return gathered;
    tp_end_if(b, &agree);
    return tp_merge(b, &agree, element, gathered);
}

LLVMValueRef tp_emit_load(struct tp_emitter *e, const struct tp_ir_node *node)
{
    struct tp_builder *b = &e->b;
    struct access a = begin(e, node, node->type);
    if (a.row_count == 1 && a.row_is_one_element)
        return load_element(&a, 0);
    if (!a.row_count)
        return load_scattered(&a);

    LLVMValueRef rows[MAX_ROWS];
    for (uint32_t row = 0; row < a.row_count; row++)
        rows[row] = load_row(&a, row);
    return tp_concat(b, rows, a.row_count);
}

void tp_emit_store(struct tp_emitter *e, const struct tp_ir_node *node)
{
    struct tp_builder *b = &e->b;
    struct access a = begin(e, node, node->operands[3]->type);
    LLVMValueRef value = tp_splat(b, tp_emit_value(e, node->operands[3]));
    LLVMValueRef mask = tp_emit_writing_lanes(e);

    if (a.row_count && !a.row_is_one_element) {
        for (uint32_t row = 0; row < a.row_count; row++)
            tp_masked_store(b, tp_slice(b, value, row * a.row_lanes, a.row_lanes),
                            row_pointer(&a, row), row_mask(&a, mask, row));
        return;
    }
    mask = tp_and(b, mask, in_bounds(&a, lane_offsets(&a)));
    if (a.row_count != 1) {
        tp_scatter(b, value, lane_pointers(&a), mask);
        return;
    }
    /* Lanes that write one address race, and any of them may win. */
    struct tp_branch some = tp_if(b, tp_any(b, mask));
    tp_store(b, tp_lane(b, value, tp_first_lane(b, mask)), row_pointer(&a, 0));
    tp_end_if(b, &some);
}

static LLVMValueRef atomic_on_one(struct tp_builder *b, enum tp_ir_atomic kind,
                                  LLVMValueRef pointer, LLVMValueRef value, LLVMValueRef comparator)
{
    static const LLVMAtomicRMWBinOp operations[] = {
        [TP_ATOMIC_EXCHANGE] = LLVMAtomicRMWBinOpXchg, [TP_ATOMIC_ADD] = LLVMAtomicRMWBinOpAdd,
        [TP_ATOMIC_AND] = LLVMAtomicRMWBinOpAnd,       [TP_ATOMIC_OR] = LLVMAtomicRMWBinOpOr,
        [TP_ATOMIC_XOR] = LLVMAtomicRMWBinOpXor,       [TP_ATOMIC_UMIN] = LLVMAtomicRMWBinOpUMin,
        [TP_ATOMIC_UMAX] = LLVMAtomicRMWBinOpUMax,     [TP_ATOMIC_SMIN] = LLVMAtomicRMWBinOpMin,
        [TP_ATOMIC_SMAX] = LLVMAtomicRMWBinOpMax,
    };
    const LLVMAtomicOrdering order = LLVMAtomicOrderingSequentiallyConsistent;
    if (kind == TP_ATOMIC_LOAD) {
        LLVMValueRef load = tp_load(b, LLVMTypeOf(value), pointer);
        LLVMSetAlignment(load, LLVMGetIntTypeWidth(LLVMTypeOf(value)) / 8);
        LLVMSetOrdering(load, order);
        return load;
    }
    if (kind == TP_ATOMIC_COMPARE_EXCHANGE)
        return LLVMBuildExtractValue(
            b->ir, LLVMBuildAtomicCmpXchg(b->ir, pointer, comparator, value, order, order, false),
            0, "");
    return LLVMBuildAtomicRMW(b->ir, operations[kind], pointer, value, order, false);
}

/* A workgroup runs on one thread, so its own memory needs no locked instruction. */
static LLVMValueRef update_shared(struct tp_builder *b, enum tp_ir_atomic kind,
                                  LLVMValueRef pointer, LLVMValueRef value, LLVMValueRef comparator)
{
    static const enum tp_ir_op operations[] = {
        [TP_ATOMIC_ADD] = TP_IR_IADD,  [TP_ATOMIC_AND] = TP_IR_AND,   [TP_ATOMIC_OR] = TP_IR_OR,
        [TP_ATOMIC_XOR] = TP_IR_XOR,   [TP_ATOMIC_UMIN] = TP_IR_UMIN, [TP_ATOMIC_UMAX] = TP_IR_UMAX,
        [TP_ATOMIC_SMIN] = TP_IR_SMIN, [TP_ATOMIC_SMAX] = TP_IR_SMAX,
    };
    LLVMValueRef old = tp_load(b, LLVMTypeOf(value), pointer);
    if (kind == TP_ATOMIC_LOAD)
        return old;
    if (kind == TP_ATOMIC_COMPARE_EXCHANGE)
        value = tp_select(b, tp_icmp(b, LLVMIntEQ, old, comparator), value, old);
    else if (kind != TP_ATOMIC_EXCHANGE)
        value = tp_emit_alu(b, operations[kind], LLVMTypeOf(value), (LLVMValueRef[]){old, value});
    tp_store(b, value, pointer);
    return old;
}

LLVMValueRef tp_emit_atomic(struct tp_emitter *e, const struct tp_ir_node *node)
{
    struct tp_builder *b = &e->b;
    struct access a = begin(e, node, node->type);
    LLVMValueRef pointers = lane_pointers(&a);
    LLVMValueRef values = tp_splat(b, tp_emit_value(e, node->operands[3]));
    LLVMValueRef comparators =
        node->operands[4] ? tp_splat(b, tp_emit_value(e, node->operands[4])) : values;
    LLVMValueRef inside = in_bounds(&a, lane_offsets(&a));
    LLVMValueRef mask = tp_and(b, tp_emit_writing_lanes(e), inside);

    /* Rule R3: in the apron an atomic only reads. */
    LLVMTypeRef vector = tp_vector_type(b, a.type);
    LLVMValueRef results = tp_alloca(b, vector);
    tp_store(b,
             e->in_tile ? tp_gather(b, a.type, pointers, tp_and(b, tp_emit_live_lanes(e), inside))
                        : LLVMConstNull(vector),
             results);

    LLVMValueRef bits = tp_mask_to_bits(b, mask);
    struct tp_loop lane = tp_for(b, tp_i32(b, b->lanes));
    LLVMValueRef bit = tp_binary(b, LLVMLShr, bits, tp_resize(b, lane.index, b->i64));
    struct tp_branch is_on = tp_if(b, tp_resize(b, bit, b->i1));
    LLVMValueRef old = (is_shared(&a) ? update_shared : atomic_on_one)(
        b, node->memory.atomic, tp_lane(b, pointers, lane.index), tp_lane(b, values, lane.index),
        tp_lane(b, comparators, lane.index));
    tp_store(b, old, tp_offset(b, results, tp_mul(b, lane.index, tp_i32(b, a.size_B))));
    tp_end_if(b, &is_on);
    tp_end_for(b, &lane, 1);
    return tp_load(b, vector, results);
}
