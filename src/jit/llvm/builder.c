#include "jit/llvm/builder.h"

#include "util/bits.h"

#include <llvm-c/Target.h>
#include <string.h>

/* The longest vector that is shuffled: the bytes of four words in each lane. */
enum {
    MAX_ELEMENTS = TP_MAX_LANES * 16
};

bool tp_is_vector(LLVMValueRef value)
{
    return LLVMGetTypeKind(LLVMTypeOf(value)) == LLVMVectorTypeKind;
}

LLVMTypeRef tp_element_type(LLVMValueRef value)
{
    return tp_is_vector(value) ? LLVMGetElementType(LLVMTypeOf(value)) : LLVMTypeOf(value);
}

LLVMTypeRef tp_vector_type(struct tp_builder *b, LLVMTypeRef element)
{
    return LLVMVectorType(element, b->lanes);
}

static uint32_t length_of(LLVMValueRef vector)
{
    return LLVMGetVectorSize(LLVMTypeOf(vector));
}

static LLVMTypeRef shaped_like(LLVMValueRef value, LLVMTypeRef element)
{
    return tp_is_vector(value) ? LLVMVectorType(element, length_of(value)) : element;
}

static bool is_integer(LLVMValueRef value)
{
    return LLVMGetTypeKind(tp_element_type(value)) == LLVMIntegerTypeKind;
}

static LLVMValueRef integer(LLVMTypeRef type, int64_t value)
{
    return LLVMConstInt(type, (uint64_t)value & tp_low_bits(LLVMGetIntTypeWidth(type)), false);
}

LLVMValueRef tp_bool(struct tp_builder *b, bool value)
{
    return integer(b->i1, value);
}

LLVMValueRef tp_i32(struct tp_builder *b, int64_t value)
{
    return integer(b->i32, value);
}

LLVMValueRef tp_i64(struct tp_builder *b, int64_t value)
{
    return integer(b->i64, value);
}

LLVMValueRef tp_f32(struct tp_builder *b, double value)
{
    return LLVMConstReal(b->f32, value);
}

LLVMValueRef tp_int_like(LLVMValueRef like, int64_t value)
{
    return integer(tp_element_type(like), value);
}

static LLVMValueRef constant_vector(struct tp_builder *b, const int32_t *values, uint32_t count)
{
    LLVMValueRef elements[MAX_ELEMENTS];
    for (uint32_t i = 0; i < count; i++)
        elements[i] = tp_i32(b, values[i]);
    return LLVMConstVector(elements, count);
}

LLVMValueRef tp_lane_constants(struct tp_builder *b, const int32_t *values)
{
    return constant_vector(b, values, b->lanes);
}

static LLVMValueRef sequence(struct tp_builder *b, uint32_t first, uint32_t count)
{
    int32_t values[MAX_ELEMENTS];
    for (uint32_t i = 0; i < count; i++)
        values[i] = (int32_t)(first + i);
    return constant_vector(b, values, count);
}

LLVMValueRef tp_lane_ids(struct tp_builder *b)
{
    return sequence(b, 0, b->lanes);
}

static LLVMValueRef broadcast(struct tp_builder *b, LLVMValueRef value, uint32_t length)
{
    if (tp_is_vector(value))
        return value;
    LLVMValueRef poison = LLVMGetPoison(LLVMVectorType(LLVMTypeOf(value), length));
    LLVMValueRef first = LLVMBuildInsertElement(b->ir, poison, value, tp_i64(b, 0), "");
    return LLVMBuildShuffleVector(b->ir, first, poison,
                                  LLVMConstNull(LLVMVectorType(b->i32, length)), "");
}

/* If any of the values is a vector, makes all of them as long. */
static void match_shapes(struct tp_builder *b, LLVMValueRef *values, uint32_t count)
{
    uint32_t length = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (tp_is_vector(values[i]))
            length = length_of(values[i]);
    }
    for (uint32_t i = 0; length && i < count; i++)
        values[i] = broadcast(b, values[i], length);
}

LLVMValueRef tp_splat(struct tp_builder *b, LLVMValueRef value)
{
    return broadcast(b, value, b->lanes);
}

