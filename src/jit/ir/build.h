/* Appends arithmetic to a program. Integer operations on constants are folded, which is also how
 * specialisation constants are evaluated. */
#pragma once

#include "jit/ir/ir.h"

typedef struct tp_ir_node *tp_ir_ref;

tp_ir_ref tp_ir_const(struct tp_ir_program *p, enum tp_ir_type type, uint64_t bits);
tp_ir_ref tp_ir_u32(struct tp_ir_program *p, uint32_t value);
/* A number, in any integer or float type. */
tp_ir_ref tp_ir_number(struct tp_ir_program *p, enum tp_ir_type type, double value);
tp_ir_ref tp_ir_system(struct tp_ir_program *p, enum tp_ir_system kind, uint32_t index);

/* The result has the type of the operands, or is a bool for a comparison. */
tp_ir_ref tp_ir_op1(struct tp_ir_program *p, enum tp_ir_op op, tp_ir_ref x);
tp_ir_ref tp_ir_op2(struct tp_ir_program *p, enum tp_ir_op op, tp_ir_ref x, tp_ir_ref y);
/* With a number of the same type as the second operand. */
tp_ir_ref tp_ir_op2n(struct tp_ir_program *p, enum tp_ir_op op, tp_ir_ref x, double y);
tp_ir_ref tp_ir_convert(struct tp_ir_program *p, enum tp_ir_op op, enum tp_ir_type to, tp_ir_ref x);
tp_ir_ref tp_ir_not(struct tp_ir_program *p, tp_ir_ref x);
tp_ir_ref tp_ir_select(struct tp_ir_program *p, tp_ir_ref condition, tp_ir_ref x, tp_ir_ref y);
/* The same bits as an integer. */
tp_ir_ref tp_ir_as_integer(struct tp_ir_program *p, tp_ir_ref x);

tp_ir_ref tp_ir_load_local(struct tp_ir_program *p, struct tp_ir_variable *variable,
                           tp_ir_ref index, enum tp_ir_type type);
void tp_ir_store_local(struct tp_ir_program *p, struct tp_ir_variable *variable, tp_ir_ref index,
                       tp_ir_ref value);

static inline bool tp_ir_is_const(const struct tp_ir_node *node, uint64_t bits)
{
    return node->op == TP_IR_CONST && node->bits == bits;
}
