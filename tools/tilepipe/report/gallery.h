/* The pictures of a page. Frames repeat themselves, so each is kept once. */
#pragma once

#include "trace/folder.h"

/* All zeros is an empty one. */
struct gallery {
    struct tp_bytes json; /* data URLs, between commas */
    struct tp_bytes entries;
    size_t picture_count;
    size_t omitted_count; /* attachments for which the page had no room */
};

/* The first sample of an attachment's first few layers. */
struct picture_range {
    size_t first, count;
};

struct picture_range add_to_gallery(struct gallery *gallery, const struct trace_file *file,
                                    const struct pass *pass, const struct attachment *attachment);
void release_gallery(struct gallery *gallery);
