/* The formats under test, and how each holds a picture's codes. */
#pragma once

#include "picture.h"

enum numeric {
    UNORM,
    SFLOAT,
    UINT,
    SINT
};

/* One aspect of a format. */
struct format {
    const char *name;
    VkFormat vk;
    VkImageAspectFlags aspect;
    enum numeric numeric;
    uint32_t channels, bits;
    float scale; /* a code is a shader's value times this */
    bool blue_first;
};

extern const struct format formats[];
extern const size_t format_count;

/* NULL if the format lacks the aspect. */
const struct format *format_find(VkFormat format, VkImageAspectFlags aspect);
/* With optimal tiling. */
VkFormatFeatureFlags2 format_features(const struct kit *kit, VkFormat format);

/* Tightly packed texels, as transfer commands take and give them. */
void *format_encode(struct kit *kit, const struct format *format, const struct picture *picture);
void format_decode(const struct format *format, const void *texels, struct picture *picture);
