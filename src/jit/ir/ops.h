/* The operations of the IR. Each works on one scalar of one invocation. */
#pragma once

#include "jit/slots.h"

/* How passes may treat an operation. */
enum tp_ir_class {
    TP_IR_LEAF,    /* in no list: has one value wherever it is used */
    TP_IR_CHEAP,   /* arithmetic that is harmless to run for no lane at all */
    TP_IR_PURE,    /* removed when unused */
    TP_IR_EFFECT,  /* always kept */
    TP_IR_CONTROL, /* always kept */
};

/* X(name, class): operands, and the member of the node's union that goes with it. */
#define TP_IR_OPS(X)                                                                         \
    X(CONST, LEAF)  /* bits */                                                               \
    X(UNDEF, LEAF)  /* reads as zero */                                                      \
    X(SYSTEM, LEAF) /* system */                                                             \
    X(INPUT, LEAF)  /* io */                                                                 \
                                                                                             \
    /* Control never falls through an END: what it closes ends in a JUMP or UNREACHABLE. */  \
    X(BLOCK, CONTROL) /* construct; a jump to it goes on after its END */                    \
    X(LOOP, CONTROL)  /* construct; a jump to it goes back to its start */                   \
    X(IF, CONTROL)    /* condition; construct; skipped when the condition is false */        \
    X(END, CONTROL)                                                                          \
    X(JUMP, CONTROL)                                                                         \
    X(UNREACHABLE, CONTROL)                                                                  \
    X(BARRIER, CONTROL)                                                                      \
                                                                                             \
    X(GET, CHEAP)          /* reg */                                                         \
    X(SET, CHEAP)          /* value; reg; kept while the register is read */                 \
    X(LOCAL_LOAD, PURE)    /* index; variable */                                             \
    X(LOCAL_STORE, EFFECT) /* index, value; variable */                                      \
    X(LOAD, PURE)          /* base, offset, size; memory */                                  \
    X(STORE, EFFECT)       /* base, offset, size, value; memory */                           \
    X(ATOMIC, EFFECT)      /* base, offset, size, value, comparator; memory */               \
    X(FENCE, EFFECT)                                                                         \
    X(IMAGE, PURE)         /* enum tp_ir_image_operand; image; kept if it writes */          \
    X(IMAGE_RESULT, CHEAP) /* an IMAGE; index */                                             \
    X(INTERPOLATE, PURE)   /* x and y from the pixel's centre; io */                         \
    X(OUTPUT, EFFECT)      /* value; io */                                                   \
    X(EMIT, EFFECT) /* number, stream, starts a strip: a vertex, of the OUTPUTs before it */ \
    X(DEMOTE, EFFECT)                                                                        \
    X(IS_HELPER, PURE)                                                                       \
                                                                                             \
    X(QUAD_SWIZZLE, CHEAP) /* value; quad */                                                 \
    X(BALLOT, PURE)        /* condition */                                                   \
    X(SHUFFLE, PURE)       /* value, lane */                                                 \
    X(REDUCE, PURE)        /* value, identity; reduce */                                     \
                                                                                             \
    X(IADD, CHEAP)                                                                           \
    X(ISUB, CHEAP)                                                                           \
    X(IMUL, CHEAP)                                                                           \
    X(UMUL_HIGH, PURE)                                                                       \
    X(SMUL_HIGH, PURE)                                                                       \
    X(UDIV, PURE)                                                                            \
    X(SDIV, PURE)                                                                            \
    X(AND, CHEAP)                                                                            \
    X(OR, CHEAP)                                                                             \
    X(XOR, CHEAP)                                                                            \
    X(SHL, CHEAP) /* the count has the value's type, and wraps at its width */               \
    X(LSHR, CHEAP)                                                                           \
    X(ASHR, CHEAP)                                                                           \
    X(UMIN, CHEAP)                                                                           \
    X(UMAX, CHEAP)                                                                           \
    X(SMIN, CHEAP)                                                                           \
    X(SMAX, CHEAP)                                                                           \
    X(IEQ, CHEAP)                                                                            \
    X(INE, CHEAP)                                                                            \
    X(ULT, CHEAP)                                                                            \
    X(ULE, CHEAP)                                                                            \
    X(SLT, CHEAP)                                                                            \
    X(SLE, CHEAP)                                                                            \
    X(BIT_COUNT, PURE)                                                                       \
    X(BIT_REVERSE, PURE)                                                                     \
    X(LEADING_ZEROS, PURE)                                                                   \
    X(TRAILING_ZEROS, PURE)                                                                  \
    X(SELECT, CHEAP)                                                                         \
                                                                                             \
    X(FADD, CHEAP)                                                                           \
    X(FSUB, CHEAP)                                                                           \
    X(FMUL, CHEAP)                                                                           \
    X(FMAD, CHEAP)                                                                           \
    X(FDIV, PURE)                                                                            \
    X(FNEG, CHEAP)                                                                           \
    X(FABS, CHEAP)                                                                           \
    X(FMIN, CHEAP) /* the second operand when either is NaN */                               \
    X(FMAX, CHEAP)                                                                           \
    X(FLOOR, CHEAP)                                                                          \
    X(CEIL, CHEAP)                                                                           \
    X(TRUNCATE, CHEAP)                                                                       \
    X(ROUND_EVEN, CHEAP)                                                                     \
    X(SQRT, PURE)                                                                            \
    X(SIN, PURE)                                                                             \
    X(COS, PURE)                                                                             \
    X(ASIN, PURE)                                                                            \
    X(ACOS, PURE)                                                                            \
    X(ATAN2, PURE)                                                                           \
    X(EXP2, PURE)                                                                            \
    X(LOG2, PURE)                                                                            \
    X(POW, PURE)                                                                             \
    X(FEQ, CHEAP) /* these four are false when an operand is NaN */                          \
    X(FNE, CHEAP)                                                                            \
    X(FLT, CHEAP)                                                                            \
    X(FLE, CHEAP)                                                                            \
                                                                                             \
    X(URESIZE, CHEAP)                                                                        \
    X(SRESIZE, CHEAP)                                                                        \
    X(FRESIZE, CHEAP)                                                                        \
    X(F2U, CHEAP)                                                                            \
    X(F2S, CHEAP)                                                                            \
    X(U2F, CHEAP)                                                                            \
    X(S2F, CHEAP)                                                                            \
    X(BITCAST, CHEAP)

