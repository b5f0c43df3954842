/* Cube map faces. */
#pragma once

#include "jit/image/view.h"

/* The major axis of each lane's direction, as masks; it is z where neither is set. */
struct tp_cube_face {
    LLVMValueRef is_x, is_y, is_negative;
};

struct tp_cube_face tp_cube_select_face(struct tp_builder *b, const LLVMValueRef direction[3]);

/* The face's layer, from 0 to 5. */
LLVMValueRef tp_cube_face_index(struct tp_builder *b, struct tp_cube_face face);

/* Turns a direction, or its derivative, into the specification's (sc, tc, |rc|). */
void tp_cube_project(struct tp_builder *b, struct tp_cube_face face, const LLVMValueRef vector[3],
                     LLVMValueRef projected[3]);

/* The texel that (x, y) means when it lies up to one step beyond a face of `size` texels. Its slice
 * is the face's index. Beyond a corner it is one of the two on the other faces. */
struct tp_position tp_cube_cross_edge(struct tp_builder *b, struct tp_cube_face face,
                                      LLVMValueRef size, LLVMValueRef x, LLVMValueRef y);
