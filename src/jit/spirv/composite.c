/* Instructions that only rearrange parts. */
#include "jit/spirv/translator.h"

#include <string.h>

static void place(struct tp_spv_translator *t, struct tp_spv_value *into, uint32_t first,
                  const struct tp_spv_value *value)
{
    if (first + value->type->part_count > into->type->part_count)
        tp_ir_fail(t->p, "a composite of type %%%u is given too many scalars", into->type->id);
    memcpy((void *)&into->parts[first], (const void *)value->parts,
           value->type->part_count * sizeof(tp_ir_ref));
}

static void construct(struct tp_spv_translator *t, const uint32_t *w)
{
    struct tp_spv_value *result = tp_spv_result(t, w);
    uint32_t filled = 0;
    for (uint32_t i = 3; i < tp_spv_length(w); i++) {
        const struct tp_spv_value *constituent = tp_spv_value(t, w[i]);
        place(t, result, filled, constituent);
        filled += constituent->type->part_count;
    }
    /* The validator cannot know the length of an array once it is specialised. */
    for (; filled < result->type->part_count; filled++)
        result->parts[filled] = tp_ir_const(t->p, tp_spv_part_type(result->type, filled), 0);
}

/* The first part that the literal indices from w[first] on select. */
static uint32_t locate(struct tp_spv_translator *t, const struct tp_spv_type *type,
                       const uint32_t *w, uint32_t first)
{
    uint32_t part = 0;
    for (uint32_t i = first; i < tp_spv_length(w); i++) {
        bool is_struct = type->kind == SpvOpTypeStruct;
        if (w[i] >= type->length || (is_struct ? !type->members : !type->element))
            tp_ir_fail(t->p, "index %u is outside a composite of type %%%u", w[i], type->id);
        part += is_struct ? type->members[w[i]].first_part : w[i] * type->element->part_count;
        type = is_struct ? type->members[w[i]].type : type->element;
    }
    return part;
}

static void extract(struct tp_spv_translator *t, const uint32_t *w)
{
    const struct tp_spv_value *composite = tp_spv_value(t, w[3]);
    uint32_t first = locate(t, composite->type, w, 4);
    struct tp_spv_value *result = tp_spv_result(t, w);
    result->place.prefers_tile = composite->place.prefers_tile;
    for (uint32_t i = 0; i < result->type->part_count; i++)
        result->parts[i] = tp_spv_part(t, w[3], first + i);
}

static struct tp_spv_value *copy(struct tp_spv_translator *t, const uint32_t *w, uint32_t source)
{
    return t->ids[w[2]].value = tp_spv_copy(t, tp_spv_type(t, w[1]), tp_spv_value(t, source));
}

static void shuffle(struct tp_spv_translator *t, const uint32_t *w)
{
    uint32_t first_count = tp_spv_value(t, w[3])->type->part_count;
    struct tp_spv_value *result = tp_spv_result(t, w);
    for (uint32_t i = 0; i < result->type->part_count; i++) {
        uint32_t index = 5 + i >= tp_spv_length(w) || w[5 + i] == UINT32_MAX ? 0 : w[5 + i];
        result->parts[i] = index < first_count ? tp_spv_part(t, w[3], index)
                                               : tp_spv_part(t, w[4], index - first_count);
    }
}

static void extract_dynamic(struct tp_spv_translator *t, const uint32_t *w)
{
    const struct tp_spv_value *vector = tp_spv_value(t, w[3]);
    tp_ir_ref value = vector->parts[0];
    for (uint32_t i = 1; i < vector->type->part_count; i++)
        value = tp_ir_select(t->p, tp_ir_op2n(t->p, TP_IR_IEQ, tp_spv_scalar(t, w[4]), i),
                             vector->parts[i], value);
    tp_spv_result(t, w)->parts[0] = value;
}

static void insert_dynamic(struct tp_spv_translator *t, const uint32_t *w)
{
    struct tp_spv_value *result = copy(t, w, w[3]);
    for (uint32_t i = 0; i < result->type->part_count; i++)
        result->parts[i] =
            tp_ir_select(t->p, tp_ir_op2n(t->p, TP_IR_IEQ, tp_spv_scalar(t, w[5]), i),
                         tp_spv_scalar(t, w[4]), result->parts[i]);
}

static void choose(struct tp_spv_translator *t, const uint32_t *w)
{
    struct tp_spv_value *result = copy(t, w, w[4]);
    for (uint32_t i = 0; i < result->type->part_count; i++)
        result->parts[i] =
            tp_ir_select(t->p, tp_spv_part(t, w[3], i), result->parts[i], tp_spv_part(t, w[5], i));
}

static void transpose(struct tp_spv_translator *t, const uint32_t *w)
{
    struct tp_spv_value *result = tp_spv_result(t, w);
    uint32_t rows = result->type->element->length;
    for (uint32_t i = 0; i < result->type->part_count; i++)
        result->parts[i] = tp_spv_part(t, w[3], i % rows * result->type->length + i / rows);
}

bool tp_spv_composite(struct tp_spv_translator *t, const uint32_t *w)
{
    switch (tp_spv_opcode(w)) {
    case SpvOpUndef:
    case SpvOpConstantNull:
        tp_spv_zero(t, tp_spv_result(t, w));
        break;
    case SpvOpConstantComposite:
    case SpvOpSpecConstantComposite:
    case SpvOpCompositeConstruct:
        construct(t, w);
        break;
    case SpvOpCompositeExtract:
        extract(t, w);
        break;
    case SpvOpCompositeInsert:
        place(t, copy(t, w, w[4]), locate(t, tp_spv_type(t, w[1]), w, 5), tp_spv_value(t, w[3]));
        break;
    case SpvOpCopyObject:
    case SpvOpCopyLogical:
    case SpvOpImage:
        copy(t, w, w[3]);
        break;
    case SpvOpSampledImage:
        construct(t, w);
        t->ids[w[2]].value->place = tp_spv_value(t, w[3])->place;
        break;
    case SpvOpVectorShuffle:
        shuffle(t, w);
        break;
    case SpvOpVectorExtractDynamic:
        extract_dynamic(t, w);
        break;
    case SpvOpVectorInsertDynamic:
        insert_dynamic(t, w);
        break;
    case SpvOpSelect:
        choose(t, w);
        break;
    case SpvOpTranspose:
        transpose(t, w);
        break;
    default:
        return false;
    }
    return true;
}
