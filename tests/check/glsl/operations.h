/* What the shaders do, chosen by specialisation constant 0. Both C and GLSL read this. */
#define OP_PAINT 0
#define OP_LOAD 1
#define OP_STORE 2
#define OP_ATOMIC 3
#define OP_FILTER 4
#define OP_GATHER 5
#define OP_LOAD_STENCIL 6
#define OP_LOAD_FROM_MEMORY 7
#define OP_STORE_TO_MEMORY 8
#define OP_READ_WORD 9
#define OP_WRITE_WORD 10
#define OP_ADD_TO_WORD 11
#define OP_LOAD_FROM_ARRAY 12

#define LAB_SIZE 64
