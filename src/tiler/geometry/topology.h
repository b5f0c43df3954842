/* Which positions in a stream of vertices make each primitive. */
#pragma once

#include <stdint.h>
#include <vulkan/vulkan_core.h>

/* Zero for a topology that needs a geometry or tessellation shader. */
static inline uint32_t tp_corner_count(VkPrimitiveTopology topology)
{
    if (topology > VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN)
        return 0;
    return topology == VK_PRIMITIVE_TOPOLOGY_POINT_LIST     ? 1
           : topology < VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST ? 2
                                                            : 3;
}

static inline VkPrimitiveTopology tp_list_topology(VkPrimitiveTopology topology)
{
    uint32_t corners = tp_corner_count(topology);
    return corners == 3   ? VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST
           : corners == 2 ? VK_PRIMITIVE_TOPOLOGY_LINE_LIST
                          : topology;
}

/* From one primitive's first position to the next one's. */
static inline uint32_t tp_primitive_step(VkPrimitiveTopology topology)
{
    return topology == tp_list_topology(topology) ? tp_corner_count(topology) : 1;
}

static inline uint32_t tp_primitive_count(VkPrimitiveTopology topology, uint32_t vertex_count)
{
    uint32_t corners = tp_corner_count(topology);
    return corners && vertex_count >= corners
               ? 1 + (vertex_count - corners) / tp_primitive_step(topology)
               : 0;
}

/* Corner 0 is the provoking vertex, and all triangles of a strip wind the same way. */
static inline uint32_t tp_corner_position(VkPrimitiveTopology topology, uint32_t primitive,
                                          uint32_t corner)
{
    if (topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN)
        return corner == 2 ? 0 : primitive + 1 + corner;
    if (topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP && primitive % 2 && corner)
        return primitive + 3 - corner;
    return primitive * tp_primitive_step(topology) + corner;
}
