/* Which accesses in one tile the barriers so far have ordered: Vulkan's execution and memory
 * dependencies, with their chains. A barrier on one resource counts for all. */
#pragma once

#include "tiler/barrier.h"

#include <stdbool.h>

/* Who makes an access, as far as stage and access masks tell it. */
enum tp_party {
    TP_PARTY_COLOR,
    TP_PARTY_DEPTH_STENCIL,
    TP_PARTY_FRAGMENT_ON_CHIP,
    TP_PARTY_COMPUTE_ON_CHIP,
    TP_PARTY_DRAW_IN_MEMORY,
    TP_PARTY_COMPUTE_IN_MEMORY,
    TP_PARTY_INDIRECT,
    TP_PARTY_COUNT,
};

enum tp_hazard {
    TP_READ_AFTER_WRITE,
    TP_WRITE_AFTER_WRITE,
    TP_WRITE_AFTER_READ,
    TP_HAZARD_COUNT,
};

struct tp_conflict {
    enum tp_hazard hazard;
    enum tp_party earlier, later;
};

enum {
    TP_ORDER_STAGES = 8
};

/* Each number is a stamp, and holds for the accesses below it. All zeros is no barrier. */
struct tp_order {
    uint32_t last_barrier;
    uint32_t safe[TP_HAZARD_COUNT][TP_PARTY_COUNT][TP_PARTY_COUNT];
    /* What a later barrier can chain to, from each stage. */
    uint32_t done[TP_PARTY_COUNT][TP_ORDER_STAGES], available[TP_PARTY_COUNT][TP_ORDER_STAGES];
};

/* `stamp` is that of the first command after the barrier. */
void tp_order_add(struct tp_order *order, struct tp_barrier barrier, uint32_t stamp);

/* Earlier accesses from this stamp on may still be under way. */
static inline uint32_t tp_unsafe_from(const struct tp_order *order, struct tp_conflict conflict)
{
    return order->safe[conflict.hazard][conflict.earlier][conflict.later];
}

/* The masks that would order it, as the middles of Vulkan's names. */
struct tp_dependency_names {
    const char *earlier_stages, *earlier_access, *later_stages, *later_access;
};

struct tp_dependency_names tp_name_dependency(struct tp_conflict conflict);
