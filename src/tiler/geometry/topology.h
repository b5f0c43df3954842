/* Which positions in a stream of vertices make each primitive. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <vulkan/vulkan_core.h>

enum tp_topology_kind {
    TP_TOPOLOGY_LIST,
    TP_TOPOLOGY_STRIP, /* of lines, with or without adjacency */
    TP_TOPOLOGY_TRIANGLE_STRIP,
    TP_TOPOLOGY_TRIANGLE_FAN,
    TP_TOPOLOGY_ADJACENT_TRIANGLE_STRIP,
};

struct tp_topology {
    enum tp_topology_kind kind;
    uint32_t corner_count; /* adjacent vertices included */
    bool provokes_last;
};

static inline struct tp_topology tp_topology_from_vk(VkPrimitiveTopology topology,
                                                     uint32_t patch_size)
{
    static const struct tp_topology topologies[] = {
        [VK_PRIMITIVE_TOPOLOGY_POINT_LIST] = {TP_TOPOLOGY_LIST, 1, false},
        [VK_PRIMITIVE_TOPOLOGY_LINE_LIST] = {TP_TOPOLOGY_LIST, 2, false},
        [VK_PRIMITIVE_TOPOLOGY_LINE_STRIP] = {TP_TOPOLOGY_STRIP, 2, false},
        [VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST] = {TP_TOPOLOGY_LIST, 3, false},
        [VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP] = {TP_TOPOLOGY_TRIANGLE_STRIP, 3, false},
        [VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN] = {TP_TOPOLOGY_TRIANGLE_FAN, 3, false},
        [VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY] = {TP_TOPOLOGY_LIST, 4, false},
        [VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY] = {TP_TOPOLOGY_STRIP, 4, false},
        [VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST_WITH_ADJACENCY] = {TP_TOPOLOGY_LIST, 6, false},
        [VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY] =
            {TP_TOPOLOGY_ADJACENT_TRIANGLE_STRIP, 6, false},
    };
    return (uint32_t)topology < VK_PRIMITIVE_TOPOLOGY_PATCH_LIST
               ? topologies[topology]
               : (struct tp_topology){TP_TOPOLOGY_LIST, patch_size, false};
}

/* From one primitive's first position to the next one's. */
static inline uint32_t tp_primitive_step(struct tp_topology topology)
{
    if (topology.kind == TP_TOPOLOGY_LIST)
        return topology.corner_count;
    return topology.kind == TP_TOPOLOGY_ADJACENT_TRIANGLE_STRIP ? 2 : 1;
}

static inline uint32_t tp_primitive_count(struct tp_topology topology, uint32_t vertex_count)
{
    uint32_t corners = topology.corner_count;
    return corners && vertex_count >= corners
               ? 1 + (vertex_count - corners) / tp_primitive_step(topology)
               : 0;
}

static inline uint32_t tp_adjacent_strip_position(uint32_t primitive, uint32_t primitive_count,
                                                  uint32_t corner)
{
    static const int32_t steps[2][6] = {{0, -2, 2, 6, 4, 3}, {0, 3, 4, 6, 2, -2}};
    int32_t step = steps[primitive % 2][corner];
    if (step < 0 && primitive == 0)
        step = 1;
    if (step == 6 && primitive + 1 == primitive_count)
        step = 5;
    return 2 * primitive + (uint32_t)step;
}

/* The provoking vertex is the first corner or the last, and all triangles of a strip wind the same
 * way. */
static inline uint32_t tp_corner_position(struct tp_topology topology, uint32_t primitive,
                                          uint32_t primitive_count, uint32_t corner)
{
    bool turns =
        primitive % 2 && topology.kind != TP_TOPOLOGY_LIST && topology.kind != TP_TOPOLOGY_STRIP;
    if (topology.provokes_last && (turns || topology.kind == TP_TOPOLOGY_TRIANGLE_FAN))
        corner = (corner + topology.corner_count / 3 * 2) % topology.corner_count;

    if (topology.kind == TP_TOPOLOGY_ADJACENT_TRIANGLE_STRIP)
        return tp_adjacent_strip_position(primitive, primitive_count, corner);
    if (topology.kind == TP_TOPOLOGY_TRIANGLE_FAN)
        return corner == 2 ? 0 : primitive + 1 + corner;
    if (topology.kind == TP_TOPOLOGY_TRIANGLE_STRIP && turns && corner)
        return primitive + 3 - corner;
    return primitive * tp_primitive_step(topology) + corner;
}

/* Without the adjacent vertices, of a primitive that is no patch. */
static inline uint32_t tp_own_corner_count(uint32_t corner_count)
{
    return corner_count > 3 ? corner_count / 2 : corner_count;
}

static inline uint32_t tp_own_corner(uint32_t corner_count, uint32_t corner)
{
    return corner_count == 6 ? 2 * corner : corner + (corner_count == 4);
}
