/* The front end: SPIR-V in, IR out. */
#pragma once

#include "jit/ir/ir.h"
#include "jit/stages.h"

/* What a module declares that only code generation needs. */
struct tp_entry_modes {
    uint32_t shared_B;
    bool zeroes_shared;
    bool uses_subgroups;
    bool early_fragment_tests;
    bool per_sample;
};

/* For any words that the normaliser accepts. */
VkResult tp_spirv_check_limits(const uint32_t *words, size_t word_count, struct tp_message *error);

/* Checks the limits, and asks SPIRV-Tools. A fault that is forgiven sets `error` but succeeds. */
VkResult tp_spirv_validate(const uint32_t *words, size_t word_count, struct tp_message *error);

/* Appends the entry point of a validated module to an empty program, with every call inlined. */
void tp_spirv_translate(struct tp_ir_program *p, const struct tp_shader_source *source,
                        struct tp_entry_modes *modes, struct tp_shader_info *info);
