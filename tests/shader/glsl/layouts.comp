#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_scalar_block_layout : require

#include "rows.glsl"

struct Item {
    float first;
    vec2 pair;
    float list[2];
};

#define MEMBERS         \
    float first;        \
    float scalars[3];   \
    vec3 triple;        \
    float after_triple; \
    mat3x2 columns;     \
    layout(row_major) mat3x2 rows

layout(binding = 2, std140) uniform Extended { MEMBERS; Item items[2]; } extended;
layout(binding = 0, std430) readonly buffer Base { MEMBERS; Item items[2]; vec3 tail[]; } base;
layout(binding = 0, scalar) readonly buffer Tight { MEMBERS; Item items[2]; vec3 tail[]; } tight;
layout(push_constant, std430) uniform Pushed { MEMBERS; layout(offset = 124) float last; } pushed;

float sum(Item item)
{
    return item.first + item.pair.x + item.pair.y + item.list[0] + item.list[1];
}

void main()
{
    uint i = index % 2, j = index % 3;
#include "layouts.rows"
}
