#include "jit/ir/build.h"

#include <math.h>
#include <string.h>

tp_ir_ref tp_ir_const(struct tp_ir_program *p, enum tp_ir_type type, uint64_t bits)
{
    tp_ir_ref node = tp_ir_new(p, TP_IR_CONST, type, 0, NULL);
    node->bits = bits & tp_low_bits(tp_ir_bit_size(type));
    return node;
}

tp_ir_ref tp_ir_u32(struct tp_ir_program *p, uint32_t value)
{
    return tp_ir_const(p, TP_IR_I32, value);
}

tp_ir_ref tp_ir_number(struct tp_ir_program *p, enum tp_ir_type type, double value)
{
    if (!tp_ir_is_float(type) && isinf(value))
        tp_ir_fail(p, "invalid SPIR-V: an instruction for floats is given integers");
    if (!tp_ir_is_float(type))
        return tp_ir_const(p, type, (uint64_t)(int64_t)value);
    if (type == TP_IR_F64) {
        uint64_t bits;
        memcpy(&bits, &value, sizeof(bits));
        return tp_ir_const(p, type, bits);
    }
    float single = (float)value;
    uint32_t bits;
    memcpy(&bits, &single, sizeof(bits));
    return tp_ir_convert(p, TP_IR_FRESIZE, type, tp_ir_const(p, TP_IR_F32, bits));
}

tp_ir_ref tp_ir_system(struct tp_ir_program *p, enum tp_ir_system kind, uint32_t index)
{
    enum tp_ir_type type = TP_IR_I32;
    if (kind <= TP_SYSTEM_SHARED_MEMORY)
        type = TP_IR_I64;
    else if (kind == TP_SYSTEM_FRAG_COORD || kind == TP_SYSTEM_POINT_COORD ||
             kind == TP_SYSTEM_TESS_COORD)
        type = TP_IR_F32;

    tp_ir_ref node = tp_ir_new(p, TP_IR_SYSTEM, type, 0, NULL);
    node->system.kind = kind;
    node->system.index = index;
    return node;
}

static bool fold(enum tp_ir_op op, const struct tp_ir_node *x, const struct tp_ir_node *y,
                 uint64_t *result)
{
    uint64_t ux = x->bits;
    uint64_t uy = y->bits;
    int64_t sx = tp_ir_signed_value(x);
    int64_t sy = tp_ir_signed_value(y);
    uint64_t shift = uy & (tp_ir_bit_size(x->type) - 1);

    switch (op) {
    case TP_IR_IADD:
        *result = ux + uy;
        return true;
    case TP_IR_ISUB:
        *result = ux - uy;
        return true;
    case TP_IR_IMUL:
        *result = ux * uy;
        return true;
    case TP_IR_UDIV:
        *result = uy ? ux / uy : 0;
        return true;
    case TP_IR_SDIV:
        *result = sy == 0 || sy == -1 ? -ux : (uint64_t)(sx / sy);
        return true;
    case TP_IR_AND:
        *result = ux & uy;
        return true;
    case TP_IR_OR:
        *result = ux | uy;
        return true;
    case TP_IR_XOR:
        *result = ux ^ uy;
        return true;
    case TP_IR_SHL:
        *result = ux << shift;
        return true;
    case TP_IR_LSHR:
        *result = ux >> shift;
        return true;
    case TP_IR_ASHR:
        *result = (uint64_t)(sx >> shift);
        return true;
    case TP_IR_UMIN:
        *result = TP_MIN(ux, uy);
        return true;
    case TP_IR_IEQ:
        *result = ux == uy;
        return true;
    case TP_IR_INE:
        *result = ux != uy;
        return true;
    case TP_IR_ULT:
        *result = ux < uy;
        return true;
    case TP_IR_ULE:
        *result = ux <= uy;
        return true;
    case TP_IR_SLT:
        *result = sx < sy;
        return true;
    case TP_IR_SLE:
        *result = sx <= sy;
        return true;
    default:
        return false;
    }
}