LLVMValueRef tp_lane(struct tp_builder *b, LLVMValueRef value, LLVMValueRef index)
{
    return tp_is_vector(value) ? LLVMBuildExtractElement(b->ir, value, index, "") : value;
}

LLVMValueRef tp_shuffle(struct tp_builder *b, LLVMValueRef first, LLVMValueRef second,
                        const int32_t *indices, uint32_t count)
{
    return LLVMBuildShuffleVector(b->ir, first, second ? second : LLVMGetPoison(LLVMTypeOf(first)),
                                  constant_vector(b, indices, count), "");
}

LLVMValueRef tp_concat(struct tp_builder *b, const LLVMValueRef *parts, uint32_t count)
{
    if (count == 1)
        return parts[0];
    LLVMValueRef low = tp_concat(b, parts, count / 2);
    LLVMValueRef high = tp_concat(b, parts + count / 2, count / 2);
    return LLVMBuildShuffleVector(b->ir, low, high, sequence(b, 0, 2 * length_of(low)), "");
}

LLVMValueRef tp_slice(struct tp_builder *b, LLVMValueRef vector, uint32_t first, uint32_t count)
{
    if (count == length_of(vector))
        return vector;
    return LLVMBuildShuffleVector(b->ir, vector, LLVMGetPoison(LLVMTypeOf(vector)),
                                  sequence(b, first, count), "");
}

LLVMValueRef tp_quad_swizzle(struct tp_builder *b, LLVMValueRef value, uint32_t keep, uint32_t flip)
{
    if (!tp_is_vector(value))
        return value;
    int32_t indices[TP_MAX_LANES];
    uint32_t length = length_of(value);
    for (uint32_t i = 0; i < length; i++)
        indices[i] = (int32_t)((i & ~3u) | (((i & keep) ^ flip) & 3));
    return tp_shuffle(b, value, NULL, indices, length);
}

/* An integer with one bit for each lane. */
static LLVMValueRef pack_mask(struct tp_builder *b, LLVMValueRef mask)
{
    mask = tp_splat(b, mask);
    return LLVMBuildBitCast(b->ir, mask, LLVMIntTypeInContext(b->context, length_of(mask)), "");
}

LLVMValueRef tp_mask_to_bits(struct tp_builder *b, LLVMValueRef mask)
{
    return tp_resize(b, pack_mask(b, mask), b->i64);
}

/* The same mask, from an empty instruction that no optimisation looks into. */
static LLVMValueRef conceal(struct tp_builder *b, LLVMValueRef value)
{
    LLVMTypeRef mask = LLVMTypeOf(value), type = LLVMFunctionType(mask, &mask, 1, false);
    LLVMValueRef nothing =
        LLVMGetInlineAsm(type, "", 0, "=k,0", 4, false, false, LLVMInlineAsmDialectATT, false);
    LLVMValueRef call = LLVMBuildCall2(b->ir, type, nothing, &value, 1, "");
    static const char *const promises[] = {"memory", "nounwind", "willreturn"};
    for (size_t i = 0; i < TP_ARRAY_SIZE(promises); i++) {
        unsigned kind = LLVMGetEnumAttributeKindForName(promises[i], strlen(promises[i]));
        LLVMAddCallSiteAttribute(call, (LLVMAttributeIndex)LLVMAttributeFunctionIndex,
                                 LLVMCreateEnumAttribute(b->context, kind, 0));
    }
    return call;
}

LLVMValueRef tp_bits_to_mask(struct tp_builder *b, LLVMValueRef bits)
{
    bits = tp_resize(b, bits, LLVMIntTypeInContext(b->context, b->lanes));
    LLVMValueRef mask = LLVMBuildBitCast(b->ir, bits, tp_vector_type(b, b->i1), "");
    /* With AVX-512, LLVM 19 can move logic on two such casts between integer and mask registers for
     * ever. */
    return b->x86_vector_bits == 512 && !LLVMIsConstant(mask) ? conceal(b, mask) : mask;
}

LLVMValueRef tp_any(struct tp_builder *b, LLVMValueRef mask)
{
    if (!tp_is_vector(mask))
        return mask;
    LLVMValueRef bits = pack_mask(b, mask);
    return tp_icmp(b, LLVMIntNE, bits, tp_int_like(bits, 0));
}

