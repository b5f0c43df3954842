#pragma once

#include "check/finding.h"
#include "check/findings_log.h"
#include "check/trace/trace.h"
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
    struct tp_subscriber application; /* of the findings */
    struct tp_findings_log findings_log;

    pthread_mutex_t trace_mutex;
    struct tp_trace *trace; /* optional */
};

TP_DEFINE_HANDLE(tp_instance, VkInstance)

/* For each new device. An instance that only asks about devices leaves no trace. */
VkResult tp_instance_start_trace(struct tp_instance *instance);
