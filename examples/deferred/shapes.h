/* The meshes that the scene repeats. Lengths are in metres, and y is up. */
#pragma once

#include "kit.h"

#define BAY_WIDTH 4.0f
#define COLUMN_HEIGHT 4.6f

enum shape {
    SHAPE_LANTERN,  /* of radius 1, about the origin */
    SHAPE_LILY_PAD, /* of radius 1, about the origin */
    SHAPE_COLUMN,   /* standing on the origin */
    SHAPE_VAULT,    /* a quarter of the ceiling of the bay about the origin */
    SHAPE_COUNT,
};

struct vertex {
    struct vec3 position, normal, tangent;
    struct vec3 texcoord; /* z is the material */
};

struct mesh {
    const struct kit_buffer *vertices, *indices; /* indices have 16 bits */
    uint32_t vertex_count, index_count;
};

struct mesh shape_mesh(struct kit *kit, enum shape shape);
