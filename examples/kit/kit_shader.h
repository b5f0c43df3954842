/* SPIR-V, as the headers generated from GLSL declare it. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct kit_shader {
    const uint32_t *code;
    size_t size_B;
};