LLVMValueRef tp_first_lane(struct tp_builder *b, LLVMValueRef mask)
{
    LLVMValueRef operands[] = {tp_mask_to_bits(b, mask), tp_bool(b, false)};
    return tp_resize(b, tp_intrinsic(b, "llvm.cttz", &b->i64, 1, operands, 2), b->i32);
}

LLVMValueRef tp_binary(struct tp_builder *b, LLVMOpcode opcode, LLVMValueRef x, LLVMValueRef y)
{
    LLVMValueRef operands[] = {x, y};
    match_shapes(b, operands, 2);
    return LLVMBuildBinOp(b->ir, opcode, operands[0], operands[1], "");
}

LLVMValueRef tp_add(struct tp_builder *b, LLVMValueRef x, LLVMValueRef y)
{
    return tp_binary(b, is_integer(x) ? LLVMAdd : LLVMFAdd, x, y);
}

LLVMValueRef tp_sub(struct tp_builder *b, LLVMValueRef x, LLVMValueRef y)
{
    return tp_binary(b, is_integer(x) ? LLVMSub : LLVMFSub, x, y);
}

LLVMValueRef tp_mul(struct tp_builder *b, LLVMValueRef x, LLVMValueRef y)
{
    return tp_binary(b, is_integer(x) ? LLVMMul : LLVMFMul, x, y);
}

LLVMValueRef tp_neg(struct tp_builder *b, LLVMValueRef x)
{
    return is_integer(x) ? LLVMBuildNeg(b->ir, x, "") : LLVMBuildFNeg(b->ir, x, "");
}

LLVMValueRef tp_fdiv(struct tp_builder *b, LLVMValueRef x, LLVMValueRef y)
{
    return tp_binary(b, LLVMFDiv, x, y);
}

static LLVMValueRef call_on_matching(struct tp_builder *b, const char *name, LLVMValueRef *operands,
                                     uint32_t count)
{
    match_shapes(b, operands, count);
    LLVMTypeRef type = LLVMTypeOf(operands[0]);
    return tp_intrinsic(b, name, &type, 1, operands, count);
}

LLVMValueRef tp_mad(struct tp_builder *b, LLVMValueRef x, LLVMValueRef y, LLVMValueRef z)
{
    /* Not llvm.fmuladd, which would let constant folding and the processor round differently. */
    if (!b->has_fma || tp_element_type(x) == b->f16)
        return tp_add(b, tp_mul(b, x, y), z);
    return call_on_matching(b, "llvm.fma", (LLVMValueRef[]){x, y, z}, 3);
}

LLVMValueRef tp_and(struct tp_builder *b, LLVMValueRef x, LLVMValueRef y)
{
    return tp_binary(b, LLVMAnd, x, y);
}

LLVMValueRef tp_or(struct tp_builder *b, LLVMValueRef x, LLVMValueRef y)
{
    return tp_binary(b, LLVMOr, x, y);
}

LLVMValueRef tp_xor(struct tp_builder *b, LLVMValueRef x, LLVMValueRef y)
{
    return tp_binary(b, LLVMXor, x, y);
}

LLVMValueRef tp_not(struct tp_builder *b, LLVMValueRef x)
{
    return LLVMBuildNot(b->ir, x, "");
}

LLVMValueRef tp_shl(struct tp_builder *b, LLVMValueRef x, uint32_t count)
{
    return count ? tp_binary(b, LLVMShl, x, tp_int_like(x, count)) : x;
}

LLVMValueRef tp_lshr(struct tp_builder *b, LLVMValueRef x, uint32_t count)
{
    return count ? tp_binary(b, LLVMLShr, x, tp_int_like(x, count)) : x;
}

LLVMValueRef tp_ashr(struct tp_builder *b, LLVMValueRef x, uint32_t count)
{
    return count ? tp_binary(b, LLVMAShr, x, tp_int_like(x, count)) : x;
}

LLVMValueRef tp_bit_field(struct tp_builder *b, LLVMValueRef x, uint32_t shift, uint32_t bits)
{
    return tp_and(b, tp_lshr(b, x, shift), tp_int_like(x, (int64_t)tp_low_bits(bits)));
}

