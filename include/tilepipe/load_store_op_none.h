/* Part of <tilepipe/vulkan_qcom.h>: VK_KHR_load_store_op_none. */
#ifndef TILEPIPE_LOAD_STORE_OP_NONE_H
#define TILEPIPE_LOAD_STORE_OP_NONE_H

#include <vulkan/vulkan_core.h>

#ifndef VK_KHR_load_store_op_none
#define VK_KHR_load_store_op_none 1
#define VK_KHR_LOAD_STORE_OP_NONE_EXTENSION_NAME "VK_KHR_load_store_op_none"
#define VK_KHR_LOAD_STORE_OP_NONE_SPEC_VERSION 1

/* VK_ATTACHMENT_STORE_OP_NONE_KHR came earlier, with dynamic rendering. */
#define VK_ATTACHMENT_LOAD_OP_NONE_KHR VK_ATTACHMENT_LOAD_OP_NONE_EXT
#endif

#endif
