/* Shared by the C code and the shaders. */
#ifndef DEFERRED_CONSTANTS_H
#define DEFERRED_CONSTANTS_H

/* Half of them are the other half's reflections. */
#define LIGHT_COUNT 512

/* Lights are culled for squares of this many pixels. The result is a bit for each light. */
#define CLUSTER_SIZE 16
#define CLUSTER_WORDS (LIGHT_COUNT / 32)

/* The local size of the shading dispatch where there is no tile shading. */
#define PLAIN_GROUP_SIZE 8

#define MATERIAL_MARBLE 0
#define MATERIAL_BRICK 1
#define MATERIAL_LEAF 2
#define MATERIAL_PAPER 3
#define MATERIAL_FLUTED 4
#define MATERIAL_COUNT 5

#endif
