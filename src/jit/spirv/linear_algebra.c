/* Products of vectors and matrices, in the core and in GLSL.std.450. Matrices are column-major. */
#include "jit/spirv/translator.h"

#include <spirv/unified1/GLSL.std.450.h>

/* Some of a value's parts, evenly spaced. */
struct line {
    const tp_ir_ref *parts;
    size_t stride;
};

static tp_ir_ref dot_lines(struct tp_ir_program *p, struct line x, struct line y, uint32_t count)
{
    tp_ir_ref sum = tp_ir_op2(p, TP_IR_FMUL, x.parts[0], y.parts[0]);
    for (uint32_t i = 1; i < count; i++)
        sum = tp_ir_op2(p, TP_IR_FADD, sum,
                        tp_ir_op2(p, TP_IR_FMUL, x.parts[i * x.stride], y.parts[i * y.stride]));
    return sum;
}

static tp_ir_ref dot(struct tp_ir_program *p, const struct tp_spv_value *x,
                     const struct tp_spv_value *y)
{
    return dot_lines(p, (struct line){x->parts, 1}, (struct line){y->parts, 1},
                     x->type->part_count);
}

/* Every product is one of matrices, with `inner` columns on the left and as many rows on the right.
 */
static void multiply(struct tp_spv_translator *t, const uint32_t *w, uint32_t inner)
{
    const struct tp_spv_value *left = tp_spv_value(t, w[3]);
    const struct tp_spv_value *right = tp_spv_value(t, w[4]);
    struct tp_spv_value *result = tp_spv_result(t, w);
    size_t rows = left->type->part_count / inner;
    for (size_t i = 0; i < result->type->part_count; i++)
        result->parts[i] = dot_lines(t->p, (struct line){&left->parts[i % rows], rows},
                                     (struct line){&right->parts[i / rows * inner], 1}, inner);
}

static tp_ir_ref integer_factor(struct tp_spv_translator *t, uint32_t id, uint32_t index,
                                enum tp_ir_type type, bool is_signed)
{
    tp_ir_ref value = tp_spv_part(t, id, index);
    if (tp_spv_value(t, id)->type->part_count == 1) /* four bytes, packed */
        value = tp_ir_convert(t->p, TP_IR_URESIZE, TP_IR_I8,
                              tp_ir_op2n(t->p, TP_IR_LSHR, value, 8 * index));
    return tp_ir_convert(t->p, is_signed ? TP_IR_SRESIZE : TP_IR_URESIZE, type, value);
}

static tp_ir_ref add_saturating(struct tp_ir_program *p, tp_ir_ref x, tp_ir_ref y, bool is_signed)
{
    tp_ir_ref sum = tp_ir_op2(p, TP_IR_IADD, x, y);
    if (!is_signed)
        return tp_ir_select(p, tp_ir_op2(p, TP_IR_ULT, sum, x), tp_ir_number(p, x->type, -1), sum);

    uint32_t sign_bit = tp_ir_bit_size(x->type) - 1;
    tp_ir_ref flipped =
        tp_ir_op2(p, TP_IR_AND, tp_ir_op2(p, TP_IR_XOR, sum, x), tp_ir_op2(p, TP_IR_XOR, sum, y));
    tp_ir_ref limit = tp_ir_op2(p, TP_IR_XOR, tp_ir_op2n(p, TP_IR_ASHR, x, sign_bit),
                                tp_ir_const(p, x->type, tp_low_bits(sign_bit)));
    return tp_ir_select(p, tp_ir_op2n(p, TP_IR_SLT, flipped, 0), limit, sum);
}

static void integer_dot(struct tp_spv_translator *t, const uint32_t *w)
{
    /* The opcodes are signed, unsigned and mixed; then the same with an accumulator. */
    uint32_t number = tp_spv_opcode(w) - SpvOpSDot;
    bool first_signed = number % 3 != 1;
    uint32_t count = tp_spv_value(t, w[3])->type->part_count;
    struct tp_spv_value *result = tp_spv_result(t, w);
    enum tp_ir_type type = result->type->scalar;

    tp_ir_ref sum = tp_ir_const(t->p, type, 0);
    for (uint32_t i = 0; i < (count == 1 ? 4 : count); i++)
        sum = tp_ir_op2(t->p, TP_IR_IADD, sum,
                        tp_ir_op2(t->p, TP_IR_IMUL, integer_factor(t, w[3], i, type, first_signed),
                                  integer_factor(t, w[4], i, type, number % 3 == 0)));
    result->parts[0] =
        number < 3 ? sum : add_saturating(t->p, sum, tp_spv_scalar(t, w[5]), first_signed);
}

