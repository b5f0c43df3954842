/* Finds a cell's triangles among the batches. */
#pragma once

#include "tiler/geometry/geometry.h"

/* The triangles of one batch in one cell. */
struct tp_bin {
    const struct tp_batch *batch;
    const struct tp_triangle *first, *end;
};

enum {
    TP_BINS_AT_ONCE = 16
};

/* Set the first four members, and leave the others zero. */
struct tp_bin_reader {
    const struct tp_geometry *geometry;
    const struct tp_tile_region *region;
    struct tp_spill *spill;
    bool wants_occluders; /* and no batch without any */

    uint32_t next_batch;
    struct tp_batch *whole;      /* the last one begun */
    const struct tp_batch *part; /* what is left of it: itself, or its overflow */
};

/* Gives the next bins that are not empty, in order, and returns how many; zero at the end. */
uint32_t tp_read_bins(struct tp_bin_reader *reader, struct tp_bin bins[TP_BINS_AT_ONCE]);
bool tp_has_bins(struct tp_bin_reader reader);
