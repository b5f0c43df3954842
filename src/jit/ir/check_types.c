/* The validator leaves the operands of some instructions unchecked, and LLVM would crash on them.
 */
#include "jit/ir/ir.h"

static bool is_integer(enum tp_ir_type type)
{
    return type != TP_IR_VOID && !tp_ir_is_float(type);
}

/* Those that are absent do not count. */
static bool operands_are(const struct tp_ir_node *node, uint32_t first, uint32_t end,
                         enum tp_ir_type type)
{
    for (uint32_t i = first; i < TP_MIN(end, node->operand_count); i++) {
        if (node->operands[i] && node->operands[i]->type != type)
            return false;
    }
    return true;
}

static bool is_sound_conversion(const struct tp_ir_node *node, enum tp_ir_type from)
{
    if (node->op == TP_IR_BITCAST)
        return from != TP_IR_VOID && tp_ir_bit_size(from) == tp_ir_bit_size(node->type);
    bool takes_float = node->op >= TP_IR_FRESIZE && node->op <= TP_IR_F2S;
    bool gives_float = node->op == TP_IR_FRESIZE || node->op >= TP_IR_U2F;
    return (takes_float ? tp_ir_is_float(from) : is_integer(from)) &&
           (gives_float ? tp_ir_is_float(node->type) : is_integer(node->type));
}

static bool is_sound(const struct tp_ir_node *node)
{
    enum tp_ir_type first =
        node->operand_count && node->operands[0] ? node->operands[0]->type : TP_IR_VOID;
    switch (node->op) {
    case TP_IR_IF:
    case TP_IR_BALLOT:
        return first == TP_IR_BOOL;
    case TP_IR_SELECT:
        return first == TP_IR_BOOL && operands_are(node, 1, 3, node->type);
    case TP_IR_REDUCE:
        return node->reduce.op >= TP_IR_FADD ? tp_ir_is_float(first) : is_integer(first);
    case TP_IR_LOCAL_LOAD:
    case TP_IR_LOCAL_STORE:
        return first == TP_IR_I32;
    case TP_IR_LOAD:
    case TP_IR_STORE:
    case TP_IR_ATOMIC:
        return first == TP_IR_I64 && operands_are(node, 1, 3, TP_IR_I32) &&
               (node->op != TP_IR_ATOMIC || operands_are(node, 3, 5, node->type));
    case TP_IR_IMAGE:
        return operands_are(node, 0, TP_OPERAND_ARGS, TP_IR_I64);
    default:
        if (node->op >= TP_IR_URESIZE)
            return is_sound_conversion(node, first);
        return node->op < TP_IR_IADD ||
               ((node->op >= TP_IR_FADD ? tp_ir_is_float(first) : is_integer(first)) &&
                operands_are(node, 1, node->operand_count, first));
    }
}

void tp_ir_check_types(struct tp_ir_program *p)
{
    TP_IR_FOR_EACH (node, p) {
        if (!is_sound(node))
            tp_ir_fail(p, "invalid SPIR-V: an instruction has an operand of the wrong type");
    }
}
