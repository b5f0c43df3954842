/* A geometry shader's instructions that emit vertices and end strips. */
#include "jit/spirv/translator.h"

/* The cells of the translator's `strips`. */
enum {
    VERTEX_COUNT,
    OPEN_STREAMS,
    CELL_COUNT
};

void tp_spv_begin_strips(struct tp_spv_translator *t)
{
    t->strips = tp_ir_new_variable(t->p, CELL_COUNT);
    for (uint32_t i = 0; i < CELL_COUNT; i++)
        tp_ir_store_local(t->p, t->strips, tp_ir_u32(t->p, i), tp_ir_u32(t->p, 0));
}

bool tp_spv_strip(struct tp_spv_translator *t, const uint32_t *w)
{
    struct tp_ir_program *p = t->p;
    uint32_t opcode = tp_spv_opcode(w);
    if (opcode < SpvOpEmitVertex || opcode > SpvOpEndStreamPrimitive || !t->strips)
        return false;

    uint32_t stream = tp_spv_length(w) > 1 ? tp_spv_constant(t, w[1]) % TP_MAX_STREAMS : 0;
    tp_ir_ref open = tp_ir_load_local(p, t->strips, tp_ir_u32(p, OPEN_STREAMS), TP_IR_I32);
    if (opcode == SpvOpEndPrimitive || opcode == SpvOpEndStreamPrimitive) {
        tp_ir_store_local(p, t->strips, tp_ir_u32(p, OPEN_STREAMS),
                          tp_ir_op2n(p, TP_IR_AND, open, ~(1u << stream)));
        return true;
    }

    tp_spv_write_outputs(t, false);
    tp_ir_ref count = tp_ir_load_local(p, t->strips, tp_ir_u32(p, VERTEX_COUNT), TP_IR_I32);
    tp_ir_ref operands[] = {count, tp_ir_u32(p, stream),
                            tp_ir_op2n(p, TP_IR_AND, tp_ir_not(p, open), 1u << stream)};
    tp_ir_append(p, TP_IR_EMIT, TP_IR_VOID, 3, operands);
    tp_ir_store_local(p, t->strips, tp_ir_u32(p, VERTEX_COUNT),
                      tp_ir_op2n(p, TP_IR_IADD, count, 1));
    tp_ir_store_local(p, t->strips, tp_ir_u32(p, OPEN_STREAMS),
                      tp_ir_op2n(p, TP_IR_OR, open, 1u << stream));
    return true;
}
