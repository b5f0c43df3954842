/* A pass as a render pass object. */
#pragma once

#include "pass.h"

/* Fills in the handle, the framebuffer and the feedback. */
void pass_create_object(struct pass *pass);
void pass_cmd_begin_object(const struct pass *pass, VkCommandBuffer cmd,
                           VkSubpassContents contents);

/* What a barrier in the pass names, and so what its dependencies must allow. */
VkMemoryBarrier2 pass_barrier(const struct pass *pass, bool in_block);
VkDependencyFlags pass_dependency_flags(const struct pass *pass);
