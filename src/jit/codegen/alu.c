/* Arithmetic. No operand, however wild, gives poison or a trap. */
#include "jit/codegen/emitter.h"
#include "jit/llvm/math.h"

static uint32_t width_of(LLVMValueRef integer)
{
    return LLVMGetIntTypeWidth(tp_element_type(integer));
}

static LLVMValueRef shift(struct tp_builder *b, LLVMOpcode opcode, const LLVMValueRef *x)
{
    return tp_binary(b, opcode, x[0], tp_and(b, x[1], tp_int_like(x[1], width_of(x[1]) - 1)));
}

static LLVMValueRef divide(struct tp_builder *b, bool is_signed, LLVMValueRef x, LLVMValueRef y)
{
    LLVMTypeRef type = tp_element_type(x);
    /* No processor divides vectors of integers, but doubles hold every 32-bit quotient exactly. */
    if ((tp_is_vector(x) || tp_is_vector(y)) && !LLVMIsConstant(y) && width_of(x) <= 32) {
        LLVMOpcode to_float = is_signed ? LLVMSIToFP : LLVMUIToFP;
        LLVMValueRef quotient =
            tp_fdiv(b, tp_cast(b, to_float, x, b->f64), tp_cast(b, to_float, y, b->f64));
        return tp_cast(b, is_signed ? LLVMFPToSI : LLVMFPToUI, quotient, type);
    }
    LLVMValueRef one = tp_int_like(y, 1);
    y = LLVMIsConstant(y) ? y : LLVMBuildFreeze(b->ir, y, "");
    y = tp_select(b, tp_icmp(b, LLVMIntEQ, y, tp_int_like(y, 0)), one, y);
    if (!is_signed)
        return tp_binary(b, LLVMUDiv, x, y);
    LLVMValueRef negates = tp_icmp(b, LLVMIntEQ, y, tp_int_like(y, -1));
    return tp_select(b, negates, tp_neg(b, x),
                     tp_binary(b, LLVMSDiv, x, tp_select(b, negates, one, y)));
}

static LLVMValueRef multiply_high(struct tp_builder *b, LLVMOpcode extend, const LLVMValueRef *x)
{
    LLVMTypeRef wide = LLVMIntTypeInContext(b->context, 2 * width_of(x[0]));
    LLVMValueRef product =
        tp_mul(b, tp_cast(b, extend, x[0], wide), tp_cast(b, extend, x[1], wide));
    return tp_resize(b, tp_lshr(b, product, width_of(x[0])), tp_element_type(x[0]));
}

static LLVMValueRef count_zeros(struct tp_builder *b, const char *intrinsic, LLVMValueRef x)
{
    LLVMTypeRef type = LLVMTypeOf(x);
    return tp_intrinsic(b, intrinsic, &type, 1, (LLVMValueRef[]){x, tp_bool(b, false)}, 2);
}

static LLVMValueRef resize_float(struct tp_builder *b, LLVMValueRef x, LLVMTypeRef to)
{
    LLVMTypeRef from = tp_element_type(x);
    if (from == to)
        return x;
    return tp_cast(b, from == b->f16 || to == b->f64 ? LLVMFPExt : LLVMFPTrunc, x, to);
}

static LLVMValueRef resize_signed(struct tp_builder *b, LLVMValueRef x, LLVMTypeRef to)
{
    return LLVMGetIntTypeWidth(to) > width_of(x) ? tp_cast(b, LLVMSExt, x, to)
                                                 : tp_resize(b, x, to);
}

/* These exist in single precision only, which SPIR-V allows. */
static LLVMValueRef elementary(struct tp_builder *b, enum tp_ir_op op, const LLVMValueRef *operands)
{
    LLVMValueRef x = resize_float(b, operands[0], b->f32);
    LLVMValueRef y = operands[1] ? resize_float(b, operands[1], b->f32) : NULL;
    switch (op) {
    case TP_IR_SIN:
        return tp_sin(b, x);
    case TP_IR_COS:
        return tp_cos(b, x);
    case TP_IR_ASIN:
        return tp_asin(b, x);
    case TP_IR_ACOS:
        return tp_acos(b, x);
    case TP_IR_ATAN2:
        return tp_atan2(b, x, y);
    case TP_IR_EXP2:
        return tp_exp2(b, x);
    case TP_IR_LOG2:
        return tp_log2(b, x);
    default:
        return tp_pow(b, x, y);
    }
}

