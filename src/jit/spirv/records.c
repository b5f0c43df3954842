/* Inputs and outputs that are arrays of vertices, or belong to a patch. They stay in memory, as
 * records, and are reached through a copy of their type that is laid out like a record. */
#include "jit/spirv/translator.h"

enum {
    SLOT_B = 16
};

struct placement {
    const struct tp_spv_type *type;
    uint32_t offset_B;
};

/* Zero for a built-in that is not kept in records. */
static uint32_t builtin_slot(uint32_t builtin)
{
    switch (builtin) {
    case SpvBuiltInPosition:
        return TP_SLOT_POSITION;
    case SpvBuiltInPointSize:
        return TP_SLOT_POINT_SIZE;
    case SpvBuiltInClipDistance:
        return TP_SLOT_CLIP_DISTANCE;
    case SpvBuiltInCullDistance:
        return TP_SLOT_CULL_DISTANCE;
    case SpvBuiltInTessLevelOuter:
        return TP_SLOT_OUTER_LEVELS;
    case SpvBuiltInTessLevelInner:
        return TP_SLOT_INNER_LEVELS;
    default:
        return 0;
    }
}

static struct tp_spv_type *as_array(struct tp_spv_translator *t, const struct tp_spv_type *type,
                                    const struct tp_spv_type *element, uint32_t stride_B)
{
    struct tp_spv_type *array = tp_ir_alloc(t->p, 1, sizeof(*array));
    *array = *type;
    array->kind = SpvOpTypeArray;
    array->element = element;
    array->array_stride_B = stride_B;
    return array;
}

static struct placement place_decorated(struct tp_spv_translator *t, const struct tp_spv_type *type,
                                        uint32_t id, uint32_t member, uint32_t *location);

static struct placement place(struct tp_spv_translator *t, const struct tp_spv_type *type,
                              uint32_t *location)
{
    uint32_t first = *location;
    if (type->kind == SpvOpTypeArray || type->kind == SpvOpTypeMatrix) {
        struct placement element = place(t, type->element, location);
        uint32_t stride = *location - first;
        *location = first + stride * type->length;
        return (struct placement){as_array(t, type, element.type, stride * SLOT_B),
                                  element.offset_B};
    }
    if (type->kind != SpvOpTypeStruct) {
        *location += (uint32_t)tp_div_round_up(type->natural_size_B, SLOT_B);
        return (struct placement){type, first * SLOT_B};
    }

    struct tp_spv_type *copy = tp_ir_alloc(t->p, 1, sizeof(*copy));
    *copy = *type;
    copy->members = tp_ir_alloc(t->p, type->length, sizeof(*copy->members));
    for (uint32_t i = 0; i < type->length; i++) {
        struct placement member = place_decorated(t, type->members[i].type, type->id, i, location);
        copy->members[i] = (struct tp_spv_member){.type = member.type,
                                                  .first_part = type->members[i].first_part,
                                                  .offset_B = member.offset_B};
    }
    return (struct placement){copy, 0};
}

static struct placement place_decorated(struct tp_spv_translator *t, const struct tp_spv_type *type,
                                        uint32_t id, uint32_t member, uint32_t *location)
{
    uint32_t builtin;
    if (tp_spv_decoration(t, id, member, SpvDecorationBuiltIn, &builtin))
        return (struct placement){type, builtin_slot(builtin) * SLOT_B};

    uint32_t component = 0;
    tp_spv_decoration(t, id, member, SpvDecorationLocation, location);
    tp_spv_decoration(t, id, member, SpvDecorationComponent, &component);
    struct placement placement = place(t, type, location);
    placement.offset_B += component * sizeof(uint32_t);
    return placement;
}

static bool is_per_patch(struct tp_spv_translator *t, uint32_t id, const struct tp_spv_type *type,
                         uint32_t builtin)
{
    while (type->kind == SpvOpTypeArray)
        type = type->element;
    return builtin == SpvBuiltInTessLevelOuter || builtin == SpvBuiltInTessLevelInner ||
           tp_spv_has_decoration(t, id, SpvDecorationPatch) ||
           tp_spv_decoration(t, type->id, 0, SpvDecorationPatch, NULL);
}

bool tp_spv_place_in_records(struct tp_spv_translator *t, uint32_t id, struct tp_spv_value *pointer)
{
    struct tp_ir_program *p = t->p;
    VkShaderStageFlags stages = VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT;
    bool is_input = pointer->type->storage_class == SpvStorageClassInput;
    if (is_input)
        stages |= VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT | VK_SHADER_STAGE_GEOMETRY_BIT;
    uint32_t builtin = SpvBuiltInPosition;
    tp_spv_decoration(t, id, TP_SPV_NO_MEMBER, SpvDecorationBuiltIn, &builtin);
    if (!(t->source->stage & stages) || !builtin_slot(builtin))
        return false;

    const struct tp_spv_type *type = pointer->type->element;
    bool per_vertex = !is_per_patch(t, id, type, builtin) && type->kind == SpvOpTypeArray;
    uint32_t location = 0;
    struct placement placement =
        place_decorated(t, per_vertex ? type->element : type, id, TP_SPV_NO_MEMBER, &location);
    pointer->place.layout =
        per_vertex ? as_array(t, type, placement.type, sizeof(struct tp_record)) : placement.type;

    tp_ir_ref offset =
        tp_ir_u32(p, placement.offset_B + (per_vertex ? sizeof(struct tp_record) : 0));
    uint32_t record_count = TP_PATCH_RECORDS;
    if (t->source->stage == VK_SHADER_STAGE_GEOMETRY_BIT) { /* each lane has its own primitive */
        record_count = TP_VERTEX_BATCH * TP_PRIMITIVE_RECORDS;
        offset = tp_ir_op2(p, TP_IR_IADD, offset,
                           tp_ir_op2n(p, TP_IR_IMUL, tp_ir_system(p, TP_SYSTEM_JOB_INDEX, 0),
                                      TP_PRIMITIVE_RECORDS * sizeof(struct tp_record)));
    }
    pointer->parts[TP_POINTER_BASE] =
        tp_ir_system(p, is_input ? TP_SYSTEM_INPUT_RECORDS : TP_SYSTEM_OUTPUT_RECORDS, 0);
    pointer->parts[TP_POINTER_OFFSET] = offset;
    pointer->parts[TP_POINTER_SIZE] = tp_ir_u32(p, record_count * sizeof(struct tp_record));
    return true;
}
