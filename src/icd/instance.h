#pragma once

#include "check/finding.h"
#include "icd/physical/physical_device.h"
#include "util/settings.h"

#include <pthread.h>

struct tp_instance {
    struct tp_object object;
    uint32_t api_version; /* the application's */
    struct tp_extension_set extensions;
    struct tp_settings settings;
    struct tp_physical_device physical_device;
    _Atomic uint64_t presented_count; /* frames, of all swapchains */

    pthread_mutex_t messenger_mutex;
    struct tp_messenger *messengers;
    struct tp_findings findings;
};

TP_DEFINE_HANDLE(tp_instance, VkInstance)
