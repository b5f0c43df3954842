/* Finds where a module uses tile shading. It runs before validation, so that a module which is
 * then refused is still explained. */
#include "jit/module_facts.h"
#include "jit/spirv/words.h"

#include <stdlib.h>

struct id {
    const uint32_t *type;    /* its definition; for an array or a pointer, that of the element */
    const uint32_t *builtin; /* the decoration */
    uint32_t set, binding;
    bool has_set, has_binding, has_component;
    bool is_listed;  /* in the entry point's interface */
    bool is_array;   /* or a pointer to one */
    bool is_on_tile; /* a tile attachment variable, or a value that comes from one */
};

struct inspector {
    const struct tp_shader_source *source;
    struct tp_module_facts facts;
    struct id *ids;
    uint32_t id_bound, entry_point, entry_point_count;
    bool lists_tile_variable;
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
    n->entry_point_count++;
    if (!tp_spv_is_entry_point(w, n->source->stage, n->source->entry_point))
        return;
    n->entry_point = tp_spv_word(w, 2);
    n->facts.entry_point = (uint32_t)(w - n->source->words);
    for (size_t i = 4 + strlen(n->source->entry_point) / 4; i < tp_spv_length(w); i++)
        id_at(n, w, (uint32_t)i)->is_listed = true;
}

/* An entry point lists its inputs, and from SPIR-V 1.4 on all its global variables. */
static bool is_own(const struct inspector *n, const struct id *variable)
{
    return variable->is_listed || n->entry_point_count == 1;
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
    struct id *target = id_at(n, w, 1);
    if (decoration == SpvDecorationDescriptorSet) {
        target->set = value;
        target->has_set = true;
    } else if (decoration == SpvDecorationBinding) {
        target->binding = value;
        target->has_binding = true;
    } else if (decoration == SpvDecorationComponent) {
        target->has_component = true;
    } else if (decoration == SpvDecorationBuiltIn) {
        target->builtin = w;
    }
}

static bool is_integer_vector(const struct inspector *n, const struct id *pointer,
                              uint32_t most_components)
{
    const uint32_t *type = pointer->type;
    if (!type || pointer->is_array || tp_spv_opcode(type) != SpvOpTypeVector)
        return false;
    const uint32_t *component = id_at(n, type, 2)->type;
    return component && tp_spv_opcode(component) == SpvOpTypeInt &&
           tp_spv_word(component, 2) == 32 && tp_spv_word(type, 3) <= most_components;
}

/* `w` declares a variable or a constant. */
static void inspect_builtin(struct inspector *n, const uint32_t *w)
{
    const struct id *object = id_at(n, w, 2);
    uint32_t builtin = tp_spv_word(object->builtin, 3);
    bool is_input = tp_spv_opcode(w) == SpvOpVariable && tp_spv_word(w, 3) == SpvStorageClassInput;
    if (builtin == SpvBuiltInWorkgroupSize)
        note(n, TP_USE_WORKGROUP_SIZE, w);
    if (builtin == SpvBuiltInWorkgroupSize && !is_input && is_own(n, object))
        note(n, TP_USE_WORKGROUP_SIZE_THAT_IS_NO_INPUT, w);
    if (builtin < TP_SPV_BUILTIN_TILE_OFFSET || builtin > TP_SPV_BUILTIN_TILE_APRON_SIZE)
        return;

    uint32_t which = builtin - TP_SPV_BUILTIN_TILE_OFFSET;
    n->lists_tile_variable |= object->is_listed;
    if (is_own(n, object))
        note(n, TP_USE_OFFSET_BUILTIN + which, object->builtin);
    if (!is_input)
        note(n, TP_USE_BUILTIN_THAT_IS_NO_INPUT + which, w);
    /* Rule P7 */
    if (!is_integer_vector(n, id_at(n, w, 1), builtin == TP_SPV_BUILTIN_TILE_DIMENSION ? 3 : 2))
        note(n, TP_USE_BUILTIN_OF_OTHER_TYPE + which, w);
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
    n->lists_tile_variable |= variable->is_listed;
    if (!variable->has_set || !variable->has_binding)
        note(n, TP_USE_WITHOUT_BINDING, w);
    if (variable->has_component)
        note(n, TP_USE_WITH_COMPONENT, w);
    if (type && tp_spv_opcode(type) == SpvOpTypeStruct)
        note(n, TP_USE_BUFFER_VARIABLE, w);
    if (!type || tp_spv_opcode(type) != SpvOpTypeImage)
        return;

    variable->is_on_tile = true;
    if (tp_spv_word(type, 3) != SpvDim2D && tp_spv_word(type, 3) != SpvDimSubpassData)
        note(n, TP_USE_OTHER_THAN_2D, w);
    uint32_t sampled = tp_spv_word(type, 7);
    if (sampled != 1 && sampled != 2)
        note(n, TP_USE_NEITHER_SAMPLED_NOR_STORAGE, w);
    else if (is_own(n, variable) && variable->has_set && variable->has_binding &&
             !suits_descriptor(n, variable, sampled == 1))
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
    case SpvOpTypeInt:
    case SpvOpTypeVector:
    case SpvOpTypeImage:
    case SpvOpTypeStruct:
        id_at(n, w, 1)->type = w;
        break;
    case SpvOpTypeSampledImage:
    case SpvOpTypeArray:
    case SpvOpTypeRuntimeArray:
        id_at(n, w, 1)->type = id_at(n, w, 2)->type;
        id_at(n, w, 1)->is_array = tp_spv_opcode(w) != SpvOpTypeSampledImage;
        break;
    case SpvOpTypePointer:
        id_at(n, w, 1)->type = id_at(n, w, 3)->type;
        id_at(n, w, 1)->is_array = id_at(n, w, 3)->is_array;
        break;
    case SpvOpConstantComposite:
    case SpvOpSpecConstantComposite:
        if (id_at(n, w, 2)->builtin)
            inspect_builtin(n, w);
        break;
    case SpvOpVariable:
        if (id_at(n, w, 2)->builtin)
            inspect_builtin(n, w);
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
    n.id_bound = TP_CLAMP(source->words[3], 1u, (uint32_t)TP_SPV_MAX_ID_BOUND);
    n.ids = calloc(n.id_bound, sizeof(*n.ids));
    if (!n.ids)
        return n.facts;
    TP_SPV_FOR_EACH (w, source)
        inspect(&n, w);
    free(n.ids);

    n.facts.lacks_capability = !n.facts.uses[TP_USE_CAPABILITY];
    bool has_tile_mode = n.facts.uses[TP_USE_RATE] || n.facts.uses[TP_USE_NON_COHERENT_READS];
    if (n.entry_point_count > 1 && !n.lists_tile_variable && !has_tile_mode)
        n.facts.uses[TP_USE_CAPABILITY] = 0;
    return n.facts;
}
