#pragma once

#include "icd/object.h"
#include "queue/sync.h"

struct tp_fence {
    struct tp_object object;
    struct tp_timeline timeline;
};

TP_DEFINE_HANDLE(tp_fence, VkFence)

static inline struct tp_sync_point tp_fence_signalled(VkFence handle)
{
    return (struct tp_sync_point){&tp_fence_from(handle)->timeline, 1};
}
