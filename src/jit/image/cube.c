#include "jit/image/cube.h"

struct tp_cube_face tp_cube_select_face(struct tp_builder *b, const LLVMValueRef direction[3])
{
    LLVMValueRef x = tp_intrinsic1(b, "llvm.fabs", direction[0]);
    LLVMValueRef y = tp_intrinsic1(b, "llvm.fabs", direction[1]);
    LLVMValueRef z = tp_intrinsic1(b, "llvm.fabs", direction[2]);

    /* In a tie z wins over y, and y over x. */
    struct tp_cube_face face;
    face.is_x = tp_fcmp(b, LLVMRealOGT, x, tp_fmax(b, y, z));
    face.is_y = tp_and(b, tp_not(b, face.is_x), tp_fcmp(b, LLVMRealOGT, y, z));
    LLVMValueRef major =
        tp_select(b, face.is_x, direction[0], tp_select(b, face.is_y, direction[1], direction[2]));
    face.is_negative = tp_fcmp(b, LLVMRealOLT, major, tp_f32(b, 0));
    return face;
}

LLVMValueRef tp_cube_face_index(struct tp_builder *b, struct tp_cube_face face)
{
    LLVMValueRef positive =
        tp_select(b, face.is_x, tp_i32(b, 0), tp_select(b, face.is_y, tp_i32(b, 2), tp_i32(b, 4)));
    return tp_or(b, positive, tp_resize(b, face.is_negative, b->i32));
}

static LLVMValueRef with_face_sign(struct tp_builder *b, struct tp_cube_face face, LLVMValueRef x)
{
    return tp_select(b, face.is_negative, tp_neg(b, x), x);
}

void tp_cube_project(struct tp_builder *b, struct tp_cube_face face, const LLVMValueRef vector[3],
                     LLVMValueRef projected[3])
{
    LLVMValueRef x = vector[0], y = vector[1], z = vector[2];
    LLVMValueRef across = with_face_sign(b, face, tp_select(b, face.is_x, tp_neg(b, z), x));
    projected[0] = tp_select(b, face.is_y, x, across);
    projected[1] = tp_select(b, face.is_y, with_face_sign(b, face, z), tp_neg(b, y));
    projected[2] =
        with_face_sign(b, face, tp_select(b, face.is_x, x, tp_select(b, face.is_y, y, z)));
}

static void unproject(struct tp_builder *b, struct tp_cube_face face,
                      const LLVMValueRef projected[3], LLVMValueRef vector[3])
{
    LLVMValueRef s = with_face_sign(b, face, projected[0]);
    LLVMValueRef t = with_face_sign(b, face, projected[1]);
    LLVMValueRef major = with_face_sign(b, face, projected[2]);
    vector[0] = tp_select(b, face.is_x, major, tp_select(b, face.is_y, projected[0], s));
    vector[1] = tp_select(b, face.is_y, major, tp_neg(b, projected[1]));
    vector[2] = tp_select(b, face.is_x, tp_neg(b, s), tp_select(b, face.is_y, t, major));
}

struct tp_position tp_cube_cross_edge(struct tp_builder *b, struct tp_cube_face face,
                                      LLVMValueRef size, LLVMValueRef x, LLVMValueRef y)
{
    LLVMValueRef zero = tp_i32(b, 0), last = tp_sub(b, size, tp_i32(b, 1));
    LLVMValueRef beyond_x = tp_icmp(b, LLVMIntUGE, x, size);
    LLVMValueRef is_beyond = tp_or(b, beyond_x, tp_icmp(b, LLVMIntUGE, y, size));
    y = tp_select(b, beyond_x, tp_iclamp(b, y, zero, last), y);

    /* In half texels from the cube's centre, texels reach size - 1 and faces lie at size. Pulling a
     * texel beyond the edge in by one lands it on the first row of the neighbouring face. */
    LLVMValueRef point[3] = {tp_sub(b, tp_shl(b, x, 1), last), tp_sub(b, tp_shl(b, y, 1), last),
                             tp_select(b, is_beyond, last, size)};
    for (uint32_t i = 0; i < 3; i++)
        point[i] = tp_cast(b, LLVMSIToFP, point[i], b->f32);
    LLVMValueRef direction[3];
    unproject(b, face, point, direction);
    face = tp_cube_select_face(b, direction);
    tp_cube_project(b, face, direction, point);

    for (uint32_t i = 0; i < 2; i++) {
        LLVMValueRef doubled = tp_add(b, tp_cast(b, LLVMFPToSI, point[i], b->i32), last);
        point[i] = tp_iclamp(b, tp_ashr(b, doubled, 1), zero, last);
    }
    return (struct tp_position){point[0], point[1], tp_cube_face_index(b, face)};
}
