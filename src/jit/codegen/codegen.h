/* Makes the machine code of one variant of a program. */
#pragma once

#include "jit/codegen/program.h"
#include "jit/image/image.h"
#include "jit/llvm/module.h"

struct tp_variant_request {
    struct tp_jit *jit;
    const struct tp_program *program;
    const void *key;                       /* the stage's */
    const struct tp_image_key *image_keys; /* by site; NULL for code that suits any descriptors */
    struct tp_bytes *saved_module;         /* as in struct tp_builder */
};

struct tp_variant_code {
    struct tp_code code;
    size_t scratch_B;
};

typedef bool (*tp_generator)(const struct tp_variant_request *request,
                             struct tp_variant_code *result);

bool tp_generate_vertex(const struct tp_variant_request *request, struct tp_variant_code *result);
bool tp_generate_fragment(const struct tp_variant_request *request, struct tp_variant_code *result);
bool tp_generate_compute(const struct tp_variant_request *request, struct tp_variant_code *result);
