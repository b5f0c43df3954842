#include "icd/pass/merging.h"

#include "icd/chain.h"

#include <stdio.h>

#define STAGE(name) VK_PIPELINE_STAGE_2_##name##_BIT

struct verdict {
    VkSubpassMergeStatusEXT status;
    const char *reason;
};

/* The vertices of a whole group are shaded before its first fragment. So the one thing that a
 * by-region dependency can ask for in vain is that they wait for fragments, which matters only if
 * shaders write memory. In a tile shading pass, per-tile draws do wait. */
static bool is_local(const VkSubpassDependency2 *dependency, bool tile_shading)
{
    const VkPipelineStageFlags2 per_pixel = STAGE(FRAGMENT_SHADER) | STAGE(EARLY_FRAGMENT_TESTS) |
                                            STAGE(LATE_FRAGMENT_TESTS) |
                                            STAGE(COLOR_ATTACHMENT_OUTPUT) | STAGE(BOTTOM_OF_PIPE);
    const VkAccessFlags2 writes =
        VK_ACCESS_2_SHADER_WRITE_BIT | VK_ACCESS_2_SHADER_STORAGE_WRITE_BIT |
        VK_ACCESS_2_MEMORY_WRITE_BIT | VK_ACCESS_2_TRANSFORM_FEEDBACK_WRITE_BIT_EXT;

    const VkMemoryBarrier2 *barrier = TP_FIND(dependency, MEMORY_BARRIER_2);
    VkPipelineStageFlags2 waiting = barrier ? barrier->dstStageMask : dependency->dstStageMask;
    VkAccessFlags2 accesses = barrier ? barrier->srcAccessMask | barrier->dstAccessMask
                                      : dependency->srcAccessMask | dependency->dstAccessMask;
    return dependency->dependencyFlags & VK_DEPENDENCY_BY_REGION_BIT &&
           (tile_shading || !(waiting & ~per_pixel) || !(accesses & writes));
}

static bool disallows_merging(const void *chain)
{
    const VkRenderPassCreationControlEXT *control =
        tp_chain_find(chain, VK_STRUCTURE_TYPE_RENDER_PASS_CREATION_CONTROL_EXT);
    return control && control->disallowMerging;
}

/* On chip every attachment has memory of its own, so aliases can meet only in their images. */
static bool has_aliases(const VkRenderPassCreateInfo2 *info)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < info->attachmentCount; i++)
        count += info->pAttachments[i].flags & VK_ATTACHMENT_DESCRIPTION_MAY_ALIAS_BIT ? 1 : 0;
    return count > 1;
}

/* Whether a subpass can join the group that runs from `group_start` up to it. */
static struct verdict judge(const VkRenderPassCreateInfo2 *info, bool tile_shading,
                            uint32_t group_start, uint32_t subpass)
{
    if (disallows_merging(info->pNext) || disallows_merging(info->pSubpasses[subpass].pNext))
        return (struct verdict){VK_SUBPASS_MERGE_STATUS_DISALLOWED_EXT, "merging is disallowed"};
    if (info->subpassCount == 1) {
        return (struct verdict){VK_SUBPASS_MERGE_STATUS_NOT_MERGED_SINGLE_SUBPASS_EXT,
                                "it is the only subpass"};
    }
    if (subpass == 0) {
        return (struct verdict){VK_SUBPASS_MERGE_STATUS_NOT_MERGED_UNSPECIFIED_EXT,
                                "there is no earlier subpass to merge with"};
    }
    if (has_aliases(info)) {
        return (struct verdict){VK_SUBPASS_MERGE_STATUS_NOT_MERGED_ALIASING_EXT,
                                "attachments may alias each other"};
    }
    for (uint32_t i = 0; i < info->dependencyCount; i++) {
        const VkSubpassDependency2 *dependency = &info->pDependencies[i];
        if (dependency->dstSubpass == subpass && dependency->srcSubpass >= group_start &&
            dependency->srcSubpass < subpass && !is_local(dependency, tile_shading)) {
            return (struct verdict){VK_SUBPASS_MERGE_STATUS_NOT_MERGED_DEPENDENCIES_EXT,
                                    dependency->dependencyFlags & VK_DEPENDENCY_BY_REGION_BIT
                                        ? "a dependency makes vertices wait for writes"
                                        : "a dependency lacks VK_DEPENDENCY_BY_REGION_BIT"};
        }
    }
    return (struct verdict){VK_SUBPASS_MERGE_STATUS_MERGED_EXT,
                            "it shares its tiles with the subpass before it"};
}

static void give_feedback(const VkSubpassDescription2 *description, struct verdict verdict,
                          uint32_t group)
{
    const VkRenderPassSubpassFeedbackCreateInfoEXT *request =
        TP_FIND(description, RENDER_PASS_SUBPASS_FEEDBACK_CREATE_INFO_EXT);
    if (!request)
        return;
    VkRenderPassSubpassFeedbackInfoEXT *feedback = request->pSubpassFeedback;
    feedback->subpassMergeStatus = verdict.status;
    feedback->postMergeIndex = group;
    snprintf(feedback->description, sizeof(feedback->description), "%s", verdict.reason);
}

void tp_merge_subpasses(const VkRenderPassCreateInfo2 *info, bool tile_shading,
                        struct tp_subpass *subpasses)
{
    uint32_t group_start = 0;
    uint32_t group_count = 0;
    for (uint32_t i = 0; i < info->subpassCount; i++) {
        struct verdict verdict = judge(info, tile_shading, group_start, i);
        subpasses[i].merges_with_previous = verdict.status == VK_SUBPASS_MERGE_STATUS_MERGED_EXT;
        subpasses[i].merge_verdict = verdict.reason;
        if (!subpasses[i].merges_with_previous) {
            group_start = i;
            group_count++;
        }
        give_feedback(&info->pSubpasses[i], verdict, group_count - 1);
    }

    const VkRenderPassCreationFeedbackCreateInfoEXT *request =
        TP_FIND(info, RENDER_PASS_CREATION_FEEDBACK_CREATE_INFO_EXT);
    if (request)
        request->pRenderPassFeedback->postMergeSubpassCount = group_count;
}
