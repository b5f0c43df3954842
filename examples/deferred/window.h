/* The scene in an X11 window, with a camera that looks from side to side. */
#pragma once

#include "deferred.h"

/* Runs until the window is closed, or for `frame_limit` frames if that is not zero. Returns the
 * program's exit status. */
int deferred_run_in_window(enum deferred_mode mode, VkExtent2D size, unsigned long frame_limit);
