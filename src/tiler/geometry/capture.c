#include "tiler/geometry/capture.h"

#include <string.h>

void tp_capture_begin(struct tp_capture *capture, const struct tp_capture_control *control)
{
    for (uint32_t i = 0; i < TP_MAX_CAPTURE_BUFFERS; i++) {
        capture->buffers[i] = control->buffers[i];
        capture->offsets_B[i] = control->counters[i] ? *control->counters[i] : 0;
    }
}

void tp_capture_end(const struct tp_capture *capture, const struct tp_capture_control *control)
{
    for (uint32_t i = 0; i < TP_MAX_CAPTURE_BUFFERS; i++) {
        if (control->counters[i])
            *control->counters[i] = capture->offsets_B[i];
    }
}

bool tp_capture_primitive(struct tp_capture *capture, const struct tp_capture_layout *layout,
                          uint32_t stream, const struct tp_record *const *corners,
                          uint32_t corner_count)
{
    uint32_t buffers = 0;
    for (uint32_t i = 0; i < TP_MAX_CAPTURE_BUFFERS; i++) {
        if (!layout->strides_B[i] || layout->streams[i] != stream || !capture->buffers[i].address)
            continue;
        if (capture->offsets_B[i] + (uint64_t)corner_count * layout->strides_B[i] >
            capture->buffers[i].size_B)
            return false;
        buffers |= 1u << i;
    }

    for (uint32_t corner = 0; corner < corner_count; corner++) {
        for (const struct tp_captured_word *word = layout->words;
             word < layout->words + layout->word_count; word++) {
            if (buffers >> word->buffer & 1)
                memcpy(capture->buffers[word->buffer].address + capture->offsets_B[word->buffer] +
                           word->offset_B,
                       &corners[corner]->slots[word->slot][word->component], sizeof(uint32_t));
        }
        TP_FOR_EACH_BIT (i, buffers)
            capture->offsets_B[i] += layout->strides_B[i];
    }
    return true;
}
