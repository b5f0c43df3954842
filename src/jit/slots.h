/* How stages hand values on: in slots of four 32-bit components. A location is its own slot. */
#pragma once

#include <stdalign.h>
#include <stdint.h>

enum {
    TP_SLOT_CLIP_DISTANCE = 32, /* 2 */
    TP_SLOT_CULL_DISTANCE = 34, /* 2 */
    TP_SLOT_VIEWPORT = 36,
    TP_VARYING_SLOT_COUNT, /* those that a fragment shader can read */

    TP_SLOT_POSITION = TP_VARYING_SLOT_COUNT,
    TP_SLOT_POINT_SIZE,
    TP_SLOT_LAYER,
    TP_SLOT_PRIMITIVE_ID,
    TP_SLOT_STRIP, /* of a geometry shader's vertex: its stream, then whether it starts a strip */
    TP_RECORD_SLOT_COUNT,

    /* In a patch's own record */
    TP_SLOT_OUTER_LEVELS = TP_SLOT_POSITION,
    TP_SLOT_INNER_LEVELS,

    /* Outputs of a fragment shader */
    TP_SLOT_SECOND_COLOR = TP_RECORD_SLOT_COUNT,
    TP_SLOT_DEPTH,
    TP_SLOT_SAMPLE_MASK,
    TP_SLOT_COUNT,
};

#define TP_SLOT_BIT(slot) (UINT64_C(1) << (slot))

/* A vertex between two stages before rasterisation. Every slot has a fixed place, so stages need no
 * linking; only the slots in use are touched. A patch or a primitive is a record of its own,
 * followed by those of its vertices. */
struct tp_record {
    alignas(16) uint32_t slots[TP_RECORD_SLOT_COUNT][4];
};

enum {
    TP_PATCH_RECORDS = 1 + 32,
    TP_PRIMITIVE_RECORDS = 1 + 6,
};
