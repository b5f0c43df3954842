/*
 * The one header that an application includes: <vulkan/vulkan_core.h>, plus the extensions of
 * tilepipe that it may be too old to know. Each part steps aside where the installed headers
 * declare its extension, so the same source builds against Vulkan 1.3.239 and current headers.
 *
 * The loader exports none of the commands: fetch them with vkGetDeviceProcAddr.
 */
#ifndef TILEPIPE_VULKAN_QCOM_H
#define TILEPIPE_VULKAN_QCOM_H

#include "dynamic_rendering_local_read.h"
#include "load_store_op_none.h"
#include "tile_memory_heap.h"
#include "tile_shading.h"

#endif
