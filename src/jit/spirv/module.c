/* A module's declarations, and the order in which an entry point is translated. */
#include "jit/spirv/translator.h"

#include <string.h>

static void decorate(struct tp_spv_translator *t, uint32_t id, uint32_t member,
                     const uint32_t *words)
{
    if (id >= t->id_bound) /* the validator has not seen the QCOM decorations */
        tp_ir_fail(t->p, "invalid SPIR-V: %%%u is decorated, but is beyond the id bound", id);
    struct tp_spv_decoration *decoration = tp_ir_alloc(t->p, 1, sizeof(*decoration));
    *decoration = (struct tp_spv_decoration){t->ids[id].decorations, member, words};
    t->ids[id].decorations = decoration;
}

static void decorate_group(struct tp_spv_translator *t, const uint32_t *w)
{
    bool members = tp_spv_opcode(w) == SpvOpGroupMemberDecorate;
    for (uint32_t i = 2; i < tp_spv_length(w); i += members ? 2 : 1) {
        for (const struct tp_spv_decoration *d = t->ids[w[1]].decorations; d; d = d->next)
            decorate(t, w[i], members ? w[i + 1] : TP_SPV_NO_MEMBER, d->words);
    }
}

/* Notes what other instructions may refer to before it is defined. */
static void index_instruction(struct tp_spv_translator *t, const uint32_t *w)
{
    switch (tp_spv_opcode(w)) {
    case SpvOpCapability:
        t->shared_is_explicit |= w[1] == SpvCapabilityWorkgroupMemoryExplicitLayoutKHR;
        break;
    case SpvOpEntryPoint:
        if (tp_spv_is_entry_point(w, t->source->stage, t->source->entry_point))
            t->entry_point = w;
        break;
    case SpvOpDecorate:
        decorate(t, w[1], TP_SPV_NO_MEMBER, &w[2]);
        break;
    case SpvOpMemberDecorate:
        decorate(t, w[1], w[2], &w[3]);
        break;
    case SpvOpGroupDecorate:
    case SpvOpGroupMemberDecorate:
        decorate_group(t, w);
        break;
    case SpvOpExtInstImport:
    case SpvOpLabel:
        t->ids[w[1]].definition = w;
        break;
    case SpvOpFunction:
        t->ids[w[2]].definition = w;
        break;
    default:
        break;
    }
}

static void specialise(struct tp_spv_translator *t, uint32_t id, uint64_t *bits)
{
    const VkSpecializationInfo *info = t->source->specialization;
    uint32_t constant_id;
    if (!info || !tp_spv_decoration(t, id, TP_SPV_NO_MEMBER, SpvDecorationSpecId, &constant_id))
        return;

    for (uint32_t i = 0; i < info->mapEntryCount; i++) {
        const VkSpecializationMapEntry *entry = &info->pMapEntries[i];
        if (entry->constantID != constant_id)
            continue;
        if (entry->size > sizeof(*bits) || entry->offset + entry->size > info->dataSize)
            tp_ir_fail(t->p, "specialisation constant %u lies outside its data", constant_id);
        *bits = 0;
        memcpy(bits, (const uint8_t *)info->pData + entry->offset, entry->size);
    }
}

static void declare_scalar_constant(struct tp_spv_translator *t, const uint32_t *w)
{
    uint32_t opcode = tp_spv_opcode(w);
    uint64_t bits = opcode == SpvOpConstantTrue || opcode == SpvOpSpecConstantTrue;
    if (tp_spv_length(w) > 3)
        bits = w[3] | (tp_spv_length(w) > 4 ? (uint64_t)w[4] << 32 : 0);
    specialise(t, w[2], &bits);

    struct tp_spv_value *value = tp_spv_result(t, w);
    enum tp_ir_type type = value->type->scalar;
    value->parts[0] = tp_ir_const(t->p, type, type == TP_IR_BOOL ? bits != 0 : bits);
}

/* Runs the operation as the ordinary instruction that it wraps. */
static void declare_constant_operation(struct tp_spv_translator *t, const uint32_t *w)
{
    uint32_t length = tp_spv_length(w) - 1;
    uint32_t *plain = tp_ir_alloc(t->p, length, sizeof(uint32_t));
    plain[0] = length << SpvWordCountShift | w[3];
    plain[1] = w[1];
    plain[2] = w[2];
    memcpy(plain + 3, w + 4, (length - 3) * sizeof(uint32_t));
    tp_spv_instruction(t, plain);
}

static void note_workgroup_size(struct tp_spv_translator *t, uint32_t id)
{
    uint32_t builtin;
    if (!tp_spv_decoration(t, id, TP_SPV_NO_MEMBER, SpvDecorationBuiltIn, &builtin) ||
        builtin != SpvBuiltInWorkgroupSize)
        return;
    for (uint32_t i = 0; i < 3; i++)
        t->info->local_size[i] = (uint32_t)tp_spv_part(t, id, i)->bits;
}