LLVMValueRef tp_icmp(struct tp_builder *b, LLVMIntPredicate how, LLVMValueRef x, LLVMValueRef y)
{
    LLVMValueRef operands[] = {x, y};
    match_shapes(b, operands, 2);
    return LLVMBuildICmp(b->ir, how, operands[0], operands[1], "");
}

LLVMValueRef tp_fcmp(struct tp_builder *b, LLVMRealPredicate how, LLVMValueRef x, LLVMValueRef y)
{
    LLVMValueRef operands[] = {x, y};
    match_shapes(b, operands, 2);
    return LLVMBuildFCmp(b->ir, how, operands[0], operands[1], "");
}

LLVMValueRef tp_select(struct tp_builder *b, LLVMValueRef mask, LLVMValueRef x, LLVMValueRef y)
{
    /* A scalar condition may choose between vectors as it is. */
    LLVMValueRef operands[] = {x, y, mask};
    match_shapes(b, operands, tp_is_vector(mask) ? 3 : 2);
    return LLVMBuildSelect(b->ir, mask, operands[0], operands[1], "");
}

LLVMValueRef tp_fmin(struct tp_builder *b, LLVMValueRef x, LLVMValueRef y)
{
    LLVMValueRef pair[] = {x, y};
    match_shapes(b, pair, 2);
    return tp_select(b, tp_fcmp(b, LLVMRealOLT, pair[0], pair[1]), pair[0], pair[1]);
}

LLVMValueRef tp_fmax(struct tp_builder *b, LLVMValueRef x, LLVMValueRef y)
{
    LLVMValueRef pair[] = {x, y};
    match_shapes(b, pair, 2);
    return tp_select(b, tp_fcmp(b, LLVMRealOGT, pair[0], pair[1]), pair[0], pair[1]);
}

LLVMValueRef tp_fclamp(struct tp_builder *b, LLVMValueRef x, double low, double high)
{
    LLVMTypeRef type = tp_element_type(x);
    return tp_fmin(b, tp_fmax(b, x, LLVMConstReal(type, low)), LLVMConstReal(type, high));
}

LLVMValueRef tp_iclamp(struct tp_builder *b, LLVMValueRef x, LLVMValueRef low, LLVMValueRef high)
{
    return tp_intrinsic2(b, "llvm.smin", tp_intrinsic2(b, "llvm.smax", x, low), high);
}

LLVMValueRef tp_intrinsic1(struct tp_builder *b, const char *name, LLVMValueRef x)
{
    return call_on_matching(b, name, &x, 1);
}

LLVMValueRef tp_intrinsic2(struct tp_builder *b, const char *name, LLVMValueRef x, LLVMValueRef y)
{
    return call_on_matching(b, name, (LLVMValueRef[]){x, y}, 2);
}

LLVMValueRef tp_intrinsic(struct tp_builder *b, const char *name, LLVMTypeRef *overloads,
                          uint32_t overload_count, LLVMValueRef *operands, uint32_t operand_count)
{
    unsigned id = LLVMLookupIntrinsicID(name, strlen(name));
    LLVMValueRef callee = LLVMGetIntrinsicDeclaration(b->module, id, overloads, overload_count);
    return LLVMBuildCall2(b->ir, LLVMGlobalGetValueType(callee), callee, operands, operand_count,
                          "");
}

LLVMValueRef tp_cast(struct tp_builder *b, LLVMOpcode opcode, LLVMValueRef x, LLVMTypeRef to)
{
    LLVMValueRef result = LLVMBuildCast(b->ir, opcode, x, shaped_like(x, to), "");
    if (opcode == LLVMFPToSI || opcode == LLVMFPToUI)
        result = LLVMBuildFreeze(b->ir, result, "");
    return result;
}

LLVMValueRef tp_bitcast(struct tp_builder *b, LLVMValueRef x, LLVMTypeRef to)
{
    return tp_cast(b, LLVMBitCast, x, to);
}

LLVMValueRef tp_resize(struct tp_builder *b, LLVMValueRef x, LLVMTypeRef to)
{
    return LLVMBuildIntCast2(b->ir, x, shaped_like(x, to), false, "");
}

