/*
 * A twin is a function written in what C and GLSL have in common. The driver runs it across lanes,
 * the C compiler one invocation at a time, and the two must agree on its result and on all that it
 * passed to note(). Its arguments `a` and `b` differ between lanes, and `u` is uniform.
 */
#pragma once

#include "job.h"

typedef uint32_t uint;

struct twin {
    const char *name;
    uint (*function)(uint a, uint b, uint u);
    const struct kit_shader *shader;
    uint32_t selector; /* specialisation constant 0 */
};

/* In a shader this goes through memory, so it shows what a lane did after it should have left. */
void note(uint value);

void assert_twins_agree(struct kit *kit, const struct twin *twins, size_t count,
                        VkShaderStageFlagBits stage);
