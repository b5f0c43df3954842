/* Survives C++ libraries that give up. They throw when memory runs out, and an exception that
 * nothing catches ends the process. */
#pragma once

#include "util/log.h"

#include <vulkan/vulkan_core.h>

/* Runs `work`. If an exception or tp_guard_escape() leaves it, the result is an error with a
 * reason. What it had allocated is then lost, and what it had locked stays locked. Guards may nest.
 */
VkResult tp_guard_run(void (*work)(void *data), void *data, struct tp_message *reason);

/* Leaves this thread's innermost guard. It returns if there is none. */
void tp_guard_escape(VkResult result, const char *reason);
