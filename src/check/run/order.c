#include "check/run/order.h"

#include "util/bits.h"

#include <tilepipe/vulkan_qcom.h>

#define STAGE(name) VK_PIPELINE_STAGE_2_##name##_BIT
#define ACCESS(name) VK_ACCESS_2_##name##_BIT

/* Bits, with the graphics stages in their logical order. Compute follows only the first. */
enum stage {
    INDIRECT = 1 << 0,
    VERTICES = 1 << 1,
    EARLY_TESTS = 1 << 2,
    FRAGMENT = 1 << 3,
    LATE_TESTS = 1 << 4,
    COLOR = 1 << 5,
    COMPUTE = 1 << 6,
    ELSEWHERE = 1 << 7, /* matters only as a link of a chain */
    GRAPHICS = COMPUTE - 1,
    ALL = (1 << TP_ORDER_STAGES) - 1,
};

/* Which of a party's flags suits an access depends on details, so any of them counts. A tile
 * attachment is also a storage image, a sampled one or an input attachment. */
#define MEMORY_READS \
    (ACCESS(SHADER_READ) | ACCESS(SHADER_STORAGE_READ) | ACCESS(SHADER_SAMPLED_READ))
#define MEMORY_WRITES (ACCESS(SHADER_WRITE) | ACCESS(SHADER_STORAGE_WRITE))
#define TILE_READS (MEMORY_READS | VK_ACCESS_2_SHADER_TILE_ATTACHMENT_READ_BIT_QCOM)
#define TILE_WRITES (MEMORY_WRITES | VK_ACCESS_2_SHADER_TILE_ATTACHMENT_WRITE_BIT_QCOM)

static const struct {
    uint32_t stages;
    VkAccessFlags2 reads, writes;
    const char *stage_name, *read_name, *write_name;
} parties[TP_PARTY_COUNT] = {
    [TP_PARTY_COLOR] = {COLOR, ACCESS(COLOR_ATTACHMENT_READ), ACCESS(COLOR_ATTACHMENT_WRITE),
                        "COLOR_ATTACHMENT_OUTPUT", "COLOR_ATTACHMENT_READ",
                        "COLOR_ATTACHMENT_WRITE"},
    [TP_PARTY_DEPTH_STENCIL] = {EARLY_TESTS | LATE_TESTS, ACCESS(DEPTH_STENCIL_ATTACHMENT_READ),
                                ACCESS(DEPTH_STENCIL_ATTACHMENT_WRITE),
                                "EARLY_FRAGMENT_TESTS and LATE_FRAGMENT_TESTS",
                                "DEPTH_STENCIL_ATTACHMENT_READ", "DEPTH_STENCIL_ATTACHMENT_WRITE"},
    [TP_PARTY_FRAGMENT_ON_CHIP] = {FRAGMENT, TILE_READS | ACCESS(INPUT_ATTACHMENT_READ),
                                   TILE_WRITES, "FRAGMENT_SHADER", "SHADER_TILE_ATTACHMENT_READ",
                                   "SHADER_TILE_ATTACHMENT_WRITE"},
    [TP_PARTY_COMPUTE_ON_CHIP] = {COMPUTE, TILE_READS | ACCESS(INPUT_ATTACHMENT_READ), TILE_WRITES,
                                  "COMPUTE_SHADER", "SHADER_TILE_ATTACHMENT_READ",
                                  "SHADER_TILE_ATTACHMENT_WRITE"},
    [TP_PARTY_DRAW_IN_MEMORY] = {VERTICES | FRAGMENT, MEMORY_READS | ACCESS(UNIFORM_READ),
                                 MEMORY_WRITES, "FRAGMENT_SHADER", "SHADER_READ", "SHADER_WRITE"},
    [TP_PARTY_COMPUTE_IN_MEMORY] = {COMPUTE, MEMORY_READS | ACCESS(UNIFORM_READ), MEMORY_WRITES,
                                    "COMPUTE_SHADER", "SHADER_READ", "SHADER_WRITE"},
    [TP_PARTY_INDIRECT] = {INDIRECT, ACCESS(INDIRECT_COMMAND_READ), 0, "DRAW_INDIRECT",
                           "INDIRECT_COMMAND_READ", ""},
};