LLVMValueRef tp_round_to_int(struct tp_builder *b, LLVMValueRef x)
{
    uint32_t native = b->x86_vector_bits / 32;
    if (!native || !tp_is_vector(x) || length_of(x) < 8)
        return tp_cast(b, LLVMFPToSI, tp_intrinsic1(b, "llvm.roundeven", x), b->i32);

    native = TP_MIN(native, length_of(x));
    LLVMValueRef parts[TP_MAX_LANES / 4];
    uint32_t count = length_of(x) / native;
    for (uint32_t i = 0; i < count; i++) {
        enum {
            NEAREST_NO_EXCEPTIONS = 8
        };
        LLVMValueRef operands[] = {tp_slice(b, x, i * native, native),
                                   LLVMConstNull(LLVMVectorType(b->i32, native)),
                                   integer(b->i16, -1), tp_i32(b, NEAREST_NO_EXCEPTIONS)};
        const char *name = native == 16  ? "llvm.x86.avx512.mask.cvtps2dq.512"
                           : native == 8 ? "llvm.x86.avx.cvt.ps2dq.256"
                                         : "llvm.x86.sse2.cvtps2dq";
        parts[i] = tp_intrinsic(b, name, NULL, 0, operands, native == 16 ? 4 : 1);
    }
    return tp_concat(b, parts, count);
}

LLVMValueRef tp_parameter(struct tp_builder *b, uint32_t index)
{
    return LLVMGetParam(b->function, index);
}

static uint64_t size_of(struct tp_builder *b, LLVMTypeRef type)
{
    return LLVMABISizeOfType(LLVMGetModuleDataLayout(b->module), type);
}

static uint32_t element_alignment(struct tp_builder *b, LLVMTypeRef type)
{
    if (LLVMGetTypeKind(type) == LLVMVectorTypeKind)
        type = LLVMGetElementType(type);
    return LLVMABIAlignmentOfType(LLVMGetModuleDataLayout(b->module), type);
}

LLVMValueRef tp_alloca(struct tp_builder *b, LLVMTypeRef type)
{
    /* Only slots in the entry block are part of the frame, and become registers. */
    LLVMBasicBlockRef entry = LLVMGetEntryBasicBlock(b->function);
    LLVMBuilderRef ir = LLVMCreateBuilderInContext(b->context);
    LLVMPositionBuilder(ir, entry, LLVMGetFirstInstruction(entry));
    LLVMValueRef slot = LLVMBuildAlloca(ir, type, "");
    LLVMDisposeBuilder(ir);
    if (size_of(b, type) >= 64)
        LLVMSetAlignment(slot, 64);
    return slot;
}

LLVMValueRef tp_alloca_zeroed(struct tp_builder *b, LLVMTypeRef type)
{
    LLVMValueRef slot = tp_alloca(b, type);
    LLVMBuilderRef ir = LLVMCreateBuilderInContext(b->context);
    LLVMPositionBuilder(ir, LLVMGetInstructionParent(slot), LLVMGetNextInstruction(slot));
    LLVMBuildStore(ir, LLVMConstNull(type), slot);
    LLVMDisposeBuilder(ir);
    return slot;
}

LLVMValueRef tp_offset(struct tp_builder *b, LLVMValueRef pointer, LLVMValueRef offset_B)
{
    return LLVMBuildGEP2(b->ir, b->i8, pointer, &offset_B, 1, "");
}

/* The linker's names for the ends of the library that this code is in. */
extern const char driver_start[] __asm__("__ehdr_start") __attribute__((visibility("hidden")));
extern const char driver_end[] __asm__("_end") __attribute__((visibility("hidden")));

static bool is_in_driver(uintptr_t address)
{
    return address >= (uintptr_t)driver_start && address < (uintptr_t)driver_end;
}

LLVMValueRef tp_address(struct tp_builder *b, uintptr_t address)
{
    if (!is_in_driver(address)) {
        b->saved_module = NULL;
        return LLVMConstIntToPtr(tp_i64(b, (int64_t)address), b->ptr);
    }
    LLVMValueRef anchor = LLVMGetNamedGlobal(b->module, TP_ANCHOR_NAME);
    if (!anchor)
        anchor = LLVMAddGlobal(b->module, LLVMArrayType2(b->i8, 0), TP_ANCHOR_NAME);
    LLVMValueRef offset_B = tp_i64(b, (int64_t)(address - (uintptr_t)TP_ANCHOR));
    return LLVMConstIntToPtr(LLVMConstAdd(LLVMConstPtrToInt(anchor, b->i64), offset_B), b->ptr);
}