LLVMValueRef tp_emit_alu(struct tp_builder *b, enum tp_ir_op op, LLVMTypeRef result,
                         const LLVMValueRef *x)
{
    switch (op) {
    case TP_IR_IADD:
    case TP_IR_FADD:
        return tp_add(b, x[0], x[1]);
    case TP_IR_ISUB:
    case TP_IR_FSUB:
        return tp_sub(b, x[0], x[1]);
    case TP_IR_IMUL:
    case TP_IR_FMUL:
        return tp_mul(b, x[0], x[1]);
    case TP_IR_UMUL_HIGH:
        return multiply_high(b, LLVMZExt, x);
    case TP_IR_SMUL_HIGH:
        return multiply_high(b, LLVMSExt, x);
    case TP_IR_UDIV:
        return divide(b, false, x[0], x[1]);
    case TP_IR_SDIV:
        return divide(b, true, x[0], x[1]);
    case TP_IR_AND:
        return tp_and(b, x[0], x[1]);
    case TP_IR_OR:
        return tp_or(b, x[0], x[1]);
    case TP_IR_XOR:
        return tp_xor(b, x[0], x[1]);
    case TP_IR_SHL:
        return shift(b, LLVMShl, x);
    case TP_IR_LSHR:
        return shift(b, LLVMLShr, x);
    case TP_IR_ASHR:
        return shift(b, LLVMAShr, x);
    case TP_IR_UMIN:
        return tp_intrinsic2(b, "llvm.umin", x[0], x[1]);
    case TP_IR_UMAX:
        return tp_intrinsic2(b, "llvm.umax", x[0], x[1]);
    case TP_IR_SMIN:
        return tp_intrinsic2(b, "llvm.smin", x[0], x[1]);
    case TP_IR_SMAX:
        return tp_intrinsic2(b, "llvm.smax", x[0], x[1]);
    case TP_IR_IEQ:
        return tp_icmp(b, LLVMIntEQ, x[0], x[1]);
    case TP_IR_INE:
        return tp_icmp(b, LLVMIntNE, x[0], x[1]);
    case TP_IR_ULT:
        return tp_icmp(b, LLVMIntULT, x[0], x[1]);
    case TP_IR_ULE:
        return tp_icmp(b, LLVMIntULE, x[0], x[1]);
    case TP_IR_SLT:
        return tp_icmp(b, LLVMIntSLT, x[0], x[1]);
    case TP_IR_SLE:
        return tp_icmp(b, LLVMIntSLE, x[0], x[1]);
    case TP_IR_BIT_COUNT:
        return tp_intrinsic1(b, "llvm.ctpop", x[0]);
    case TP_IR_BIT_REVERSE:
        return tp_intrinsic1(b, "llvm.bitreverse", x[0]);
    case TP_IR_LEADING_ZEROS:
        return count_zeros(b, "llvm.ctlz", x[0]);
    case TP_IR_TRAILING_ZEROS:
        return count_zeros(b, "llvm.cttz", x[0]);
    case TP_IR_SELECT:
        return tp_select(b, x[0], x[1], x[2]);
    case TP_IR_FMAD:
        return tp_mad(b, x[0], x[1], x[2]);
    case TP_IR_FDIV:
        return tp_fdiv(b, x[0], x[1]);
    case TP_IR_FNEG:
        return tp_neg(b, x[0]);
    case TP_IR_FABS:
        return tp_intrinsic1(b, "llvm.fabs", x[0]);
    case TP_IR_FMIN:
        return tp_fmin(b, x[0], x[1]);
    case TP_IR_FMAX:
        return tp_fmax(b, x[0], x[1]);
    case TP_IR_FLOOR:
        return tp_intrinsic1(b, "llvm.floor", x[0]);
    case TP_IR_CEIL:
        return tp_intrinsic1(b, "llvm.ceil", x[0]);
    case TP_IR_TRUNCATE:
        return tp_intrinsic1(b, "llvm.trunc", x[0]);
    case TP_IR_ROUND_EVEN:
        return tp_intrinsic1(b, "llvm.rint", x[0]);
    case TP_IR_SQRT:
        return tp_intrinsic1(b, "llvm.sqrt", x[0]);
    case TP_IR_FEQ:
        return tp_fcmp(b, LLVMRealOEQ, x[0], x[1]);
    case TP_IR_FNE:
        return tp_fcmp(b, LLVMRealONE, x[0], x[1]);
    case TP_IR_FLT:
        return tp_fcmp(b, LLVMRealOLT, x[0], x[1]);
    case TP_IR_FLE:
        return tp_fcmp(b, LLVMRealOLE, x[0], x[1]);
    case TP_IR_URESIZE:
        return tp_resize(b, x[0], result);
    case TP_IR_SRESIZE:
        return resize_signed(b, x[0], result);
    case TP_IR_FRESIZE:
        return resize_float(b, x[0], result);
    case TP_IR_F2U:
        return tp_cast(b, LLVMFPToUI, x[0], result);
    case TP_IR_F2S:
        return tp_cast(b, LLVMFPToSI, x[0], result);
    case TP_IR_U2F:
        return tp_cast(b, LLVMUIToFP, x[0], result);
    case TP_IR_S2F:
        return tp_cast(b, LLVMSIToFP, x[0], result);
    case TP_IR_BITCAST:
        return tp_bitcast(b, x[0], result);
    default:
        return resize_float(b, elementary(b, op, x), result);
    }
}
