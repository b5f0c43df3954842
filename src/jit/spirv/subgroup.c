/* Subgroup instructions, made of ballots, shuffles and reductions. w[3] is always the scope. */
#include "jit/spirv/translator.h"

#include <math.h>

static tp_ir_ref own_lane(struct tp_ir_program *p)
{
    return tp_ir_system(p, TP_SYSTEM_LANE, 0);
}

static tp_ir_ref to_u32(struct tp_ir_program *p, tp_ir_ref x)
{
    return tp_ir_convert(p, TP_IR_URESIZE, TP_IR_I32, x);
}

static tp_ir_ref to_u64(struct tp_ir_program *p, tp_ir_ref x)
{
    return tp_ir_convert(p, TP_IR_URESIZE, TP_IR_I64, x);
}

static tp_ir_ref ballot(struct tp_ir_program *p, tp_ir_ref condition)
{
    return tp_ir_append(p, TP_IR_BALLOT, TP_IR_I64, 1, &condition);
}

static tp_ir_ref all(struct tp_ir_program *p, tp_ir_ref condition)
{
    return tp_ir_op2n(p, TP_IR_IEQ, ballot(p, tp_ir_not(p, condition)), 0);
}

static tp_ir_ref first_lane(struct tp_ir_program *p)
{
    return to_u32(p, tp_ir_op1(p, TP_IR_TRAILING_ZEROS, ballot(p, tp_ir_const(p, TP_IR_BOOL, 1))));
}

static tp_ir_ref shuffle(struct tp_ir_program *p, tp_ir_ref value, tp_ir_ref lane)
{
    return tp_ir_append(p, TP_IR_SHUFFLE, value->type, 2, (tp_ir_ref[]){value, lane});
}

static tp_ir_ref all_equal(struct tp_ir_program *p, const struct tp_spv_value *value)
{
    tp_ir_ref equal = tp_ir_const(p, TP_IR_BOOL, 1);
    for (uint32_t i = 0; i < value->type->part_count; i++) {
        tp_ir_ref x = value->parts[i];
        equal = tp_ir_op2(p, TP_IR_AND, equal,
                          tp_ir_op2(p, tp_ir_is_float(x->type) ? TP_IR_FEQ : TP_IR_IEQ, x,
                                    shuffle(p, x, first_lane(p))));
    }
    return all(p, equal);
}

/* The 64 bits of a uvec4 that stand for lanes. */
static tp_ir_ref ballot_operand(struct tp_spv_translator *t, uint32_t id)
{
    tp_ir_ref high = tp_ir_op2n(t->p, TP_IR_SHL, to_u64(t->p, tp_spv_part(t, id, 1)), 32);
    return tp_ir_op2(t->p, TP_IR_OR, to_u64(t->p, tp_spv_part(t, id, 0)), high);
}

static tp_ir_ref ballot_bit(struct tp_ir_program *p, tp_ir_ref bits, tp_ir_ref lane)
{
    return tp_ir_convert(p, TP_IR_URESIZE, TP_IR_BOOL,
                         tp_ir_op2(p, TP_IR_LSHR, bits, to_u64(p, lane)));
}

static tp_ir_ref count_ballot(struct tp_ir_program *p, uint32_t operation, tp_ir_ref bits)
{
    if (operation != SpvGroupOperationReduce) {
        tp_ir_ref bound =
            tp_ir_const(p, TP_IR_I64, operation == SpvGroupOperationInclusiveScan ? 2 : 1);
        bound = tp_ir_op2(p, TP_IR_SHL, bound, to_u64(p, own_lane(p)));
        bits = tp_ir_op2(p, TP_IR_AND, bits, tp_ir_op2n(p, TP_IR_ISUB, bound, 1));
    }
    return tp_ir_op1(p, TP_IR_BIT_COUNT, bits);
}

static tp_ir_ref identity(struct tp_ir_program *p, enum tp_ir_op op, enum tp_ir_type type)
{
    uint64_t largest_signed = tp_low_bits(tp_ir_bit_size(type) - 1);
    switch (op) {
    case TP_IR_IMUL:
    case TP_IR_FMUL:
        return tp_ir_number(p, type, 1);
    case TP_IR_UMIN:
    case TP_IR_AND:
        return tp_ir_number(p, type, -1);
    case TP_IR_SMIN:
        return tp_ir_const(p, type, largest_signed);
    case TP_IR_SMAX:
        return tp_ir_const(p, type, ~largest_signed);
    case TP_IR_FMIN:
        return tp_ir_number(p, type, INFINITY);
    case TP_IR_FMAX:
        return tp_ir_number(p, type, -INFINITY);
    default:
        return tp_ir_const(p, type, 0);
    }
}

