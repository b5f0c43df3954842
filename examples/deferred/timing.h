#pragma once

#include "kit.h"

/* Prints the time of a frame with tile shading and without. Returns the exit status. */
int deferred_compare_times(VkExtent2D size);
