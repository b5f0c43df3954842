/* Shared between the kit's own files. */
#pragma once

#include "kit.h"

/* What kit_cmd_tile_barrier() orders, and so what a self-dependency must allow. */
#define KIT_TILE_STAGES                                                                       \
    (VK_PIPELINE_STAGE_2_DRAW_INDIRECT_BIT | VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT |         \
     VK_PIPELINE_STAGE_2_EARLY_FRAGMENT_TESTS_BIT | VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT | \
     VK_PIPELINE_STAGE_2_LATE_FRAGMENT_TESTS_BIT |                                            \
     VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT)
#define KIT_TILE_WRITES                                                                         \
    (VK_ACCESS_2_SHADER_STORAGE_WRITE_BIT | VK_ACCESS_2_SHADER_TILE_ATTACHMENT_WRITE_BIT_QCOM | \
     VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT | VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT)
#define KIT_TILE_READS                                                                        \
    (VK_ACCESS_2_INDIRECT_COMMAND_READ_BIT | VK_ACCESS_2_SHADER_SAMPLED_READ_BIT |            \
     VK_ACCESS_2_SHADER_STORAGE_READ_BIT | VK_ACCESS_2_SHADER_TILE_ATTACHMENT_READ_BIT_QCOM | \
     VK_ACCESS_2_COLOR_ATTACHMENT_READ_BIT | VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_READ_BIT)

/* Puts `structure` at the head of the pNext chain `*chain`. */
static inline void kit_chain(void **chain, void *structure)
{
    ((VkBaseOutStructure *)structure)->pNext = *chain;
    *chain = structure;
}

void kit_create_instance(struct kit *kit);
void kit_destroy_instance(struct kit *kit);
void kit_create_device(struct kit *kit);
void kit_create_command_pool(struct kit *kit);

/* The memory that `place` names, or a new allocation. One of the requirements is used. */
VkDeviceMemory kit_place(struct kit *kit, const struct kit_placement *place,
                         const VkMemoryRequirements *requirements,
                         const VkTileMemoryRequirementsQCOM *tile_requirements,
                         VkMemoryPropertyFlags flags);
void kit_make_mipmaps(struct kit *kit, const struct kit_image *image);

/* A copy in which the defaults of the pass and of its attachments are filled in. */
struct kit_rendering kit_rendering_complete(const struct kit_rendering *rendering);
uint32_t kit_rendering_color_count(const struct kit_rendering *rendering);
/* NULL if there are no attachments. */
const struct kit_image *kit_rendering_first_image(const struct kit_rendering *rendering);

struct kit_tile_extensions {
    VkRenderPassTileShadingCreateInfoQCOM shading;
    VkTileMemorySizeInfoQCOM reserved;
};

/* The pNext chain of the pass, built in `storage`. */
const void *kit_rendering_chain(const struct kit_rendering *rendering,
                                struct kit_tile_extensions *storage);
