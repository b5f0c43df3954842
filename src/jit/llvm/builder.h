/* Shorthand for building LLVM IR across lanes.
 *
 * A value is either a scalar, which stands for all lanes, or a vector of `lanes` elements. The
 * operations take any mix of the two and give a scalar only if all operands are. Types passed in
 * are always element types. A mask is a value of i1. */
#pragma once

#include <llvm-c/Core.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    TP_MAX_LANES = 64
};

/* Code names the driver's addresses relative to this, to hold wherever the driver is loaded. */
#define TP_ANCHOR_NAME "tilepipe.anchor"
#define TP_ANCHOR tp_address

struct tp_builder {
    struct tp_jit *jit;
    LLVMContextRef context;
    LLVMModuleRef module;
    LLVMBuilderRef ir;
    LLVMValueRef function;
    uint32_t lanes; /* 8, 16, 32 or 64 */
    LLVMTypeRef i1, i8, i16, i32, i64, f16, f32, f64, ptr;
    bool has_fma;
    bool has_byte_permutes;   /* AVX-512 VBMI */
    uint32_t x86_vector_bits; /* 128, 256 (AVX2) or 512; zero on other processors */
    /* Hints from the code generator: each four lanes are a 2x2 quad of pixels, or a workgroup's
     * row. */
    bool lanes_are_quads, lanes_are_rows_of_four;
    /* Stack slots that the whole function shares, made on first use. */
    LLVMValueRef lane_spill, image_frame;
    /* If set, finishing adds to it what tp_module_load takes, unless no other process could use it.
     */
    struct tp_bytes *saved_module;
};

/* Types and constants */
bool tp_is_vector(LLVMValueRef value);
LLVMTypeRef tp_element_type(LLVMValueRef value);
LLVMTypeRef tp_vector_type(struct tp_builder *b, LLVMTypeRef element);
LLVMValueRef tp_bool(struct tp_builder *b, bool value);
LLVMValueRef tp_i32(struct tp_builder *b, int64_t value);
LLVMValueRef tp_i64(struct tp_builder *b, int64_t value);
LLVMValueRef tp_f32(struct tp_builder *b, double value);
/* A scalar constant of the element type of `like`. */
LLVMValueRef tp_int_like(LLVMValueRef like, int64_t value);
/* A vector of i32 from `lanes` values. */
LLVMValueRef tp_lane_constants(struct tp_builder *b, const int32_t *values);
LLVMValueRef tp_lane_ids(struct tp_builder *b);

/* Across lanes */
LLVMValueRef tp_splat(struct tp_builder *b, LLVMValueRef value); /* a vector stays as it is */
LLVMValueRef tp_lane(struct tp_builder *b, LLVMValueRef value, LLVMValueRef index);
/* Any `count` elements of two vectors of one type; `second` may be NULL. */
LLVMValueRef tp_shuffle(struct tp_builder *b, LLVMValueRef first, LLVMValueRef second,
                        const int32_t *indices, uint32_t count);
/* Joins a power-of-two number of vectors of one type. */
LLVMValueRef tp_concat(struct tp_builder *b, const LLVMValueRef *parts, uint32_t count);
/* `count` consecutive elements of a vector. */
LLVMValueRef tp_slice(struct tp_builder *b, LLVMValueRef vector, uint32_t first, uint32_t count);
/* Lane i gets lane (i & keep) ^ flip of its quad. Quad lanes: 0 top left, 1 right, 2 below. */
LLVMValueRef tp_quad_swizzle(struct tp_builder *b, LLVMValueRef value, uint32_t keep,
                             uint32_t flip);
LLVMValueRef tp_mask_to_bits(struct tp_builder *b, LLVMValueRef mask); /* a scalar i64 */
LLVMValueRef tp_bits_to_mask(struct tp_builder *b, LLVMValueRef bits); /* from any scalar integer */
LLVMValueRef tp_any(struct tp_builder *b, LLVMValueRef mask);
LLVMValueRef tp_first_lane(struct tp_builder *b,
                           LLVMValueRef mask); /* i32; the mask is not empty */

/* Arithmetic. tp_add, tp_sub, tp_mul and tp_neg take integers or floats. */
LLVMValueRef tp_binary(struct tp_builder *b, LLVMOpcode opcode, LLVMValueRef x, LLVMValueRef y);
LLVMValueRef tp_add(struct tp_builder *b, LLVMValueRef x, LLVMValueRef y);
LLVMValueRef tp_sub(struct tp_builder *b, LLVMValueRef x, LLVMValueRef y);
LLVMValueRef tp_mul(struct tp_builder *b, LLVMValueRef x, LLVMValueRef y);
LLVMValueRef tp_neg(struct tp_builder *b, LLVMValueRef x);
LLVMValueRef tp_fdiv(struct tp_builder *b, LLVMValueRef x, LLVMValueRef y);
/* x * y + z, fused where the processor can. */
LLVMValueRef tp_mad(struct tp_builder *b, LLVMValueRef x, LLVMValueRef y, LLVMValueRef z);
LLVMValueRef tp_and(struct tp_builder *b, LLVMValueRef x, LLVMValueRef y);
LLVMValueRef tp_or(struct tp_builder *b, LLVMValueRef x, LLVMValueRef y);
LLVMValueRef tp_xor(struct tp_builder *b, LLVMValueRef x, LLVMValueRef y);
LLVMValueRef tp_not(struct tp_builder *b, LLVMValueRef x);
LLVMValueRef tp_shl(struct tp_builder *b, LLVMValueRef x, uint32_t count);
LLVMValueRef tp_lshr(struct tp_builder *b, LLVMValueRef x, uint32_t count);
LLVMValueRef tp_ashr(struct tp_builder *b, LLVMValueRef x, uint32_t count);
LLVMValueRef tp_bit_field(struct tp_builder *b, LLVMValueRef x, uint32_t shift, uint32_t bits);
LLVMValueRef tp_icmp(struct tp_builder *b, LLVMIntPredicate how, LLVMValueRef x, LLVMValueRef y);
LLVMValueRef tp_fcmp(struct tp_builder *b, LLVMRealPredicate how, LLVMValueRef x, LLVMValueRef y);
LLVMValueRef tp_select(struct tp_builder *b, LLVMValueRef mask, LLVMValueRef x, LLVMValueRef y);
/* One instruction each: the result is `y` when either operand is NaN. */
LLVMValueRef tp_fmin(struct tp_builder *b, LLVMValueRef x, LLVMValueRef y);
LLVMValueRef tp_fmax(struct tp_builder *b, LLVMValueRef x, LLVMValueRef y);
/* NaN becomes `low`. */
LLVMValueRef tp_fclamp(struct tp_builder *b, LLVMValueRef x, double low, double high);
/* Of signed integers. */
LLVMValueRef tp_iclamp(struct tp_builder *b, LLVMValueRef x, LLVMValueRef low, LLVMValueRef high);

