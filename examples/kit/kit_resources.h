/* Buffers, images and samplers, in ordinary memory or in the tile heap. */
#pragma once

#include "kit_context.h"

/* Where a resource lives. Default: in an allocation of its own. */
struct kit_placement {
    /* Adds the tile memory usage bit. An allocation of its own is then made in the tile heap, where
     * it aliases every other one: resources that are used together must share `memory`. */
    bool tile_heap;
    VkDeviceMemory memory;
    VkDeviceSize offset_B;
};

struct kit_buffer_params {
    VkDeviceSize size_B;
    /* Default: every Vulkan 1.0 usage; in the tile heap, storage only. */
    VkBufferUsageFlags usage;
    /* The first contents. Default: zeros. Only for a buffer that will be mapped. */
    const void *data;
    struct kit_placement place;
};

struct kit_buffer {
    VkBuffer handle;
    VkDeviceMemory memory;
    VkDeviceSize size_B;
    /* Mapped and coherent. NULL in the tile heap, and in memory that the caller gave. */
    void *data;
};

struct kit_image_params {
    VkFormat format; /* default: R8G8B8A8_UNORM */
    uint32_t width, height;
    uint32_t depth; /* non-zero makes a 3D image */
    uint32_t layers, levels;
    VkSampleCountFlagBits samples;
    /* Default: sampled, and attachment. Transfer usage is added, except to a transient image and
     * in the tile heap. */
    VkImageUsageFlags usage;
    VkImageCreateFlags flags;
    /* Tightly packed texels of level 0, all layers. Further levels are made from it by blits. */
    const void *data;
    /* An image in the tile heap is left in UNDEFINED layout: see kit_cmd_discard_image(). */
    struct kit_placement place;
    /* Makes a 1D image. It gets no view of its own. */
    bool one_dimensional;
};

struct kit_image {
    VkImage handle;
    /* Of the whole image, as an array if it has several layers. NULL if the usage allows none. */
    VkImageView view;
    VkDeviceMemory memory;
    VkFormat format;
    VkImageAspectFlags aspects;
    uint32_t width, height, depth, layers, levels;
    VkSampleCountFlagBits samples;
};

struct kit_view_params {
    VkImageViewType type;        /* default (so not 1D): 2D, 2D array or 3D */
    VkFormat format;             /* default: the image's */
    VkImageAspectFlags aspects;  /* default: all */
    uint32_t level, level_count; /* a count of zero: the rest */
    uint32_t layer, layer_count;
    VkComponentMapping swizzle;
    const void *next; /* extends VkImageViewCreateInfo */
};

/* One level and aspect of an image, with all its layers. */
struct kit_subresource {
    uint32_t level;
    VkImageAspectFlags aspect; /* default: colour, or else depth, or else stencil */
};

struct kit_sampler_params {
    VkFilter filter;
    VkSamplerMipmapMode mipmap;
    VkSamplerAddressMode address;
    VkBorderColor border;
    VkCompareOp compare; /* NEVER, the default, is no comparison */
    float anisotropy;    /* ignored without the feature */
    bool unnormalized;
};

struct kit_buffer *kit_buffer(struct kit *kit, const struct kit_buffer_params *params);
/* A mapped buffer for every usage. `data` may be NULL, for zeros. */
struct kit_buffer *kit_buffer_with(struct kit *kit, const void *data, VkDeviceSize size_B);
/* Its usage must allow one. */
VkDeviceAddress kit_buffer_address(const struct kit *kit, const struct kit_buffer *buffer);
VkBufferView kit_buffer_view(struct kit *kit, const struct kit_buffer *buffer, VkFormat format);

struct kit_image *kit_image(struct kit *kit, const struct kit_image_params *params);
VkImageView kit_view(struct kit *kit, const struct kit_image *image,
                     const struct kit_view_params *params);
VkSampler kit_sampler(struct kit *kit, const struct kit_sampler_params *params);

/* These submit and wait. Texels are tightly packed; what is read lasts as long as the kit. */
void kit_write_image(struct kit *kit, const struct kit_image *image, struct kit_subresource part,
                     const void *texels);
void *kit_read_subresource(struct kit *kit, const struct kit_image *image,
                           struct kit_subresource part);
void *kit_read_image(struct kit *kit, const struct kit_image *image);

/* Stretches a whole level over another, with a linear filter. */
void kit_cmd_blit(VkCommandBuffer cmd, const struct kit_image *from, uint32_t from_level,
                  const struct kit_image *to, uint32_t to_level);

/* The size of a texel in a buffer. For uncompressed formats. */
uint32_t kit_texel_size_B(VkFormat format, VkImageAspectFlags aspect);
VkImageAspectFlags kit_format_aspects(VkFormat format);

/* Zero without a tile heap. */
VkDeviceSize kit_tile_heap_size_B(const struct kit *kit);
VkDeviceMemory kit_tile_memory(struct kit *kit, VkDeviceSize size_B);
/* What a resource with these parameters would take in the tile heap. */
VkTileMemoryRequirementsQCOM kit_buffer_tile_requirements(struct kit *kit,
                                                          const struct kit_buffer_params *params);
VkTileMemoryRequirementsQCOM kit_image_tile_requirements(struct kit *kit,
                                                         const struct kit_image_params *params);
