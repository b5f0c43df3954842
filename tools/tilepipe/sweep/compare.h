/* Compares what the passes of two runs made: all the texels that their traces hold. */
#pragma once

#include "trace/folder.h"
#include "trace/picture.h"

enum difference_kind {
    DIFFERENCE_NONE,
    DIFFERENCE_PIXELS,
    DIFFERENCE_PASSES, /* a pass is missing, added, or has other attachments */
};

/* The first one. It points into the reference, but not into the other run. */
struct difference {
    enum difference_kind kind;
    size_t position;         /* of the pass among all of the reference's, from 0 */
    const struct pass *pass; /* NULL when the other run has more */

    /* For DIFFERENCE_PIXELS: the first slice that differs */
    const struct attachment *attachment;
    const struct output *output; /* if that is what the attachment stands for */
    uint64_t layer, sample;
    uint64_t pixel_count, first_x, first_y;
    bool other_has_more_tiles;
    struct picture reference, other, marked;
};

struct difference compare_runs(const struct trace_folder *reference,
                               const struct trace_folder *other);
void release_difference(struct difference *difference);

/* Whether the trace stopped before its last frame, although the program went on. */
bool is_cut_short(const struct trace *trace);