bool tp_spv_linear_algebra(struct tp_spv_translator *t, const uint32_t *w)
{
    uint32_t opcode = tp_spv_opcode(w);
    if (opcode >= SpvOpVectorTimesMatrix && opcode <= SpvOpDot)
        multiply(t, w, opcode == SpvOpOuterProduct ? 1 : tp_spv_value(t, w[3])->type->length);
    else if (opcode >= SpvOpSDot && opcode <= SpvOpSUDotAccSat)
        integer_dot(t, w);
    else
        return false;
    return true;
}

/* Of the columns and rows in two masks, by expansion along the first column. */
static tp_ir_ref determinant(struct tp_ir_program *p, const struct tp_spv_value *matrix,
                             uint32_t columns, uint32_t rows)
{
    const tp_ir_ref *column = &matrix->parts[(size_t)__builtin_ctz(columns) * matrix->type->length];
    uint32_t other_columns = columns & (columns - 1);
    if (!other_columns)
        return column[__builtin_ctz(rows)];

    tp_ir_ref sum = NULL;
    bool negative = false;
    TP_FOR_EACH_BIT (row, rows) {
        tp_ir_ref term = tp_ir_op2(p, TP_IR_FMUL, column[row],
                                   determinant(p, matrix, other_columns, rows & ~(1u << row)));
        sum = sum ? tp_ir_op2(p, negative ? TP_IR_FSUB : TP_IR_FADD, sum, term) : term;
        negative = !negative;
    }
    return sum;
}

static void invert(struct tp_ir_program *p, const struct tp_spv_value *matrix,
                   struct tp_spv_value *result)
{
    uint32_t size = matrix->type->length;
    uint32_t all = (1u << size) - 1;
    tp_ir_ref scale = tp_ir_op2(p, TP_IR_FDIV, tp_ir_number(p, matrix->type->scalar, 1),
                                determinant(p, matrix, all, all));
    for (uint32_t i = 0; i < size * size; i++) {
        uint32_t column = i / size;
        uint32_t row = i % size;
        tp_ir_ref minor = determinant(p, matrix, all & ~(1u << row), all & ~(1u << column));
        result->parts[i] = tp_ir_op2(
            p, TP_IR_FMUL, (row + column) % 2 ? tp_ir_op1(p, TP_IR_FNEG, minor) : minor, scale);
    }
}

static tp_ir_ref length(struct tp_ir_program *p, const struct tp_spv_value *x)
{
    return x->type->part_count == 1 ? tp_ir_op1(p, TP_IR_FABS, x->parts[0])
                                    : tp_ir_op1(p, TP_IR_SQRT, dot(p, x, x));
}

static tp_ir_ref distance(struct tp_spv_translator *t, const struct tp_spv_value *x,
                          const struct tp_spv_value *y)
{
    struct tp_spv_value *difference = tp_spv_new_value(t, x->type);
    for (uint32_t i = 0; i < x->type->part_count; i++)
        difference->parts[i] = tp_ir_op2(t->p, TP_IR_FSUB, x->parts[i], y->parts[i]);
    return length(t->p, difference);
}

static void normalize(struct tp_ir_program *p, const struct tp_spv_value *x,
                      struct tp_spv_value *result)
{
    tp_ir_ref scale = tp_ir_op2(p, TP_IR_FDIV, tp_ir_number(p, x->type->scalar, 1), length(p, x));
    for (uint32_t i = 0; i < x->type->part_count; i++)
        result->parts[i] = tp_ir_op2(p, TP_IR_FMUL, x->parts[i], scale);
}

static void cross(struct tp_ir_program *p, const tp_ir_ref *x, const tp_ir_ref *y,
                  tp_ir_ref *result)
{
    for (uint32_t i = 0; i < 3; i++)
        result[i] =
            tp_ir_op2(p, TP_IR_FSUB, tp_ir_op2(p, TP_IR_FMUL, x[(i + 1) % 3], y[(i + 2) % 3]),
                      tp_ir_op2(p, TP_IR_FMUL, y[(i + 1) % 3], x[(i + 2) % 3]));
}

