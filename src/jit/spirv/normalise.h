/* SPIRV-Tools and SPIRV-Cross may be older than the QCOM extensions, so they are shown a copy of a
 * module in which those are rewritten to core equivalents, and from which non-semantic instructions
 * are dropped. Ids keep their numbers, so messages still fit the application's module. */
#pragma once

#include "util/log.h"

#include <stddef.h>
#include <vulkan/vulkan_core.h>

/* Takes any words at all. On success the caller frees `*copy`. */
VkResult tp_spirv_normalise(const uint32_t *words, size_t word_count, uint32_t **copy,
                            size_t *copy_count, struct tp_message *error);
