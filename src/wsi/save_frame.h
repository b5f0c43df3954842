/* TILEPIPE_SAVE_FRAMES. Thread-safe. */
#pragma once

#include "util/settings.h"
#include "wsi/frame.h"

/* Writes the frame as a PNG if the settings choose its number. A failure is only logged. */
void tp_save_frame_if_chosen(const struct tp_settings *settings, uint64_t number,
                             const struct tp_frame *frame);
