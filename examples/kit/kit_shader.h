/* SPIR-V, as the headers generated from GLSL declare it. */
#ifndef KIT_SHADER_H
#define KIT_SHADER_H

#include <stddef.h>
#include <stdint.h>

struct kit_shader {
    const uint32_t *code;
    size_t size_B;
};

#endif
