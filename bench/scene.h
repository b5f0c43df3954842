/* A benchmark scene. To add one, write scenes/NAME.c and list it in scenes.c and meson.build. */
#ifndef BENCH_SCENE_H
#define BENCH_SCENE_H

#include "kit.h"

enum {
    BENCH_WIDTH = 1920,
    BENCH_HEIGHT = 1080
};

/* What the drivers must agree on: an R8G8B8A8 image, or a mapped buffer. */
struct bench_output {
    const struct kit_image *image;
    const struct kit_buffer *buffer;
};

struct bench_scene {
    const char *name;
    const char *summary;
    /* Makes what the scene needs and records one frame, which gives the same output every time. */
    struct bench_output (*record)(struct kit *kit, VkCommandBuffer cmd);
    /* This share of the pixels may differ by more than `tolerance` out of 255. */
    uint32_t tolerance;
    double outlier_share;
};

/* Ended by NULL. */
extern const struct bench_scene *const bench_scenes[];

/* An image of the benchmark's size, as an attachment that is cleared to zero and stored. */
struct kit_attachment bench_attachment(struct kit *kit, VkFormat format);

#endif