static void face_forward(struct tp_spv_translator *t, const uint32_t *w,
                         struct tp_spv_value *result)
{
    tp_ir_ref faces =
        tp_ir_op2n(t->p, TP_IR_FLT, dot(t->p, tp_spv_value(t, w[7]), tp_spv_value(t, w[6])), 0);
    for (uint32_t i = 0; i < result->type->part_count; i++) {
        tp_ir_ref normal = tp_spv_part(t, w[5], i);
        result->parts[i] = tp_ir_select(t->p, faces, normal, tp_ir_op1(t->p, TP_IR_FNEG, normal));
    }
}

static void reflect(struct tp_ir_program *p, const struct tp_spv_value *incident,
                    const struct tp_spv_value *normal, struct tp_spv_value *result)
{
    tp_ir_ref scale = tp_ir_op2n(p, TP_IR_FMUL, dot(p, normal, incident), 2);
    for (uint32_t i = 0; i < result->type->part_count; i++)
        result->parts[i] = tp_ir_op2(p, TP_IR_FSUB, incident->parts[i],
                                     tp_ir_op2(p, TP_IR_FMUL, scale, normal->parts[i]));
}

static void refract(struct tp_spv_translator *t, const uint32_t *w, struct tp_spv_value *result)
{
    struct tp_ir_program *p = t->p;
    const struct tp_spv_value *incident = tp_spv_value(t, w[5]);
    const struct tp_spv_value *normal = tp_spv_value(t, w[6]);
    enum tp_ir_type type = result->type->scalar;
    tp_ir_ref eta = tp_ir_convert(p, TP_IR_FRESIZE, type, tp_spv_scalar(t, w[7]));
    tp_ir_ref one = tp_ir_number(p, type, 1);

    tp_ir_ref cosine = dot(p, normal, incident);
    tp_ir_ref sine_squared =
        tp_ir_op2(p, TP_IR_FSUB, one, tp_ir_op2(p, TP_IR_FMUL, cosine, cosine));
    tp_ir_ref k =
        tp_ir_op2(p, TP_IR_FSUB, one,
                  tp_ir_op2(p, TP_IR_FMUL, tp_ir_op2(p, TP_IR_FMUL, eta, eta), sine_squared));
    tp_ir_ref scale = tp_ir_op2(p, TP_IR_FADD, tp_ir_op2(p, TP_IR_FMUL, eta, cosine),
                                tp_ir_op1(p, TP_IR_SQRT, k));
    for (uint32_t i = 0; i < result->type->part_count; i++) {
        tp_ir_ref bent = tp_ir_op2(p, TP_IR_FSUB, tp_ir_op2(p, TP_IR_FMUL, eta, incident->parts[i]),
                                   tp_ir_op2(p, TP_IR_FMUL, scale, normal->parts[i]));
        result->parts[i] =
            tp_ir_select(p, tp_ir_op2n(p, TP_IR_FLT, k, 0), tp_ir_const(p, type, 0), bent);
    }
}

bool tp_spv_glsl_geometric(struct tp_spv_translator *t, const uint32_t *w)
{
    bool is_matrix = w[4] == GLSLstd450Determinant || w[4] == GLSLstd450MatrixInverse;
    if (!is_matrix && (w[4] < GLSLstd450Length || w[4] > GLSLstd450Refract))
        return false;

    struct tp_ir_program *p = t->p;
    const struct tp_spv_value *x = tp_spv_value(t, w[5]);
    struct tp_spv_value *result = tp_spv_result(t, w);
    uint32_t all = (1u << x->type->length) - 1;
    switch (w[4]) {
    case GLSLstd450Determinant:
        result->parts[0] = determinant(p, x, all, all);
        break;
    case GLSLstd450MatrixInverse:
        invert(p, x, result);
        break;
    case GLSLstd450Length:
        result->parts[0] = length(p, x);
        break;
    case GLSLstd450Distance:
        result->parts[0] = distance(t, x, tp_spv_value(t, w[6]));
        break;
    case GLSLstd450Cross:
        cross(p, x->parts, tp_spv_value(t, w[6])->parts, result->parts);
        break;
    case GLSLstd450Normalize:
        normalize(p, x, result);
        break;
    case GLSLstd450FaceForward:
        face_forward(t, w, result);
        break;
    case GLSLstd450Reflect:
        reflect(p, x, tp_spv_value(t, w[6]), result);
        break;
    default:
        refract(t, w, result);
        break;
    }
    return true;
}
