/* A validated, specialised SPIR-V entry point. It is turned into machine code when a command
 * first runs it, once for each state that matters. Thread-safe. */
#pragma once

#include "jit/context.h"
#include "jit/jit.h"

struct tp_shader;
struct tp_store;

enum tp_binding_kind {
    TP_BINDING_NONE,
    TP_BINDING_IMAGE,          /* struct tp_image_descriptor: samplers and texel buffers too */
    TP_BINDING_BUFFER,         /* struct tp_buffer_descriptor */
    TP_BINDING_DYNAMIC_BUFFER, /* the same, in tp_bindings.dynamic_buffers */
    TP_BINDING_INLINE_BLOCK,   /* the data itself */
};

struct tp_binding_layout {
    uint32_t binding;
    enum tp_binding_kind kind;
    VkDescriptorType type; /* only the checker tells more than the kinds apart */
    uint32_t count;        /* array elements; bytes of an inline block */
    uint32_t offset_B; /* in the set's memory; for dynamic buffers, in the set's share of them */
    VkBool32 is_partially_bound; /* so its descriptors may name what no longer exists */
};

struct tp_set_layout {
    const struct tp_binding_layout *bindings;
    uint32_t binding_count;
};

/* Only the store is referenced after tp_shader_create returns. */
struct tp_shader_source {
    const uint32_t *words;
    size_t word_count;
    const char *entry_point;
    VkShaderStageFlagBits stage;
    const VkSpecializationInfo *specialization; /* optional */
    struct tp_set_layout sets[TP_MAX_SETS];
    struct tp_store *store; /* optional */
};

/* A module that is invalid, or needs what the device lacks, gives VK_ERROR_UNKNOWN and a message:
 * the validator's own, if that rejects it. A message with VK_SUCCESS is a warning. */
VkResult tp_shader_create(struct tp_jit *jit, const struct tp_shader_source *source,
                          struct tp_shader **shader, struct tp_message *error);

/* Adds an owner. A shader lasts until each of its owners has destroyed it. Both accept NULL. */
void tp_shader_retain(struct tp_shader *shader);
void tp_shader_destroy(struct tp_shader *shader);
