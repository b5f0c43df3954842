/* A benchmark scene. To add one, write scenes/NAME.c and list it in scenes.c and meson.build. */
#pragma once

#include "kit.h"

enum {
    BENCH_WIDTH = 1920,
    BENCH_HEIGHT = 1080,
    BENCH_GROWTH = 10
};

/* What the drivers must agree on: an R8G8B8A8 image, or a mapped buffer. */
struct bench_output {
    const struct kit_image *image;
    const struct kit_buffer *buffer;
    /* For a scene whose work on the host is timed too: this records each frame anew. */
    void (*record_frame)(struct kit *kit, VkCommandBuffer cmd, void *data);
    void *data;
};

struct bench_scene {
    const char *name;
    const char *summary;
    /* Makes what the scene needs and records one frame, which gives the same output every time. */
    struct bench_output (*record)(struct kit *kit, VkCommandBuffer cmd);
    /* Optional: the same with BENCH_GROWTH times the triangles, the draws or the pixels. */
    struct bench_output (*record_grown)(struct kit *kit, VkCommandBuffer cmd);
    /* This share of the pixels may differ by more than `tolerance` out of 255. */
    uint32_t tolerance;
    double outlier_share;
    /* It measures something else than drawing, and is left out of the mean. */
    bool stands_apart;
};

/* Ended by NULL. */
extern const struct bench_scene *const bench_scenes[];

/* An image of the benchmark's size, as an attachment that is cleared to zero and stored. */
struct kit_attachment bench_attachment(struct kit *kit, VkFormat format);

/* The same for depth, which is cleared to 1 and not stored. */
struct kit_attachment bench_depth(struct kit *kit, VkSampleCountFlagBits samples);

/* A square of smooth colours with all its levels, and a trilinear sampler. Being smooth, it
 * depends little on how a driver estimates the level of detail. */
struct kit_binding bench_texture(struct kit *kit, VkFormat format);

/* A field of lit spheres. Each draw may take any range of them, as instances. */
enum {
    BENCH_SPHERE_INDICES = 6 * 16 * 8,
    BENCH_SPHERE_COUNT = 240
};
void bench_bind_spheres(struct kit *kit, VkCommandBuffer cmd);
