#pragma once

#include "icd/object.h"
#include "jit/cache/store.h"

struct tp_pipeline_cache {
    struct tp_object object;
    struct tp_store *store;
};
TP_DEFINE_HANDLE(tp_pipeline_cache, VkPipelineCache)
