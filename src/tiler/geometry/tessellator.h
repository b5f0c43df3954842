/* Subdivides the domain of a patch. */
#pragma once

#include "jit/stages.h"

enum {
    TP_MAX_DOMAIN_POINTS = (TP_MAX_TESSELLATION_LEVEL + 1) * (TP_MAX_TESSELLATION_LEVEL + 1),
    TP_MAX_DOMAIN_TRIANGLES = 2 * TP_MAX_TESSELLATION_LEVEL * TP_MAX_TESSELLATION_LEVEL,
};

struct tp_tessellation {
    float coords[3][TP_MAX_DOMAIN_POINTS + TP_VERTEX_BATCH];
    uint16_t primitives[TP_MAX_DOMAIN_TRIANGLES][3];
    uint32_t point_count, primitive_count;
};

static inline uint32_t tp_tessellation_corner_count(const struct tp_primitive_modes *modes)
{
    return modes->point_mode ? 1 : modes->domain == TP_DOMAIN_ISOLINES ? 2 : 3;
}

/* `modes->clockwise` is for a domain whose origin is its upper left corner. */
void tp_tessellate(struct tp_tessellation *result, const struct tp_primitive_modes *modes,
                   const float outer_levels[4], const float inner_levels[2]);