LLVMValueRef tp_load(struct tp_builder *b, LLVMTypeRef type, LLVMValueRef pointer)
{
    LLVMValueRef load = LLVMBuildLoad2(b->ir, type, pointer, "");
    LLVMSetAlignment(load, element_alignment(b, type));
    return load;
}

void tp_store(struct tp_builder *b, LLVMValueRef value, LLVMValueRef pointer)
{
    LLVMSetAlignment(LLVMBuildStore(b->ir, value, pointer),
                     element_alignment(b, LLVMTypeOf(value)));
}

LLVMValueRef tp_field(struct tp_builder *b, LLVMTypeRef type, LLVMValueRef pointer, size_t offset_B)
{
    static const char kind[] = "invariant.load";
    LLVMValueRef load = tp_load(b, type, tp_offset(b, pointer, tp_i64(b, (int64_t)offset_B)));
    LLVMSetMetadata(load, LLVMGetMDKindIDInContext(b->context, kind, sizeof(kind) - 1),
                    LLVMMetadataAsValue(b->context, LLVMMDNodeInContext2(b->context, NULL, 0)));
    return load;
}

/* `data` is what to store, or what lanes that are off read. LLVM 22 drops the alignment operand. */
static LLVMValueRef masked_access(struct tp_builder *b, const char *name, LLVMValueRef data,
                                  LLVMValueRef address, LLVMValueRef mask, bool is_store)
{
    LLVMTypeRef overloads[] = {LLVMTypeOf(data), LLVMTypeOf(address)};
    unsigned id = LLVMLookupIntrinsicID(name, strlen(name));
    bool takes_alignment =
        LLVMCountParamTypes(LLVMIntrinsicGetType(b->context, id, overloads, 2)) == 4;

    LLVMValueRef operands[4];
    uint32_t count = 0;
    if (is_store)
        operands[count++] = data;
    operands[count++] = address;
    if (takes_alignment)
        operands[count++] = tp_i32(b, element_alignment(b, LLVMTypeOf(data)));
    operands[count++] = mask;
    if (!is_store)
        operands[count++] = data;
    return tp_intrinsic(b, name, overloads, 2, operands, count);
}

LLVMValueRef tp_masked_load(struct tp_builder *b, LLVMTypeRef element, LLVMValueRef pointer,
                            LLVMValueRef mask)
{
    mask = tp_splat(b, mask);
    return masked_access(b, "llvm.masked.load", LLVMConstNull(shaped_like(mask, element)), pointer,
                         mask, false);
}

void tp_masked_store(struct tp_builder *b, LLVMValueRef value, LLVMValueRef pointer,
                     LLVMValueRef mask)
{
    LLVMValueRef operands[] = {value, tp_is_vector(value) ? mask : tp_splat(b, mask)};
    match_shapes(b, operands, 2);
    masked_access(b, "llvm.masked.store", operands[0], pointer, operands[1], true);
}

LLVMValueRef tp_gather(struct tp_builder *b, LLVMTypeRef element, LLVMValueRef pointers,
                       LLVMValueRef mask)
{
    LLVMValueRef operands[] = {pointers, tp_is_vector(pointers) ? mask : tp_splat(b, mask)};
    match_shapes(b, operands, 2);
    return masked_access(b, "llvm.masked.gather", LLVMConstNull(shaped_like(operands[0], element)),
                         operands[0], operands[1], false);
}

void tp_scatter(struct tp_builder *b, LLVMValueRef value, LLVMValueRef pointers, LLVMValueRef mask)
{
    LLVMValueRef operands[] = {value, pointers, tp_is_vector(pointers) ? mask : tp_splat(b, mask)};
    match_shapes(b, operands, 3);
    masked_access(b, "llvm.masked.scatter", operands[0], operands[1], operands[2], true);
}

