/* How a filter reads, chosen by specialisation constant 0. Both C and GLSL read this. */
#define READ_LOAD 0
#define READ_SAMPLE 1
#define READ_WORD 2

#define FILTER_SIZE 384
#define FILTER_RADIUS 4
