/* Finds where a module uses tile shading. It runs before validation, so that a module which is
 * then refused is still explained. */
#include "jit/module_facts.h"
#include "jit/spirv/words.h"

#include <stdlib.h>

enum {
    MAX_ID_BOUND = 1 << 22
};

struct id {
    const uint32_t *type; /* its definition; for an array or a pointer, that of the element */
    uint32_t set, binding;
    bool is_on_tile; /* a tile attachment variable, or a value that comes from one */
};

struct inspector {
    const struct tp_shader_source *source;
    struct tp_module_facts facts;
    struct id *ids;
    uint32_t id_bound, entry_point, entry_point_count;
};

/* Id 0 takes what is written to invalid ones. */
static struct id *id_at(const struct inspector *n, const uint32_t *w, uint32_t index)
{
    uint32_t id = tp_spv_word(w, index);
    return &n->ids[id < n->id_bound ? id : 0];
}

static void note(struct inspector *n, enum tp_tile_use use, const uint32_t *w)
{
    if (!n->facts.uses[use])
        n->facts.uses[use] = (uint32_t)(w - n->source->words);
}

static void inspect_entry_point(struct inspector *n, const uint32_t *w)
{
    /* The first six execution models are in the order of Vulkan's stage bits. */
    uint32_t model = tp_spv_word(w, 1);
    n->entry_point_count++;
    if (model <= SpvExecutionModelGLCompute && 1u << model == n->source->stage &&
        strcmp(tp_spv_string(w, 3), n->source->entry_point) == 0)
        n->entry_point = tp_spv_word(w, 2);
}

static void inspect_mode(struct inspector *n, const uint32_t *w)
{
    uint32_t mode = tp_spv_word(w, 1) == n->entry_point ? tp_spv_word(w, 2) : 0;
    if (mode == SpvExecutionModeLocalSize || mode == SpvExecutionModeLocalSizeId) {
        note(n, TP_USE_LOCAL_SIZE, w);
    } else if (mode == TP_SPV_MODE_NON_COHERENT_TILE_READ) {
        note(n, TP_USE_NON_COHERENT_READS, w);
    } else if (mode == TP_SPV_MODE_TILE_SHADING_RATE) {
        note(n, TP_USE_RATE, w);
        for (uint32_t i = 0; i < 3; i++)
            n->facts.rate[i] = tp_spv_word(w, 3 + i);
    }
}

static void inspect_decoration(struct inspector *n, const uint32_t *w)
{
    uint32_t decoration = tp_spv_word(w, 2), value = tp_spv_word(w, 3);
    if (decoration == SpvDecorationDescriptorSet)
        id_at(n, w, 1)->set = value;
    else if (decoration == SpvDecorationBinding)
        id_at(n, w, 1)->binding = value;
    else if (decoration == SpvDecorationBuiltIn && value >= TP_SPV_BUILTIN_TILE_OFFSET &&
             value <= TP_SPV_BUILTIN_TILE_APRON_SIZE)
        note(n, TP_USE_OFFSET_BUILTIN + value - TP_SPV_BUILTIN_TILE_OFFSET, w);
}

static bool suits_descriptor(const struct inspector *n, const struct id *variable, bool is_sampled)
{
    if (variable->set >= TP_MAX_SETS)
        return true;
    const struct tp_set_layout *set = &n->source->sets[variable->set];
    for (uint32_t i = 0; i < set->binding_count; i++) {
        VkDescriptorType type = set->bindings[i].type;
        if (set->bindings[i].binding == variable->binding)
            return is_sampled != (type == VK_DESCRIPTOR_TYPE_STORAGE_IMAGE ||
                                  type == VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT);
    }
    return true;
}

