/*
 * The kit: the routine parts of a Vulkan program, so that examples, benchmarks and tests can show
 * only what is their own. It uses nothing but the public API and runs on any Vulkan 1.3 driver.
 *
 * - Parameters are structs in which zero is a sensible default: name only what matters.
 * - Everything that a kit makes belongs to it, and is freed by kit_destroy().
 * - Images stay in VK_IMAGE_LAYOUT_GENERAL.
 * - Only presenting returns errors. A failure goes to kit_fail(), which does not return.
 * - Handles are public, so plain Vulkan calls mix in freely. One thread at a time uses a kit.
 */
#pragma once

#include "kit_commands.h"
#include "kit_context.h"
#include "kit_descriptors.h"
#include "kit_math.h"
#include "kit_names.h"
#include "kit_objects.h"
#include "kit_picture.h"
#include "kit_pipelines.h"
#include "kit_rendering.h"
#include "kit_resources.h"
#include "kit_swapchain.h"
