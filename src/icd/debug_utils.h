/* VK_EXT_debug_utils. */
#pragma once

#include "icd/instance.h"

/* These tell the messengers that listen, or standard error when none does. `culprit` is optional.
 * Thread-safe. */
void tp_report_error(struct tp_instance *instance, const struct tp_object *culprit,
                     const char *text);
void tp_report_warning(struct tp_instance *instance, const struct tp_object *culprit,
                       const char *text);

/* False when no messenger listens for that severity. These two are thread-safe. */
bool tp_deliver_text(struct tp_instance *instance, VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                     const char *id, const char *text);
bool tp_has_messenger(struct tp_instance *instance);
