/* Descriptor sets, each with its layout, from a short list. */
#pragma once

#include "kit_resources.h"

/* Entries take the binding numbers 0, 1, 2... and are visible to every stage that may see them. */
struct kit_binding {
    VkDescriptorType type;
    /* Makes this the next array element of the previous entry's binding. */
    bool same_binding;
    const struct kit_buffer *buffer;
    VkDeviceSize offset_B, range_B; /* a range of zero: the rest */
    VkBufferView buffer_view;
    VkImageView view;
    VkSampler sampler;
    VkImageLayout layout; /* default: GENERAL */
    VkShaderStageFlags stages;
};

#define KIT_UNIFORM_BUFFER(b) {.type = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, .buffer = (b)}
#define KIT_STORAGE_BUFFER(b) {.type = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, .buffer = (b)}
#define KIT_STORAGE_IMAGE(i) {.type = VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, .view = (i)->view}
#define KIT_INPUT_ATTACHMENT(i) {.type = VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, .view = (i)->view}
#define KIT_SAMPLER(s) {.type = VK_DESCRIPTOR_TYPE_SAMPLER, .sampler = (s)}
#define KIT_TEXTURE(i, s) \
    {.type = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, .view = (i)->view, .sampler = (s)}

struct kit_set {
    VkDescriptorSet handle;
    VkDescriptorSetLayout layout;
};

struct kit_set *kit_set(struct kit *kit, const struct kit_binding *bindings, size_t count);

/* KIT_SET(kit, KIT_STORAGE_BUFFER(lights), KIT_TEXTURE(stone, sampler)) */
#define KIT_SET(kit, ...)                                   \
    kit_set(kit, (const struct kit_binding[]){__VA_ARGS__}, \
            sizeof((const struct kit_binding[]){__VA_ARGS__}) / sizeof(struct kit_binding))
