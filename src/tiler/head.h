/* The head of a tile is its load operation and the ordinary steps that follow, up to the first that
 * waits for the whole tile. */
#pragma once

#include "tiler/group.h"

struct tp_head {
    const struct tp_step *end; /* the first step after it; NULL if there is none */
    bool reads_tile;
    /* Rule P3: no shader could tell if it ran before the tiles ahead of it had finished. */
    bool is_independent;
};

struct tp_head tp_head_of(const struct tp_group *group);
