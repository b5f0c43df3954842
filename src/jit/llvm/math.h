/* Elementary functions of f32, on scalars or vectors, within Vulkan's precision and without calls
 * into the C library. A scalar and a vector of the same value give the same result. */
#pragma once

#include "jit/llvm/builder.h"

/* The sum of coefficients[i] * x^i. */
LLVMValueRef tp_polynomial(struct tp_builder *b, LLVMValueRef x, const double *coefficients,
                           uint32_t count);

LLVMValueRef tp_sin(struct tp_builder *b, LLVMValueRef x);
LLVMValueRef tp_cos(struct tp_builder *b, LLVMValueRef x);
LLVMValueRef tp_asin(struct tp_builder *b, LLVMValueRef x);
LLVMValueRef tp_acos(struct tp_builder *b, LLVMValueRef x);
LLVMValueRef tp_atan2(struct tp_builder *b, LLVMValueRef y, LLVMValueRef x);
LLVMValueRef tp_exp2(struct tp_builder *b, LLVMValueRef x);
LLVMValueRef tp_log2(struct tp_builder *b, LLVMValueRef x);
LLVMValueRef tp_pow(struct tp_builder *b, LLVMValueRef x, LLVMValueRef y);

/* IEEE half precision in the low 16 bits of an i32, rounded to nearest even. */
LLVMValueRef tp_half_to_float(struct tp_builder *b, LLVMValueRef bits);
LLVMValueRef tp_float_to_half(struct tp_builder *b, LLVMValueRef x);

/* The bits of a float with half precision's exponent and no sign, for an `x` whose sign is clear.
 */
LLVMValueRef tp_float_to_minifloat(struct tp_builder *b, LLVMValueRef x, uint32_t mantissa_bits);
