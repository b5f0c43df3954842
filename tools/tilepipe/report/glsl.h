/* The shader of a finding as GLSL, by SPIRV-Cross. */
#pragma once

#include "trace/reader.h"

struct listing {
    struct tp_bytes text; /* empty if the module cannot be decompiled */
    uint32_t marked_line; /* that holds the finding's instruction, from 1; or zero */
};

struct listing decompile(const struct finding *finding);
