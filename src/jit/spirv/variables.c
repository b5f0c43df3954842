/* Where variables live: in the invocation, in shared memory, or behind a descriptor. */
#include "jit/spirv/translator.h"

static bool is_array(const struct tp_spv_type *type)
{
    return type->kind == SpvOpTypeArray || type->kind == SpvOpTypeRuntimeArray;
}

static struct tp_spv_value *new_pointer(struct tp_spv_translator *t, const uint32_t *w)
{
    struct tp_spv_value *pointer = tp_spv_new_value(t, tp_spv_type(t, w[1]));
    tp_spv_zero(t, pointer);
    return pointer;
}

void tp_spv_declare_variable(struct tp_spv_translator *t, const uint32_t *w)
{
    /* Even if it is never used: blocks in shared memory alias each other. */
    t->modes->zeroes_shared |= w[3] == SpvStorageClassWorkgroup && tp_spv_length(w) > 4;
    if (w[3] != SpvStorageClassFunction && w[3] != SpvStorageClassPrivate &&
        w[3] != SpvStorageClassInput && w[3] != SpvStorageClassOutput) {
        t->ids[w[2]].definition = w;
        return;
    }
    struct tp_spv_value *pointer = t->ids[w[2]].value = new_pointer(t, w);
    bool is_interface = w[3] == SpvStorageClassInput || w[3] == SpvStorageClassOutput;
    if (!is_interface || !tp_spv_place_in_records(t, w[2], pointer))
        pointer->place.variable = tp_ir_new_variable(t->p, pointer->type->element->part_count);
    if (tp_spv_length(w) > 4) {
        tp_spv_store(t, pointer, tp_spv_value(t, w[4]));
        t->initialises_records |= !pointer->place.variable;
    }
}

/* Only the variables that this entry point uses take up shared memory. */
static void place_in_shared_memory(struct tp_spv_translator *t, const uint32_t *w,
                                   struct tp_spv_value *pointer)
{
    const struct tp_spv_type *type = pointer->type->element;
    bool is_block = tp_spv_has_decoration(t, type->id, SpvDecorationBlock);
    uint64_t offset_B = is_block ? 0 : tp_round_up(t->modes->shared_B, type->natural_alignment_B);
    uint64_t end_B =
        offset_B + (t->shared_is_explicit ? tp_spv_explicit_size_B(type) : type->natural_size_B);
    if (end_B > TP_MAX_SHARED_MEMORY_B)
        tp_ir_fail(t->p, "the shader uses over %d bytes of shared memory", TP_MAX_SHARED_MEMORY_B);

    t->modes->shared_B = TP_MAX(t->modes->shared_B, (uint32_t)end_B);
    pointer->parts[TP_POINTER_BASE] = tp_ir_system(t->p, TP_SYSTEM_SHARED_MEMORY, 0);
    pointer->parts[TP_POINTER_OFFSET] = tp_ir_u32(t->p, (uint32_t)offset_B);
    t->ids[w[2]].value = pointer;
}

static tp_ir_ref load_descriptor_field(struct tp_spv_translator *t, tp_ir_ref descriptor,
                                       size_t offset_B, enum tp_ir_type type)
{
    tp_ir_ref operands[] = {descriptor, tp_ir_u32(t->p, (uint32_t)offset_B), tp_ir_u32(t->p, 0)};
    tp_ir_ref load = tp_ir_append(t->p, TP_IR_LOAD, type, 3, operands);
    load->memory.space = TP_SPACE_UNCHECKED;
    load->memory.is_constant = true;
    return load;
}

