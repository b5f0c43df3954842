/* Collects covered quads into packets for a fragment function, in order.
 *
 * Quads of several small triangles share a packet, so that few lanes are idle. Coverage is 64 bits:
 * for each sample, a bit for each lane of a block. */
#pragma once

#include "jit/stages.h"
#include "tiler/geometry/geometry.h"

#include <string.h>

#define TP_EACH_SAMPLE UINT64_C(0x0001000100010001)

enum {
    /* Between triangles it is flushed at these, which keep it in the first-level cache. */
    TP_PACKET_GOAL = 48,
    TP_MAX_PACKED_PRIMITIVES = 96,
    TP_MAX_PACKETS = TP_PACKET_GOAL + TP_CELL_SIZE * TP_CELL_SIZE / 16 + 1,
};

struct tp_packer {
    struct tp_primitive primitives[TP_MAX_PACKED_PRIMITIVES];
    struct tp_packet packets[TP_MAX_PACKETS];
    uint32_t primitive_count, packet_count;

    /* The packet of scattered quads that has room, if `open_quads` is under 4. */
    struct tp_packet *open;
    uint32_t open_quads, open_pixels;

    int32_t origin_x, origin_y;
    uint32_t blocks_per_row;
};

static inline void tp_packer_clear(struct tp_packer *packer)
{
    packer->primitive_count = packer->packet_count = 0;
    packer->open = packer->packets;
    packer->open_quads = 4;
}

static inline bool tp_packer_is_full(const struct tp_packer *packer)
{
    return packer->packet_count >= TP_PACKET_GOAL ||
           packer->primitive_count == TP_MAX_PACKED_PRIMITIVES;
}

/* The quads added from now on are this one's. */
static inline struct tp_primitive *tp_packer_next_primitive(struct tp_packer *packer)
{
    /* It must not overtake the blocks that were added after the open packet. */
    if (packer->open + 1 != packer->packets + packer->packet_count)
        packer->open_quads = 4;
    return &packer->primitives[packer->primitive_count++];
}

static inline uint32_t tp_packer_texel(const struct tp_packer *packer, int32_t x, int32_t y)
{
    return tp_tile_texel_index(packer->blocks_per_row, (uint32_t)(x - packer->origin_x),
                               (uint32_t)(y - packer->origin_y));
}

/* The lanes in which any sample is covered. */
static inline uint32_t tp_covered_lanes(uint64_t coverage)
{
    coverage |= coverage >> 32;
    return (uint32_t)(coverage | coverage >> 16) & 0xffff;
}

static inline uint32_t tp_packet_lanes(const struct tp_packet *packet)
{
    uint64_t coverage;
    memcpy(&coverage, packet->coverage, sizeof(coverage));
    return tp_covered_lanes(coverage);
}

/* pairs.c: runs a function that takes its packets two at a time. */
void tp_packer_shade_pairs(const struct tp_packer *packer, tp_fragment_fn shade,
                           struct tp_fragment_job *job);

TP_ALWAYS_INLINE void tp_packer_add_blocks(struct tp_packer *packer, int32_t x, int32_t y,
                                           uint64_t coverage, uint32_t count)
{
    struct tp_packet *packet = &packer->packets[packer->packet_count++];
    uint32_t texel = tp_packer_texel(packer, x, y);
    for (int32_t quad = 0; quad < 4; quad++) {
        packet->primitives[quad] = &packer->primitives[packer->primitive_count - 1];
        packet->x[quad] = x + quad % 2 * 2;
        packet->y[quad] = y + quad / 2 * 2;
        packet->texels[quad] = texel + 4 * (uint32_t)quad;
    }
    memcpy(packet->coverage, &coverage, sizeof(coverage));
    packet->run = count;
}

/* `coverage` is in the bits of a block's first quad. */
TP_ALWAYS_INLINE void tp_packer_add_quad(struct tp_packer *packer, int32_t x, int32_t y,
                                         uint64_t coverage)
{
    const struct tp_primitive *primitive = &packer->primitives[packer->primitive_count - 1];
    uint32_t texel = tp_packer_texel(packer, x, y);
    uint32_t pixels = tp_covered_lanes(coverage);
    struct tp_packet *packet = packer->open;
    uint32_t same_place = (packet->texels[0] == texel) | (packet->texels[1] == texel) << 4 |
                          (packet->texels[2] == texel) << 8;

    if ((packer->open_quads == 4) | ((same_place * pixels & packer->open_pixels) != 0)) {
        /* Quads that stay unused repeat the first, uncovered, so that all addresses are valid. */
        packet = packer->open = &packer->packets[packer->packet_count++];
        *packet = (struct tp_packet){
            .primitives = {primitive, primitive, primitive, primitive},
            .x = {x, x, x, x},
            .y = {y, y, y, y},
            .texels = {texel, texel, texel, texel},
        };
        packer->open_quads = packer->open_pixels = 0;
    }

    uint32_t quad = packer->open_quads++;
    packet->primitives[quad] = primitive;
    packet->x[quad] = x;
    packet->y[quad] = y;
    packet->texels[quad] = texel;
    packer->open_pixels |= pixels << 4 * quad;
    uint64_t all;
    memcpy(&all, packet->coverage, sizeof(all));
    all |= coverage << 4 * quad;
    memcpy(packet->coverage, &all, sizeof(all));
}
