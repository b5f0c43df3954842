/* Runs one shader over an input buffer. glsl/job.glsl is the shader's side of this. */
#pragma once

#include "test_values.h"

/* What an output word holds until the shader writes it. */
#define JOB_UNWRITTEN 0xdeadbeefu

struct job {
    const struct kit_shader *shader;
    struct kit_constants constants;
    /* A storage buffer, whose start is also a uniform buffer and the push constants. */
    const void *inputs;
    size_t input_count, output_count; /* in words */
    const struct kit_set *resources;  /* set 1 */
    /* Workgroups, or the pixels that a fragment shader covers. Zero means one. */
    uint32_t width, height, depth;
};

struct job_drawing {
    const uint32_t *outputs;
    const float (*pixels)[4]; /* zero before the draw */
};

/* Returns the outputs, which last as long as the kit. */
const uint32_t *job_dispatch(struct kit *kit, const struct job *job);
/* Runs a vertex shader over width * height points, and rasterises nothing. */
const uint32_t *job_shade_vertices(struct kit *kit, const struct job *job);
/* Runs an evaluation shader on one patch from `control`, and rasterises nothing. */
const uint32_t *job_evaluate_patch(struct kit *kit, const struct kit_shader *control,
                                   const struct job *job);
struct job_drawing job_draw(struct kit *kit, const struct job *job);