void tp_spv_select_descriptor(struct tp_spv_translator *t, struct tp_spv_value *pointer,
                              const struct tp_spv_type *element, tp_ir_ref index)
{
    struct tp_ir_program *p = t->p;
    const struct tp_binding_layout *binding = pointer->place.binding;
    bool is_buffer = element->kind == SpvOpTypeStruct;
    if (is_buffer == (binding->kind == TP_BINDING_IMAGE))
        tp_ir_fail(p,
                   "binding %u has another descriptor type in the pipeline layout than in the "
                   "shader",
                   binding->binding);

    pointer->place.binding = NULL;
    if (binding->kind == TP_BINDING_INLINE_BLOCK) {
        pointer->parts[TP_POINTER_BASE] = tp_ir_op2(
            p, TP_IR_IADD, pointer->parts[TP_POINTER_BASE],
            tp_ir_convert(p, TP_IR_URESIZE, TP_IR_I64, pointer->parts[TP_POINTER_OFFSET]));
        pointer->parts[TP_POINTER_OFFSET] = tp_ir_u32(p, 0);
        pointer->parts[TP_POINTER_SIZE] = tp_ir_u32(p, binding->count);
        return;
    }

    size_t stride_B =
        is_buffer ? sizeof(struct tp_buffer_descriptor) : sizeof(struct tp_image_descriptor);
    index = tp_ir_op2n(p, TP_IR_UMIN, index, binding->count - 1);
    tp_ir_ref offset = tp_ir_op2(p, TP_IR_IADD, pointer->parts[TP_POINTER_OFFSET],
                                 tp_ir_op2n(p, TP_IR_IMUL, index, (double)stride_B));
    tp_ir_ref descriptor = tp_ir_op2(p, TP_IR_IADD, pointer->parts[TP_POINTER_BASE],
                                     tp_ir_convert(p, TP_IR_URESIZE, TP_IR_I64, offset));
    pointer->parts[TP_POINTER_BASE] = descriptor;
    pointer->parts[TP_POINTER_OFFSET] = tp_ir_u32(p, 0);
    if (is_buffer) {
        pointer->parts[TP_POINTER_BASE] = load_descriptor_field(
            t, descriptor, offsetof(struct tp_buffer_descriptor, address), TP_IR_I64);
        pointer->parts[TP_POINTER_SIZE] = load_descriptor_field(
            t, descriptor, offsetof(struct tp_buffer_descriptor, size_B), TP_IR_I32);
    }
}

static const struct tp_binding_layout *find_binding(struct tp_spv_translator *t, uint32_t id,
                                                    uint32_t *set)
{
    uint32_t number = 0;
    tp_spv_decoration(t, id, TP_SPV_NO_MEMBER, SpvDecorationDescriptorSet, set);
    tp_spv_decoration(t, id, TP_SPV_NO_MEMBER, SpvDecorationBinding, &number);
    for (uint32_t i = 0; *set < TP_MAX_SETS && i < t->source->sets[*set].binding_count; i++) {
        const struct tp_binding_layout *binding = &t->source->sets[*set].bindings[i];
        if (binding->binding == number && binding->kind != TP_BINDING_NONE && binding->count)
            return binding;
    }
    tp_ir_fail(t->p, "the shader uses set %u, binding %u, which the pipeline layout lacks", *set,
               number);
}

static void place_behind_descriptor(struct tp_spv_translator *t, const uint32_t *w,
                                    struct tp_spv_value *pointer)
{
    uint32_t set = 0;
    const struct tp_binding_layout *binding = find_binding(t, w[2], &set);
    const struct tp_spv_type *type = pointer->type->element;
    const struct tp_spv_type *element = is_array(type) ? type->element : type;

    bool is_dynamic = binding->kind == TP_BINDING_DYNAMIC_BUFFER;
    pointer->parts[TP_POINTER_BASE] =
        tp_ir_system(t->p, is_dynamic ? TP_SYSTEM_DYNAMIC_BUFFERS : TP_SYSTEM_SET, set);
    pointer->parts[TP_POINTER_OFFSET] = tp_ir_u32(t->p, binding->offset_B);
    pointer->place.binding = binding;
    pointer->place.prefers_tile = w[3] == TP_SPV_STORAGE_TILE_ATTACHMENT;
    pointer->place.is_constant =
        w[3] == SpvStorageClassUniform && tp_spv_has_decoration(t, element->id, SpvDecorationBlock);
    if (!is_array(type))
        tp_spv_select_descriptor(t, pointer, element, tp_ir_u32(t->p, 0));
}

struct tp_spv_value *tp_spv_global_pointer(struct tp_spv_translator *t, const uint32_t *w)
{
    struct tp_spv_value *pointer = new_pointer(t, w);
    if (w[3] == SpvStorageClassWorkgroup) {
        place_in_shared_memory(t, w, pointer);
    } else if (w[3] == SpvStorageClassPushConstant) {
        pointer->parts[TP_POINTER_BASE] = tp_ir_system(t->p, TP_SYSTEM_PUSH_CONSTANTS, 0);
        pointer->parts[TP_POINTER_SIZE] = tp_ir_u32(t->p, TP_MAX_PUSH_CONSTANTS_B);
        pointer->place.is_constant = true;
    } else {
        place_behind_descriptor(t, w, pointer);
    }
    return pointer;
}
