#include "jit/spirv/normalise.h"

#include "jit/spirv/words.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum {
    SPIRV_1_3 = 0x10300,
    /* Where the tile built-ins are moved to: far above any real input. */
    SPARE_LOCATION = 4000,
};

enum id_fact {
    IS_OPAQUE = 1 << 0, /* an image or sampler type, or an array of them */
    IS_NON_SEMANTIC = 1 << 1,
    HAS_LOCAL_SIZE = 1 << 2,
    IS_VARIABLE = 1 << 3,
};

struct normaliser {
    const uint32_t *words;
    size_t word_count;
    uint8_t *facts; /* by id */
    uint32_t id_bound;
    SpvStorageClass buffer_class;
};

static bool has(const struct normaliser *n, uint32_t id, enum id_fact fact)
{
    return id < n->id_bound && n->facts[id] & fact;
}

static void note(struct normaliser *n, uint32_t id, enum id_fact fact)
{
    if (id < n->id_bound)
        n->facts[id] |= fact;
}

static bool string_starts(const uint32_t *instruction, uint32_t index, const char *prefix)
{
    size_t length = strlen(prefix);
    return index * sizeof(uint32_t) + length <= tp_spv_length(instruction) * sizeof(uint32_t) &&
           memcmp(instruction + index, prefix, length) == 0;
}

static void gather_facts(struct normaliser *n, const uint32_t *w)
{
    switch (tp_spv_opcode(w)) {
    case SpvOpExtInstImport:
        if (string_starts(w, 2, "NonSemantic."))
            note(n, tp_spv_word(w, 1), IS_NON_SEMANTIC);
        break;
    case SpvOpExecutionMode:
    case SpvOpExecutionModeId:
        if (tp_spv_word(w, 2) == SpvExecutionModeLocalSize ||
            tp_spv_word(w, 2) == SpvExecutionModeLocalSizeId)
            note(n, tp_spv_word(w, 1), HAS_LOCAL_SIZE);
        break;
    case SpvOpDecorate:
        if (tp_spv_word(w, 2) == SpvDecorationBufferBlock)
            n->buffer_class = SpvStorageClassUniform;
        break;
    case SpvOpTypeImage:
    case SpvOpTypeSampler:
    case SpvOpTypeSampledImage:
        note(n, tp_spv_word(w, 1), IS_OPAQUE);
        break;
    case SpvOpTypeArray:
    case SpvOpTypeRuntimeArray:
        if (has(n, tp_spv_word(w, 2), IS_OPAQUE))
            note(n, tp_spv_word(w, 1), IS_OPAQUE);
        break;
    case SpvOpTypePointer:
        if (has(n, tp_spv_word(w, 3), IS_OPAQUE))
            note(n, tp_spv_word(w, 1), IS_OPAQUE);
        break;
    case SpvOpVariable:
        note(n, tp_spv_word(w, 2), IS_VARIABLE);
        break;
    default:
        break;
    }
}

static bool is_dropped(const struct normaliser *n, const uint32_t *w)
{
    switch (tp_spv_opcode(w)) {
    case SpvOpSource: /* names languages that the validator may not know */
    case SpvOpSourceContinued:
        return true;
    case SpvOpCapability:
        return tp_spv_word(w, 1) == TP_SPV_CAPABILITY_TILE_SHADING ||
               (tp_spv_word(w, 1) >= TP_SPV_CAPABILITY_SAMPLE_WEIGHTED &&
                tp_spv_word(w, 1) <= TP_SPV_CAPABILITY_BLOCK_MATCH);
    case SpvOpExtension:
        return string_starts(w, 1, "SPV_QCOM_");
    case SpvOpExecutionMode:
        return tp_spv_word(w, 2) == TP_SPV_MODE_NON_COHERENT_TILE_READ ||
               (tp_spv_word(w, 2) == TP_SPV_MODE_TILE_SHADING_RATE && tp_spv_length(w) == 6 &&
                has(n, tp_spv_word(w, 1), HAS_LOCAL_SIZE));
    case SpvOpDecorate:
        return tp_spv_word(w, 2) == TP_SPV_DECORATION_WEIGHT_TEXTURE ||
               tp_spv_word(w, 2) == TP_SPV_DECORATION_BLOCK_MATCH_TEXTURE;
    case SpvOpExtInst:
    case TP_SPV_OP_EXT_INST_WITH_FORWARD_REFS:
        return has(n, tp_spv_word(w, 3), IS_NON_SEMANTIC);
    default:
        return false;
    }
}