void tp_call(struct tp_builder *b, void (*function)(void), LLVMValueRef *operands, uint32_t count)
{
    LLVMTypeRef types[8];
    for (uint32_t i = 0; i < count; i++)
        types[i] = LLVMTypeOf(operands[i]);
    LLVMBuildCall2(b->ir, LLVMFunctionType(LLVMVoidTypeInContext(b->context), types, count, false),
                   tp_address(b, (uintptr_t)function), operands, count, "");
}

LLVMBasicBlockRef tp_new_block(struct tp_builder *b)
{
    return LLVMAppendBasicBlockInContext(b->context, b->function, "");
}

void tp_position(struct tp_builder *b, LLVMBasicBlockRef block)
{
    LLVMPositionBuilderAtEnd(b->ir, block);
}

/* Leaves the current block for `target`, unless it has left already. Returns it if it goes there.
 */
static LLVMBasicBlockRef fall_to(struct tp_builder *b, LLVMBasicBlockRef target)
{
    LLVMBasicBlockRef block = LLVMGetInsertBlock(b->ir);
    if (LLVMGetBasicBlockTerminator(block))
        return NULL;
    LLVMBuildBr(b->ir, target);
    return block;
}

struct tp_branch tp_if(struct tp_builder *b, LLVMValueRef condition)
{
    LLVMBasicBlockRef then = tp_new_block(b);
    struct tp_branch branch = {.otherwise = tp_new_block(b)};
    branch.join = tp_new_block(b);
    LLVMBuildCondBr(b->ir, condition, then, branch.otherwise);
    tp_position(b, then);
    return branch;
}

void tp_else(struct tp_builder *b, struct tp_branch *branch)
{
    branch->ends[0] = fall_to(b, branch->join);
    tp_position(b, branch->otherwise);
    branch->otherwise = NULL;
}

void tp_end_if(struct tp_builder *b, struct tp_branch *branch)
{
    if (branch->otherwise)
        tp_else(b, branch);
    branch->ends[1] = fall_to(b, branch->join);
    tp_position(b, branch->join);
}

LLVMValueRef tp_merge(struct tp_builder *b, const struct tp_branch *branch, LLVMValueRef if_true,
                      LLVMValueRef if_false)
{
    if (if_true == if_false)
        return if_true;
    LLVMValueRef values[] = {if_true, if_false};
    LLVMTypeRef type = LLVMTypeOf(tp_is_vector(if_true) ? if_true : if_false);
    LLVMValueRef phi = LLVMBuildPhi(b->ir, type, "");
    for (uint32_t side = 0; side < 2; side++) {
        LLVMBasicBlockRef end = branch->ends[side];
        if (!end)
            continue;
        if (LLVMTypeOf(values[side]) != type) {
            LLVMPositionBuilderBefore(b->ir, LLVMGetBasicBlockTerminator(end));
            values[side] = broadcast(b, values[side], LLVMGetVectorSize(type));
            tp_position(b, branch->join);
        }
        LLVMAddIncoming(phi, &values[side], &end, 1);
    }
    return phi;
}

struct tp_loop tp_for(struct tp_builder *b, LLVMValueRef count)
{
    struct tp_loop loop = {.header = tp_new_block(b)};
    LLVMBasicBlockRef body = tp_new_block(b);
    loop.next = tp_new_block(b);
    loop.exit = tp_new_block(b);

    LLVMBasicBlockRef before = fall_to(b, loop.header);
    LLVMValueRef zero = tp_i32(b, 0);
    tp_position(b, loop.header);
    loop.index = LLVMBuildPhi(b->ir, b->i32, "");
    LLVMAddIncoming(loop.index, &zero, &before, 1);
    LLVMBuildCondBr(b->ir, tp_icmp(b, LLVMIntULT, loop.index, count), body, loop.exit);
    tp_position(b, body);
    return loop;
}

void tp_end_for(struct tp_builder *b, struct tp_loop *loop, uint32_t step)
{
    fall_to(b, loop->next);
    tp_position(b, loop->next);
    LLVMValueRef index = tp_add(b, loop->index, tp_i32(b, step));
    LLVMAddIncoming(loop->index, &index, &loop->next, 1);
    LLVMBuildBr(b->ir, loop->header);
    tp_position(b, loop->exit);
}