static void inspect_tile_variable(struct inspector *n, const uint32_t *w)
{
    const uint32_t *type = id_at(n, w, 1)->type;
    struct id *variable = id_at(n, w, 2);
    note(n, TP_USE_VARIABLE, w);
    if (type && tp_spv_opcode(type) == SpvOpTypeStruct)
        note(n, TP_USE_BUFFER_VARIABLE, w);
    if (!type || tp_spv_opcode(type) != SpvOpTypeImage)
        return;

    variable->is_on_tile = true;
    if (tp_spv_word(type, 3) != SpvDim2D && tp_spv_word(type, 3) != SpvDimSubpassData)
        note(n, TP_USE_OTHER_THAN_2D, w);
    if (!suits_descriptor(n, variable, tp_spv_word(type, 7) == 1))
        note(n, TP_USE_OTHER_DESCRIPTOR_TYPE, w);
}

static void inspect_image_use(struct inspector *n, const uint32_t *w)
{
    uint32_t opcode = tp_spv_opcode(w);
    if (opcode == SpvOpLoad || opcode == SpvOpAccessChain || opcode == SpvOpCopyObject ||
        opcode == SpvOpSampledImage || opcode == SpvOpImage)
        id_at(n, w, 2)->is_on_tile = true;
    else if (opcode >= SpvOpImageQueryFormat && opcode <= SpvOpImageQuerySamples)
        note(n, TP_USE_QUERY, w);
    else if (opcode == SpvOpImageTexelPointer)
        note(n, TP_USE_TEXEL_POINTER, w);
    else if (opcode >= TP_SPV_OP_SAMPLE_WEIGHTED && opcode <= TP_SPV_OP_BLOCK_MATCH_SAD)
        note(n, TP_USE_IMAGE_PROCESSING, w);
}

static void inspect(struct inspector *n, const uint32_t *w)
{
    switch (tp_spv_opcode(w)) {
    case SpvOpCapability:
        if (tp_spv_word(w, 1) == TP_SPV_CAPABILITY_TILE_SHADING)
            note(n, TP_USE_CAPABILITY, w);
        break;
    case SpvOpEntryPoint:
        inspect_entry_point(n, w);
        break;
    case SpvOpExecutionMode:
    case SpvOpExecutionModeId:
        inspect_mode(n, w);
        break;
    case SpvOpDecorate:
        inspect_decoration(n, w);
        break;
    case SpvOpTypeImage:
    case SpvOpTypeStruct:
        id_at(n, w, 1)->type = w;
        break;
    case SpvOpTypeSampledImage:
    case SpvOpTypeArray:
    case SpvOpTypeRuntimeArray:
        id_at(n, w, 1)->type = id_at(n, w, 2)->type;
        break;
    case SpvOpTypePointer:
        id_at(n, w, 1)->type = id_at(n, w, 3)->type;
        break;
    case SpvOpVariable:
        if (tp_spv_word(w, 3) == TP_SPV_STORAGE_TILE_ATTACHMENT)
            inspect_tile_variable(n, w);
        break;
    default:
        if (id_at(n, w, 3)->is_on_tile)
            inspect_image_use(n, w);
        break;
    }
}

struct tp_module_facts tp_module_inspect(const struct tp_shader_source *source)
{
    struct inspector n = {
        source, {source->words, source->word_count, .stage = source->stage}, .ids = NULL};
    if (source->word_count < TP_SPV_HEADER_WORDS || source->words[0] != SpvMagicNumber)
        return n.facts;
    n.id_bound = TP_CLAMP(source->words[3], 1u, (uint32_t)MAX_ID_BOUND);
    n.ids = calloc(n.id_bound, sizeof(*n.ids));
    if (!n.ids)
        return n.facts;
    TP_SPV_FOR_EACH (w, source)
        inspect(&n, w);
    free(n.ids);

    n.facts.lacks_capability = !n.facts.uses[TP_USE_CAPABILITY];
    for (uint32_t use = 0; use < TP_USE_COUNT && n.entry_point_count > 1; use++) {
        if (use == TP_USE_CAPABILITY || use > TP_USE_NON_COHERENT_READS)
            n.facts.uses[use] = 0;
    }
    return n.facts;
}