/* Those that a mask names, which are the only ones whose accesses it covers. */
static uint32_t named_stages(VkPipelineStageFlags2 mask)
{
    static const struct {
        VkPipelineStageFlags2 flags;
        uint32_t stages;
    } meanings[] = {
        {STAGE(TOP_OF_PIPE) | STAGE(BOTTOM_OF_PIPE), 0},
        {STAGE(DRAW_INDIRECT), INDIRECT},
        {STAGE(VERTEX_INPUT) | STAGE(INDEX_INPUT) | STAGE(VERTEX_ATTRIBUTE_INPUT) |
             STAGE(VERTEX_SHADER) | STAGE(TESSELLATION_CONTROL_SHADER) |
             STAGE(TESSELLATION_EVALUATION_SHADER) | STAGE(GEOMETRY_SHADER) |
             STAGE(PRE_RASTERIZATION_SHADERS) | VK_PIPELINE_STAGE_2_TRANSFORM_FEEDBACK_BIT_EXT,
         VERTICES},
        {STAGE(EARLY_FRAGMENT_TESTS), EARLY_TESTS},
        {STAGE(FRAGMENT_SHADER), FRAGMENT},
        {STAGE(LATE_FRAGMENT_TESTS), LATE_TESTS},
        {STAGE(COLOR_ATTACHMENT_OUTPUT), COLOR},
        {STAGE(COMPUTE_SHADER), COMPUTE},
        {STAGE(ALL_GRAPHICS), GRAPHICS},
        {STAGE(ALL_COMMANDS), ALL},
    };
    uint32_t stages = 0;
    for (size_t i = 0; i < TP_ARRAY_SIZE(meanings); i++) {
        stages |= mask & meanings[i].flags ? meanings[i].stages : 0;
        mask &= ~meanings[i].flags;
    }
    return stages | (mask ? ELSEWHERE : 0);
}

/* The first synchronisation scope. */
static uint32_t with_earlier_stages(VkPipelineStageFlags2 mask)
{
    uint32_t stages = mask & STAGE(BOTTOM_OF_PIPE) ? ALL : named_stages(mask);
    TP_FOR_EACH_BIT (bit, stages & GRAPHICS)
        stages |= (1u << bit) - 1;
    return stages | (stages & COMPUTE ? INDIRECT : 0);
}

/* The second. */
static uint32_t with_later_stages(VkPipelineStageFlags2 mask)
{
    uint32_t stages = mask & STAGE(TOP_OF_PIPE) ? ALL : named_stages(mask);
    uint32_t graphics = stages & GRAPHICS;
    return stages | (-graphics & GRAPHICS) | (stages & INDIRECT ? COMPUTE : 0);
}

static uint32_t highest_in(const uint32_t stamps[TP_ORDER_STAGES], uint32_t stages)
{
    uint32_t highest = 0;
    TP_FOR_EACH_BIT (stage, stages)
        highest = TP_MAX(highest, stamps[stage]);
    return highest;
}

static void raise_to(uint32_t *stamp, uint32_t least)
{
    *stamp = TP_MAX(*stamp, least);
}

static void add_for_party(struct tp_order *order, const struct tp_dependency *dependency,
                          enum tp_party earlier, uint32_t stamp)
{
    uint32_t waited = with_earlier_stages(dependency->earlier_stages);
    uint32_t blocked = with_later_stages(dependency->later_stages);
    bool is_flushed =
        named_stages(dependency->earlier_stages) & parties[earlier].stages &&
        dependency->earlier_accesses & (parties[earlier].writes | ACCESS(MEMORY_WRITE));
    uint32_t done =
        waited & parties[earlier].stages ? stamp : highest_in(order->done[earlier], waited);
    uint32_t available = is_flushed ? stamp : highest_in(order->available[earlier], waited);
    TP_FOR_EACH_BIT (stage, blocked) {
        raise_to(&order->done[earlier][stage], done);
        raise_to(&order->available[earlier][stage], available);
    }

    for (uint32_t later = 0; later < TP_PARTY_COUNT; later++) {
        if (blocked & parties[later].stages) {
            raise_to(&order->safe[TP_WRITE_AFTER_READ][earlier][later], done);
            raise_to(&order->safe[TP_WRITE_AFTER_WRITE][earlier][later], available);
        }
        if (named_stages(dependency->later_stages) & parties[later].stages &&
            dependency->later_accesses & (parties[later].reads | ACCESS(MEMORY_READ)))
            raise_to(&order->safe[TP_READ_AFTER_WRITE][earlier][later], available);
    }
}

void tp_order_add(struct tp_order *order, struct tp_barrier barrier, uint32_t stamp)
{
    if (barrier.count)
        order->last_barrier = stamp;
    for (uint32_t i = 0; i < barrier.count; i++) {
        for (uint32_t party = 0; party < TP_PARTY_COUNT; party++)
            add_for_party(order, &barrier.dependencies[i], party, stamp);
    }
}

struct tp_dependency_names tp_name_dependency(struct tp_conflict conflict)
{
    struct tp_dependency_names names = {parties[conflict.earlier].stage_name, "NONE",
                                        parties[conflict.later].stage_name, "NONE"};
    if (conflict.hazard != TP_WRITE_AFTER_READ) {
        names.earlier_access = parties[conflict.earlier].write_name;
        names.later_access = conflict.hazard == TP_READ_AFTER_WRITE
                                 ? parties[conflict.later].read_name
                                 : parties[conflict.later].write_name;
    }
    return names;
}
