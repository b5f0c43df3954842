/* Transform feedback. Draws that capture are run in order, on one thread. */
#pragma once

#include "jit/stages.h"
#include "tiler/work.h"

struct tp_capture {
    struct tp_buffer_descriptor buffers[TP_MAX_CAPTURE_BUFFERS];
    uint32_t offsets_B[TP_MAX_CAPTURE_BUFFERS];
};

void tp_capture_begin(struct tp_capture *capture, const struct tp_capture_control *control);
void tp_capture_end(const struct tp_capture *capture, const struct tp_capture_control *control);

/* Writes all of a primitive, or nothing if some buffer of its stream has no room for it. */
bool tp_capture_primitive(struct tp_capture *capture, const struct tp_capture_layout *layout,
                          uint32_t stream, const struct tp_record *const *corners,
                          uint32_t corner_count);