static bool is_comparison(enum tp_ir_op op)
{
    return (op >= TP_IR_IEQ && op <= TP_IR_SLE) || (op >= TP_IR_FEQ && op <= TP_IR_FLE);
}

tp_ir_ref tp_ir_op1(struct tp_ir_program *p, enum tp_ir_op op, tp_ir_ref x)
{
    return tp_ir_append(p, op, x->type, 1, &x);
}

tp_ir_ref tp_ir_op2(struct tp_ir_program *p, enum tp_ir_op op, tp_ir_ref x, tp_ir_ref y)
{
    if (x->type != y->type)
        tp_ir_fail(p, "the operands of an instruction differ in type");

    enum tp_ir_type type = is_comparison(op) ? TP_IR_BOOL : x->type;
    uint64_t folded;
    if (x->op == TP_IR_CONST && y->op == TP_IR_CONST && fold(op, x, y, &folded))
        return tp_ir_const(p, type, folded);
    if ((op == TP_IR_IADD && tp_ir_is_const(y, 0)) || (op == TP_IR_IMUL && tp_ir_is_const(y, 1)))
        return x;
    if (op == TP_IR_IADD && tp_ir_is_const(x, 0))
        return y;
    return tp_ir_append(p, op, type, 2, (tp_ir_ref[]){x, y});
}

tp_ir_ref tp_ir_op2n(struct tp_ir_program *p, enum tp_ir_op op, tp_ir_ref x, double y)
{
    return tp_ir_op2(p, op, x, tp_ir_number(p, x->type, y));
}

tp_ir_ref tp_ir_convert(struct tp_ir_program *p, enum tp_ir_op op, enum tp_ir_type to, tp_ir_ref x)
{
    if (x->type == to)
        return x;
    if (x->op == TP_IR_CONST && (op == TP_IR_URESIZE || op == TP_IR_BITCAST))
        return tp_ir_const(p, to, x->bits);
    if (x->op == TP_IR_CONST && op == TP_IR_SRESIZE)
        return tp_ir_const(p, to, (uint64_t)tp_ir_signed_value(x));
    return tp_ir_append(p, op, to, 1, &x);
}

tp_ir_ref tp_ir_not(struct tp_ir_program *p, tp_ir_ref x)
{
    return tp_ir_op2n(p, TP_IR_XOR, x, -1);
}

tp_ir_ref tp_ir_select(struct tp_ir_program *p, tp_ir_ref condition, tp_ir_ref x, tp_ir_ref y)
{
    if (condition->op == TP_IR_CONST)
        return condition->bits ? x : y;
    if (x->type != y->type)
        tp_ir_fail(p, "the operands of an instruction differ in type");
    return x == y ? x : tp_ir_append(p, TP_IR_SELECT, x->type, 3, (tp_ir_ref[]){condition, x, y});
}

tp_ir_ref tp_ir_as_integer(struct tp_ir_program *p, tp_ir_ref x)
{
    return tp_ir_convert(p, TP_IR_BITCAST, tp_ir_integer_type(tp_ir_bit_size(x->type)), x);
}

tp_ir_ref tp_ir_load_local(struct tp_ir_program *p, struct tp_ir_variable *variable,
                           tp_ir_ref index, enum tp_ir_type type)
{
    tp_ir_ref load = tp_ir_append(p, TP_IR_LOCAL_LOAD, type, 1, &index);
    load->variable = variable;
    variable->is_wide |= tp_ir_bit_size(type) == 64;
    return load;
}

void tp_ir_store_local(struct tp_ir_program *p, struct tp_ir_variable *variable, tp_ir_ref index,
                       tp_ir_ref value)
{
    tp_ir_append(p, TP_IR_LOCAL_STORE, TP_IR_VOID, 2, (tp_ir_ref[]){index, value})->variable =
        variable;
    variable->is_wide |= tp_ir_bit_size(value->type) == 64;
}