/* An intrinsic overloaded on the type of its operands, such as "llvm.floor" or "llvm.umin". */
LLVMValueRef tp_intrinsic1(struct tp_builder *b, const char *name, LLVMValueRef x);
LLVMValueRef tp_intrinsic2(struct tp_builder *b, const char *name, LLVMValueRef x, LLVMValueRef y);
LLVMValueRef tp_intrinsic(struct tp_builder *b, const char *name, LLVMTypeRef *overloads,
                          uint32_t overload_count, LLVMValueRef *operands, uint32_t operand_count);

/* Conversions. Float to integer is frozen: out of range gives some value, never poison. */
LLVMValueRef tp_cast(struct tp_builder *b, LLVMOpcode opcode, LLVMValueRef x, LLVMTypeRef to);
LLVMValueRef tp_bitcast(struct tp_builder *b, LLVMValueRef x, LLVMTypeRef to);
/* Truncates or zero-extends. */
LLVMValueRef tp_resize(struct tp_builder *b, LLVMValueRef x, LLVMTypeRef to);
/* The nearest i32 of an f32, ties to even. */
LLVMValueRef tp_round_to_int(struct tp_builder *b, LLVMValueRef x);

/* Memory. Accesses assume no alignment beyond the element's. */
LLVMValueRef tp_parameter(struct tp_builder *b, uint32_t index);
/* A stack slot of a whole (not element) type, aligned to 64 bytes if it is that large. */
LLVMValueRef tp_alloca(struct tp_builder *b, LLVMTypeRef type);
/* The same, cleared each time that the function is entered. */
LLVMValueRef tp_alloca_zeroed(struct tp_builder *b, LLVMTypeRef type);
/* A pointer plus a signed byte offset. */
LLVMValueRef tp_offset(struct tp_builder *b, LLVMValueRef pointer, LLVMValueRef offset_B);
/* A constant pointer to the driver's own data or code. */
LLVMValueRef tp_address(struct tp_builder *b, uintptr_t address);
/* These take whole types and scalar pointers. */
LLVMValueRef tp_load(struct tp_builder *b, LLVMTypeRef type, LLVMValueRef pointer);
void tp_store(struct tp_builder *b, LLVMValueRef value, LLVMValueRef pointer);
/* A member of a C structure that does not change while the function runs. */
LLVMValueRef tp_field(struct tp_builder *b, LLVMTypeRef type, LLVMValueRef pointer,
                      size_t offset_B);
/* Vectors of any length; `mask` is a vector as long. Lanes that are off read zero. */
LLVMValueRef tp_masked_load(struct tp_builder *b, LLVMTypeRef element, LLVMValueRef pointer,
                            LLVMValueRef mask);
void tp_masked_store(struct tp_builder *b, LLVMValueRef value, LLVMValueRef pointer,
                     LLVMValueRef mask);
LLVMValueRef tp_gather(struct tp_builder *b, LLVMTypeRef element, LLVMValueRef pointers,
                       LLVMValueRef mask);
void tp_scatter(struct tp_builder *b, LLVMValueRef value, LLVMValueRef pointers, LLVMValueRef mask);

/* Control flow, on scalar conditions */
/* Calls a C function of the driver's that takes up to 8 scalars and returns nothing. */
void tp_call(struct tp_builder *b, void (*function)(void), LLVMValueRef *operands, uint32_t count);
LLVMBasicBlockRef tp_new_block(struct tp_builder *b);
void tp_position(struct tp_builder *b, LLVMBasicBlockRef block);

struct tp_branch {
    LLVMBasicBlockRef otherwise, join;
    LLVMBasicBlockRef ends[2];
};
struct tp_branch tp_if(struct tp_builder *b, LLVMValueRef condition);
void tp_else(struct tp_builder *b, struct tp_branch *branch); /* optional */
void tp_end_if(struct tp_builder *b, struct tp_branch *branch);
/* Right after tp_end_if: the value from the side that ran. */
LLVMValueRef tp_merge(struct tp_builder *b, const struct tp_branch *branch, LLVMValueRef if_true,
                      LLVMValueRef if_false);

/* for (index = 0; index < count; index += step), on an unsigned i32 */
struct tp_loop {
    LLVMValueRef index;
    LLVMBasicBlockRef header, next, exit; /* branch to `next` to continue */
};
struct tp_loop tp_for(struct tp_builder *b, LLVMValueRef count);
void tp_end_for(struct tp_builder *b, struct tp_loop *loop, uint32_t step);
