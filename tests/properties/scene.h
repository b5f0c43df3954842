/* A pass whose attachments, state and commands all follow from a seed. It is valid and free of
 * races, and nothing in it looks at the tile grid. */
#pragma once

#include "canvas.h"

enum {
    SCENE_COUNTER_COUNT = 8
};

struct scene {
    const struct canvas *canvas;
    /* Samples passed, then pipeline statistics. Zeros if the scene has no query. */
    uint64_t counters[SCENE_COUNTER_COUNT];
};

struct scene draw_random_scene(struct kit *kit, VkPipelineCache cache, uint32_t seed);