static void rewrite_storage_class(const struct normaliser *n, uint32_t *w, uint32_t index)
{
    /* Rule Q5: on a buffer, the qualifier means nothing. */
    if (tp_spv_word(w, index) == TP_SPV_STORAGE_TILE_ATTACHMENT)
        w[index] = has(n, w[1], IS_OPAQUE) ? SpvStorageClassUniformConstant : n->buffer_class;
}

static void rewrite_builtin(const struct normaliser *n, uint32_t *w)
{
    uint32_t builtin = tp_spv_word(w, 3);
    bool is_tile =
        builtin >= TP_SPV_BUILTIN_TILE_OFFSET && builtin <= TP_SPV_BUILTIN_TILE_APRON_SIZE;
    /* Rule P8: a shader with a tile shading rate learns its size from a variable. */
    bool is_size = builtin == SpvBuiltInWorkgroupSize && has(n, w[1], IS_VARIABLE);
    if (is_tile || is_size) {
        w[2] = SpvDecorationLocation;
        w[3] = SPARE_LOCATION + (is_tile ? 1 + builtin - TP_SPV_BUILTIN_TILE_OFFSET : 0);
    }
}

static void rewrite(const struct normaliser *n, uint32_t *w)
{
    uint32_t opcode = tp_spv_opcode(w);
    bool is_block_match =
        opcode == TP_SPV_OP_BLOCK_MATCH_SSD || opcode == TP_SPV_OP_BLOCK_MATCH_SAD;
    bool is_filter = opcode == TP_SPV_OP_SAMPLE_WEIGHTED || opcode == TP_SPV_OP_BOX_FILTER;

    if (opcode == SpvOpExecutionMode && tp_spv_word(w, 2) == TP_SPV_MODE_TILE_SHADING_RATE)
        w[2] = SpvExecutionModeLocalSize;
    else if (opcode == SpvOpTypePointer)
        rewrite_storage_class(n, w, 2);
    else if (opcode == SpvOpVariable)
        rewrite_storage_class(n, w, 3);
    else if (opcode == SpvOpDecorate && tp_spv_word(w, 2) == SpvDecorationBuiltIn)
        rewrite_builtin(n, w);
    else if ((is_filter && tp_spv_length(w) == 6) || (is_block_match && tp_spv_length(w) == 8))
        w[0] = 3u << SpvWordCountShift | SpvOpUndef; /* the translator checks the operands */
}

/* Returns the copy's length, which is never more than the module's. */
static size_t normalise(struct normaliser *n, uint32_t *copy)
{
    TP_SPV_FOR_EACH (w, n)
        gather_facts(n, w);

    size_t taken = TP_SPV_HEADER_WORDS, length = taken;
    memcpy(copy, n->words, length * sizeof(uint32_t));
    TP_SPV_FOR_EACH (w, n) {
        taken += tp_spv_length(w);
        if (is_dropped(n, w))
            continue;
        memcpy(copy + length, w, tp_spv_length(w) * sizeof(uint32_t));
        rewrite(n, copy + length);
        length += tp_spv_length(copy + length);
    }
    /* A broken tail is the validator's to describe. */
    memcpy(copy + length, n->words + taken, (n->word_count - taken) * sizeof(uint32_t));
    return length + n->word_count - taken;
}

VkResult tp_spirv_normalise(const uint32_t *words, size_t word_count, uint32_t **copy,
                            size_t *copy_count, struct tp_message *error)
{
    if (word_count < TP_SPV_HEADER_WORDS || words[0] != SpvMagicNumber) {
        tp_message_set(error, "invalid SPIR-V: the module does not start with a header and its "
                              "magic number in the host's byte order");
        return VK_ERROR_UNKNOWN;
    }
    if (words[3] > TP_SPV_MAX_ID_BOUND) {
        tp_message_set(error, "invalid SPIR-V: the id bound is above %d", TP_SPV_MAX_ID_BOUND);
        return VK_ERROR_UNKNOWN;
    }

    struct normaliser n = {
        .words = words,
        .word_count = word_count,
        .facts = calloc(words[3] + 1, 1),
        .id_bound = words[3],
        .buffer_class =
            words[1] < SPIRV_1_3 ? SpvStorageClassUniform : SpvStorageClassStorageBuffer,
    };
    *copy = n.facts ? malloc(word_count * sizeof(uint32_t)) : NULL;
    if (*copy)
        *copy_count = normalise(&n, *copy);
    else
        tp_message_set(error, "out of memory");
    free(n.facts);
    return *copy ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}