static void declare(struct tp_spv_translator *t, const uint32_t *w)
{
    switch (tp_spv_opcode(w)) {
    case SpvOpConstantTrue:
    case SpvOpConstantFalse:
    case SpvOpConstant:
    case SpvOpSpecConstantTrue:
    case SpvOpSpecConstantFalse:
    case SpvOpSpecConstant:
        declare_scalar_constant(t, w);
        break;
    case SpvOpConstantComposite:
    case SpvOpSpecConstantComposite:
        tp_spv_composite(t, w);
        note_workgroup_size(t, w[2]);
        break;
    case SpvOpConstantNull:
    case SpvOpUndef:
        tp_spv_composite(t, w);
        break;
    case SpvOpSpecConstantOp:
        declare_constant_operation(t, w);
        break;
    case SpvOpVariable:
        tp_spv_declare_variable(t, w);
        break;
    default:
        tp_spv_declare_type(t, w);
        break;
    }
}

static bool extended_instruction(struct tp_spv_translator *t, const uint32_t *w)
{
    const uint32_t *import = t->ids[w[3]].definition;
    const char *set = import ? (const char *)&import[2] : "";
    if (strncmp(set, "NonSemantic.", strlen("NonSemantic.")) == 0)
        return true;
    return strcmp(set, "GLSL.std.450") == 0 &&
           (tp_spv_glsl_componentwise(t, w) || tp_spv_glsl_geometric(t, w) ||
            tp_spv_glsl_packing(t, w) || tp_spv_glsl_interpolation(t, w));
}

static bool translate(struct tp_spv_translator *t, const uint32_t *w)
{
    switch (tp_spv_opcode(w)) {
    case SpvOpNop:
    case SpvOpLine:
    case SpvOpNoLine:
        return true;
    case SpvOpVariable:
        tp_spv_declare_variable(t, w);
        return true;
    case SpvOpFunctionCall:
        tp_spv_call(t, w[3], w);
        return true;
    case SpvOpExtInst:
    case TP_SPV_OP_EXT_INST_WITH_FORWARD_REFS:
        return extended_instruction(t, w);
    default:
        return tp_spv_memory(t, w) || tp_spv_composite(t, w) || tp_spv_arithmetic(t, w) ||
               tp_spv_linear_algebra(t, w) || tp_spv_image(t, w) || tp_spv_subgroup(t, w) ||
               tp_spv_strip(t, w);
    }
}

/* The validator leaves the results of some instructions unchecked. */
static void check_result(struct tp_spv_translator *t, uint32_t id)
{
    const struct tp_spv_value *result = t->ids[id].value;
    for (uint32_t i = 0; i < result->type->part_count; i++) {
        if (!result->parts[i] || result->parts[i]->type != tp_spv_part_type(result->type, i))
            tp_ir_fail(t->p, "invalid SPIR-V: the result %%%u does not have its type", id);
    }
}

void tp_spv_instruction(struct tp_spv_translator *t, const uint32_t *w)
{
    /* Where word 2 is no result, this at worst keeps something from being fused. */
    uint32_t id = tp_spv_length(w) > 2 && w[2] < t->id_bound ? w[2] : 0;
    const struct tp_spv_value *before = t->ids[id].value;
    t->p->precise = tp_spv_has_decoration(t, id, SpvDecorationNoContraction);
    if (!translate(t, w))
        tp_ir_fail(t->p,
                   "the instruction with opcode %u, at word %td, needs a feature that the "
                   "device lacks",
                   tp_spv_opcode(w), w - t->source->words);
    if (t->ids[id].value != before)
        check_result(t, id);
}

void tp_spirv_translate(struct tp_ir_program *p, const struct tp_shader_source *source,
                        struct tp_entry_modes *modes, struct tp_shader_info *info)
{
    struct tp_spv_translator t = {
        .p = p, .source = source, .modes = modes, .info = info, .id_bound = source->words[3]};
    t.ids = tp_ir_alloc(p, t.id_bound, sizeof(*t.ids));
    const uint32_t *first = source->words + TP_SPV_HEADER_WORDS;

    TP_SPV_FOR_EACH (w, source)
        index_instruction(&t, w);
    if (!t.entry_point)
        tp_ir_fail(p, "the module has no entry point \"%s\" for this stage", source->entry_point);

    for (const uint32_t *w = first; tp_spv_opcode(w) != SpvOpFunction; w += tp_spv_length(w))
        declare(&t, w);
    for (const uint32_t *w = first; tp_spv_opcode(w) != SpvOpFunction; w += tp_spv_length(w)) {
        uint32_t opcode = tp_spv_opcode(w);
        if ((opcode == SpvOpExecutionMode || opcode == SpvOpExecutionModeId) &&
            w[1] == t.entry_point[2])
            tp_spv_execution_mode(&t, w);
    }

    tp_spv_read_inputs(&t);
    if (source->stage == VK_SHADER_STAGE_GEOMETRY_BIT)
        tp_spv_begin_strips(&t);
    t.shader_exit = tp_ir_open(p, TP_IR_BLOCK, NULL);
    /* Every invocation of a control shader stores the initialisers of the whole patch. */
    if (t.initialises_records && source->stage == VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT)
        tp_ir_barrier(p);
    tp_spv_call(&t, t.entry_point[2], NULL);
    tp_ir_jump(p, t.shader_exit);
    tp_ir_close(p);
    tp_spv_write_outputs(&t, true);
    tp_ir_check_types(p);
}
