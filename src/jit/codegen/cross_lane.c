/* Shuffles, reductions and scans. */
#include "jit/codegen/emitter.h"

LLVMValueRef tp_emit_shuffle(struct tp_emitter *e, const struct tp_ir_node *node)
{
    struct tp_builder *b = &e->b;
    LLVMValueRef value = tp_emit_value(e, node->operands[0]);
    if (!tp_is_vector(value))
        return value;
    LLVMValueRef lane = tp_and(b, tp_emit_value(e, node->operands[1]), tp_i32(b, b->lanes - 1));
    if (!tp_is_vector(lane))
        return tp_lane(b, value, lane);

    /* LLVM has no shuffle by variable indices, so it goes through memory. */
    bool is_bool = node->type == TP_IR_BOOL;
    if (is_bool)
        value = tp_resize(b, value, b->i32);
    LLVMValueRef copy = tp_alloca(b, LLVMTypeOf(value));
    tp_store(b, value, copy);
    LLVMValueRef offsets = tp_mul(b, lane, tp_i32(b, is_bool ? 4 : tp_ir_bit_size(node->type) / 8));
    value = tp_gather(b, tp_element_type(value), tp_offset(b, copy, offsets), e->exec);
    return is_bool ? tp_resize(b, value, b->i1) : value;
}

/* Each lane gets the one `distance` below it, or the identity. */
static LLVMValueRef shift_up(struct tp_builder *b, LLVMValueRef value, LLVMValueRef identity,
                             uint32_t distance)
{
    int32_t from[TP_MAX_LANES];
    for (uint32_t lane = 0; lane < b->lanes; lane++)
        from[lane] = (int32_t)(lane < distance ? b->lanes : lane - distance);
    return tp_shuffle(b, value, identity, from, b->lanes);
}

static LLVMValueRef swap(struct tp_builder *b, LLVMValueRef value, uint32_t distance)
{
    int32_t from[TP_MAX_LANES];
    for (uint32_t lane = 0; lane < b->lanes; lane++)
        from[lane] = (int32_t)(lane ^ distance);
    return tp_shuffle(b, value, NULL, from, b->lanes);
}

LLVMValueRef tp_emit_reduce(struct tp_emitter *e, const struct tp_ir_node *node)
{
    struct tp_builder *b = &e->b;
    LLVMValueRef identity = tp_splat(b, tp_emit_value(e, node->operands[1]));
    LLVMValueRef value = tp_select(b, e->exec, tp_emit_value(e, node->operands[0]), identity);
    bool is_scan = node->reduce.scan != TP_SCAN_NONE;
    uint32_t span =
        node->reduce.cluster_size ? TP_MIN(node->reduce.cluster_size, b->lanes) : b->lanes;

    if (node->reduce.scan == TP_SCAN_EXCLUSIVE)
        value = shift_up(b, value, identity, 1);
    for (uint32_t distance = 1; 2 * distance <= span; distance *= 2) {
        LLVMValueRef operands[3] = {
            is_scan ? shift_up(b, value, identity, distance) : swap(b, value, distance), value};
        value = tp_emit_alu(b, node->reduce.op, tp_element_type(value), operands);
    }
    return is_scan || node->reduce.cluster_size ? value : tp_lane(b, value, tp_i32(b, 0));
}
