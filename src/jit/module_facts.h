/* What the checker needs to know of a SPIR-V module. A place in it is the index of an instruction's
 * first word, and zero is none. */
#pragma once

#include "jit/shader.h"

/* Where an entry point uses SPV_QCOM_tile_shading, rightly or not. In a module with several entry
 * points, wrong declarations and instructions count for all of them. The rest counts only for those
 * that list such a variable or have such a mode. */
enum tp_tile_use {
    TP_USE_CAPABILITY,
    TP_USE_RATE,
    TP_USE_LOCAL_SIZE,
    TP_USE_NON_COHERENT_READS,
    TP_USE_OFFSET_BUILTIN,
    TP_USE_DIMENSION_BUILTIN,
    TP_USE_APRON_BUILTIN,
    /* These two are each followed by the same for the other two built-ins. */
    TP_USE_BUILTIN_THAT_IS_NO_INPUT,
    TP_USE_BUILTIN_OF_OTHER_TYPE = TP_USE_BUILTIN_THAT_IS_NO_INPUT + 3,
    TP_USE_WORKGROUP_SIZE = TP_USE_BUILTIN_OF_OTHER_TYPE + 3, /* the built-in */
    TP_USE_WORKGROUP_SIZE_THAT_IS_NO_INPUT,
    TP_USE_VARIABLE, /* this and the rest are about TileAttachmentQCOM variables */
    TP_USE_BUFFER_VARIABLE,
    TP_USE_OTHER_THAN_2D,
    TP_USE_NEITHER_SAMPLED_NOR_STORAGE,
    TP_USE_WITHOUT_BINDING,
    TP_USE_WITH_COMPONENT,
    TP_USE_OTHER_DESCRIPTOR_TYPE,
    TP_USE_QUERY,
    TP_USE_TEXEL_POINTER,
    TP_USE_IMAGE_PROCESSING,
    TP_USE_COUNT,
};

struct tp_module_facts {
    const uint32_t *words;
    size_t word_count;
    VkShaderStageFlagBits stage;
    uint32_t uses[TP_USE_COUNT];
    uint32_t entry_point; /* a place */
    uint32_t rate[3];
    bool lacks_capability; /* in the whole module */
};

/* For any words, valid or not. The result points to the source's. */
struct tp_module_facts tp_module_inspect(const struct tp_shader_source *source);

/* The texts point into the module, or are constants. */
struct tp_source_place {
    const char *instruction;
    const char *file; /* NULL without debug information */
    uint32_t line;
    char text[160]; /* of that line; empty unless the module holds its source */
};

struct tp_source_place tp_module_locate(const struct tp_module_facts *module, uint32_t word);
