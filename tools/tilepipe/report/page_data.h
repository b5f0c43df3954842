/* All that page.js shows, as JSON. */
#pragma once

#include "report/gallery.h"
#include "util/settings.h"

struct page_summary {
    size_t pass_count, finding_count, advice_count, omitted_picture_count;
};

/* Passes outside `frames` are left out. Findings never are. */
struct page_summary add_page_data(struct tp_bytes *json, const struct trace_folder *traces,
                                  struct tp_frame_range frames);
