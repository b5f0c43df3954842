/* A flooded cistern full of paper lanterns. Nothing here knows of tiles. */
#pragma once

#include "shapes.h"

/* Where nothing is drawn, the G-buffer holds this distance: far enough to be all mist. */
#define SCENE_BACKGROUND_DISTANCE 1000.0f

struct scene {
    /* The camera, the lights and the materials: set 0 of every shader. */
    const struct kit_set *set;
    const struct kit_buffer *camera;
    const struct kit_pipeline *pipeline;
    struct scene_part {
        struct mesh mesh;
        const struct kit_buffer *instances;
        uint32_t instance_count;
    } parts[SHAPE_COUNT];
};

/* The pass has the G-buffer's three colour attachments, and depth that is cleared to zero. */
struct scene scene_create(struct kit *kit, const struct kit_rendering *pass);
/* Turns the camera from where it first looks, by roughly that many radians. */
void scene_turn_camera(const struct scene *scene, float turn);
void scene_draw(VkCommandBuffer cmd, const struct scene *scene);