enum tp_ir_op {
#define TP_IR_OP_ENUM(name, class) TP_IR_##name,
    TP_IR_OPS(TP_IR_OP_ENUM)
#undef TP_IR_OP_ENUM
};

/* Values that the stage provides, 32-bit integers unless noted. The index picks a component. */
enum tp_ir_system {
    /* 64-bit addresses */
    TP_SYSTEM_SET,
    TP_SYSTEM_DYNAMIC_BUFFERS,
    TP_SYSTEM_PUSH_CONSTANTS,
    TP_SYSTEM_INPUT_RECORDS,
    TP_SYSTEM_OUTPUT_RECORDS,
    TP_SYSTEM_SHARED_MEMORY,

    TP_SYSTEM_VIEW_INDEX,
    TP_SYSTEM_TILE_OFFSET,
    TP_SYSTEM_TILE_DIMENSION,
    TP_SYSTEM_TILE_APRON,
    TP_SYSTEM_LANE,

    TP_SYSTEM_INSTANCE_INDEX,
    TP_SYSTEM_BASE_VERTEX,
    TP_SYSTEM_BASE_INSTANCE,
    TP_SYSTEM_DRAW_INDEX,
    TP_SYSTEM_VERTEX_INDEX, /* in a geometry shader, the primitive's id */
    TP_SYSTEM_JOB_INDEX,    /* the lane's place in the arrays of its job */
    TP_SYSTEM_PATCH_ID,
    TP_SYSTEM_PATCH_SIZE,
    TP_SYSTEM_TESS_COORD, /* float */
    TP_SYSTEM_GEOMETRY_INVOCATION,

    TP_SYSTEM_PIXEL,
    TP_SYSTEM_FRAG_COORD,  /* float */
    TP_SYSTEM_POINT_COORD, /* float */
    TP_SYSTEM_BACK_FACING,
    TP_SYSTEM_PRIMITIVE_ID,
    TP_SYSTEM_LAYER,
    TP_SYSTEM_TILE_LAYER, /* the layer's index among those on chip */
    TP_SYSTEM_SAMPLE_ID,
    TP_SYSTEM_SAMPLE_COUNT,
    TP_SYSTEM_SAMPLE_MASK,

    TP_SYSTEM_WORKGROUP_ID,
    TP_SYSTEM_WORKGROUP_COUNT,
    TP_SYSTEM_WORKGROUP_SIZE,
    TP_SYSTEM_LOCAL_ID,
    TP_SYSTEM_LOCAL_INDEX,
    TP_SYSTEM_SUBGROUP_ID,
};
