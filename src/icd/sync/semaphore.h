/* Semaphores. A binary one is a timeline whose values are the numbers of its submitted signals: a
 * wait is for the latest of them. */
#pragma once

#include "queue/sync.h"

/* The points of a wait and of a signal, to be asked for once, in submission order. */
struct tp_sync_point tp_semaphore_next_wait(const VkSemaphoreSubmitInfo *info);
struct tp_sync_point tp_semaphore_next_signal(const VkSemaphoreSubmitInfo *info);
