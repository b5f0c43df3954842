/* What ids stand for. */
#include "jit/spirv/translator.h"

#include <string.h>

enum {
    MAX_PARTS = 1 << 20
};

bool tp_spv_decoration(const struct tp_spv_translator *t, uint32_t id, uint32_t member,
                       SpvDecoration decoration, uint32_t *operand)
{
    for (const struct tp_spv_decoration *d = t->ids[id].decorations; d; d = d->next) {
        if (d->member != member || d->words[0] != (uint32_t)decoration)
            continue;
        if (operand)
            *operand = d->words[1];
        return true;
    }
    return false;
}

bool tp_spv_has_decoration(const struct tp_spv_translator *t, uint32_t id, SpvDecoration decoration)
{
    return tp_spv_decoration(t, id, TP_SPV_NO_MEMBER, decoration, NULL);
}

const struct tp_spv_type *tp_spv_type(struct tp_spv_translator *t, uint32_t id)
{
    if (id >= t->id_bound || !t->ids[id].type)
        tp_ir_fail(t->p, "%%%u is not a type that tilepipe supports", id);
    return t->ids[id].type;
}

const struct tp_spv_value *tp_spv_value(struct tp_spv_translator *t, uint32_t id)
{
    const struct tp_spv_id *entry = id < t->id_bound ? &t->ids[id] : NULL;
    if (entry && entry->value)
        return entry->value;
    if (!entry || !entry->definition || tp_spv_opcode(entry->definition) != SpvOpVariable)
        tp_ir_fail(t->p, "%%%u is not a value", id);
    return tp_spv_global_pointer(t, entry->definition);
}

tp_ir_ref tp_spv_part(struct tp_spv_translator *t, uint32_t id, uint32_t part)
{
    const struct tp_spv_value *value = tp_spv_value(t, id);
    if (value->type->part_count == 1)
        return value->parts[0];
    if (part >= value->type->part_count)
        tp_ir_fail(t->p, "%%%u has too few components", id);
    return value->parts[part];
}

tp_ir_ref tp_spv_scalar(struct tp_spv_translator *t, uint32_t id)
{
    return tp_spv_part(t, id, 0);
}

uint32_t tp_spv_constant(struct tp_spv_translator *t, uint32_t id)
{
    tp_ir_ref value = tp_spv_scalar(t, id);
    if (value->op != TP_IR_CONST)
        tp_ir_fail(t->p, "%%%u is not an integer constant", id);
    return (uint32_t)TP_MIN(value->bits, UINT32_MAX);
}

struct tp_spv_value *tp_spv_new_value(struct tp_spv_translator *t, const struct tp_spv_type *type)
{
    if (type->part_count > MAX_PARTS)
        tp_ir_fail(t->p, "a value of type %%%u has over %d scalars", type->id, MAX_PARTS);
    /* An instruction with a scalar result sets the first part, whatever type it is given. */
    struct tp_spv_value *value =
        tp_ir_alloc(t->p, 1, sizeof(*value) + TP_MAX(type->part_count, 1u) * sizeof(tp_ir_ref));
    value->type = type;
    return value;
}

struct tp_spv_value *tp_spv_result(struct tp_spv_translator *t, const uint32_t *w)
{
    return t->ids[w[2]].value = tp_spv_new_value(t, tp_spv_type(t, w[1]));
}

void tp_spv_zero(struct tp_spv_translator *t, struct tp_spv_value *value)
{
    for (uint32_t i = 0; i < value->type->part_count; i++)
        value->parts[i] = tp_ir_const(t->p, tp_spv_part_type(value->type, i), 0);
}

struct tp_spv_value *tp_spv_copy(struct tp_spv_translator *t, const struct tp_spv_type *type,
                                 const struct tp_spv_value *source)
{
    if (type->part_count > source->type->part_count)
        tp_ir_fail(t->p, "a value of type %%%u cannot be made of type %%%u", type->id,
                   source->type->id);
    struct tp_spv_value *value = tp_spv_new_value(t, type);
    value->place = source->place;
    memcpy((void *)value->parts, (const void *)source->parts, type->part_count * sizeof(tp_ir_ref));
    return value;
}

void tp_spv_read_variable(struct tp_spv_translator *t, struct tp_ir_variable *variable,
                          tp_ir_ref first, struct tp_spv_value *value)
{
    for (uint32_t i = 0; i < value->type->part_count; i++)
        value->parts[i] = tp_ir_load_local(t->p, variable, tp_ir_op2n(t->p, TP_IR_IADD, first, i),
                                           tp_spv_part_type(value->type, i));
}

void tp_spv_write_variable(struct tp_spv_translator *t, struct tp_ir_variable *variable,
                           tp_ir_ref first, const struct tp_spv_value *value)
{
    for (uint32_t i = 0; i < value->type->part_count; i++)
        tp_ir_store_local(t->p, variable, tp_ir_op2n(t->p, TP_IR_IADD, first, i), value->parts[i]);
}