static tp_ir_ref reduce(struct tp_spv_translator *t, const uint32_t *w, uint32_t part)
{
    /* In the order of the opcodes. */
    static const enum tp_ir_op ops[] = {
        TP_IR_IADD, TP_IR_FADD, TP_IR_IMUL, TP_IR_FMUL, TP_IR_SMIN, TP_IR_UMIN,
        TP_IR_FMIN, TP_IR_SMAX, TP_IR_UMAX, TP_IR_FMAX, TP_IR_AND,  TP_IR_OR,
        TP_IR_XOR,  TP_IR_AND,  TP_IR_OR,   TP_IR_XOR,
    };
    enum tp_ir_op op = ops[tp_spv_opcode(w) - SpvOpGroupNonUniformIAdd];
    tp_ir_ref value = tp_spv_part(t, w[5], part);
    tp_ir_ref neutral = identity(t->p, op, value->type);
    if (op == TP_IR_FMIN || op == TP_IR_FMAX) /* NaN takes no part */
        value = tp_ir_op2(t->p, op, value, neutral);

    tp_ir_ref node =
        tp_ir_append(t->p, TP_IR_REDUCE, value->type, 2, (tp_ir_ref[]){value, neutral});
    node->reduce.op = op;
    if (w[4] == SpvGroupOperationInclusiveScan)
        node->reduce.scan = TP_SCAN_INCLUSIVE;
    else if (w[4] == SpvGroupOperationExclusiveScan)
        node->reduce.scan = TP_SCAN_EXCLUSIVE;
    else if (w[4] == SpvGroupOperationClusteredReduce)
        node->reduce.cluster_size =
            (uint8_t)TP_CLAMP(tp_spv_constant(t, w[6]), 1u, (uint32_t)TP_SUBGROUP_SIZE);
    return node;
}

static tp_ir_ref source_lane(struct tp_spv_translator *t, const uint32_t *w)
{
    struct tp_ir_program *p = t->p;
    if (tp_spv_opcode(w) == SpvOpGroupNonUniformBroadcastFirst)
        return first_lane(p);

    tp_ir_ref operand = to_u32(p, tp_spv_scalar(t, w[5]));
    switch (tp_spv_opcode(w)) {
    case SpvOpGroupNonUniformShuffleXor:
        return tp_ir_op2(p, TP_IR_XOR, own_lane(p), operand);
    case SpvOpGroupNonUniformShuffleUp:
        return tp_ir_op2(p, TP_IR_ISUB, own_lane(p), operand);
    case SpvOpGroupNonUniformShuffleDown:
        return tp_ir_op2(p, TP_IR_IADD, own_lane(p), operand);
    case SpvOpGroupNonUniformQuadBroadcast:
        return tp_ir_op2(p, TP_IR_IADD, tp_ir_op2n(p, TP_IR_AND, own_lane(p), ~3), operand);
    case SpvOpGroupNonUniformQuadSwap:
        return tp_ir_op2(p, TP_IR_XOR, own_lane(p), tp_ir_op2n(p, TP_IR_IADD, operand, 1));
    default:
        return operand;
    }
}

static tp_ir_ref component(struct tp_spv_translator *t, const uint32_t *w, uint32_t part)
{
    struct tp_ir_program *p = t->p;
    uint32_t opcode = tp_spv_opcode(w);
    if (opcode >= SpvOpGroupNonUniformIAdd && opcode <= SpvOpGroupNonUniformLogicalXor)
        return reduce(t, w, part);

    switch (opcode) {
    case SpvOpGroupNonUniformElect:
        return tp_ir_op2(p, TP_IR_IEQ, own_lane(p), first_lane(p));
    case SpvOpGroupNonUniformAll:
        return all(p, tp_spv_scalar(t, w[4]));
    case SpvOpGroupNonUniformAny:
        return tp_ir_op2n(p, TP_IR_INE, ballot(p, tp_spv_scalar(t, w[4])), 0);
    case SpvOpGroupNonUniformAllEqual:
        return all_equal(p, tp_spv_value(t, w[4]));
    case SpvOpGroupNonUniformBallot:
        return part < 2 ? tp_ir_op2n(p, TP_IR_LSHR, ballot(p, tp_spv_scalar(t, w[4])), 32 * part)
                        : tp_ir_u32(p, 0);
    case SpvOpGroupNonUniformInverseBallot:
        return ballot_bit(p, ballot_operand(t, w[4]), own_lane(p));
    case SpvOpGroupNonUniformBallotBitExtract:
        return ballot_bit(p, ballot_operand(t, w[4]), tp_spv_scalar(t, w[5]));
    case SpvOpGroupNonUniformBallotBitCount:
        return count_ballot(p, w[4], ballot_operand(t, w[5]));
    case SpvOpGroupNonUniformBallotFindLSB:
        return tp_ir_op1(p, TP_IR_TRAILING_ZEROS, ballot_operand(t, w[4]));
    case SpvOpGroupNonUniformBallotFindMSB:
        return tp_ir_op2n(p, TP_IR_XOR, tp_ir_op1(p, TP_IR_LEADING_ZEROS, ballot_operand(t, w[4])),
                          63);
    default:
        return shuffle(p, tp_spv_part(t, w[4], part), source_lane(t, w));
    }
}

bool tp_spv_subgroup(struct tp_spv_translator *t, const uint32_t *w)
{
    if (tp_spv_opcode(w) < SpvOpGroupNonUniformElect ||
        tp_spv_opcode(w) > SpvOpGroupNonUniformQuadSwap)
        return false;

    t->modes->uses_subgroups = true;
    struct tp_spv_value *result = tp_spv_result(t, w);
    for (uint32_t i = 0; i < result->type->part_count; i++)
        result->parts[i] =
            tp_ir_convert(t->p, TP_IR_URESIZE, result->type->scalar, component(t, w, i));
    return true;
}
