/* Buffers and their views. */
#pragma once

#include "icd/object.h"
#include "jit/descriptor.h"

struct tp_buffer {
    struct tp_object object;
    uint64_t size_B;
    VkBufferUsageFlags usage;
    uint8_t *address; /* NULL until bound */
};

struct tp_buffer_view {
    struct tp_object object;
    struct tp_view_descriptor descriptor;
};

TP_DEFINE_HANDLE(tp_buffer, VkBuffer)
TP_DEFINE_HANDLE(tp_buffer_view, VkBufferView)

static inline uint8_t *tp_buffer_address(VkBuffer handle, uint64_t offset_B)
{
    return tp_buffer_from(handle)->address + offset_B;
}

/* A range, cut to the buffer's end as VK_WHOLE_SIZE asks. Empty for a null handle. */
struct tp_buffer_descriptor tp_buffer_range(VkBuffer handle, uint64_t offset_B, uint64_t size_B);
