/* Hands an IMAGE node to the image emitter, in the fastest way that its descriptors allow. */
#include "jit/codegen/emitter.h"

enum {
    DESCRIPTOR_COUNT = TP_OPERAND_ARGS
};

static const struct tp_ir_node *argument(const struct tp_ir_node *node, uint32_t arg)
{
    return node->operands[TP_OPERAND_ARGS + arg];
}

static bool is_system(const struct tp_ir_node *node, enum tp_ir_system kind, uint32_t index)
{
    return node && node->op == TP_IR_SYSTEM && node->system.kind == kind &&
           node->system.index == index;
}

static bool reads_own_pixel(const struct tp_ir_node *node, const struct tp_image_access *access)
{
    LLVMValueRef sample = access->args[TP_ARG_SAMPLE];
    return access->op.kind == TP_IMAGE_READ && (!sample || !tp_is_vector(sample)) &&
           is_system(argument(node, TP_ARG_COORD), TP_SYSTEM_PIXEL, 0) &&
           is_system(argument(node, TP_ARG_COORD + 1), TP_SYSTEM_PIXEL, 1) &&
           is_system(argument(node, TP_ARG_COORD + 2), TP_SYSTEM_TILE_LAYER, 0);
}

static void set_descriptors(struct tp_builder *b, struct tp_image_access *access,
                            const LLVMValueRef *addresses)
{
    LLVMValueRef *fields[] = {&access->image, &access->sampler, &access->second_image,
                              &access->second_sampler};
    for (uint32_t i = 0; i < DESCRIPTOR_COUNT; i++)
        *fields[i] = addresses[i] ? tp_cast(b, LLVMIntToPtr, addresses[i], b->ptr) : NULL;
}

static LLVMValueRef result_bits(struct tp_builder *b, LLVMValueRef result)
{
    return tp_splat(b, result ? tp_bitcast(b, result, b->i32) : tp_i32(b, 0));
}

/* Lanes name different descriptors: serve those that agree with the first, until none is left. */
static void call_for_each_descriptor(struct tp_emitter *e, struct tp_image_access *access,
                                     const LLVMValueRef *addresses, LLVMValueRef results[4])
{
    struct tp_builder *b = &e->b;
    LLVMTypeRef words = tp_vector_type(b, b->i32);
    LLVMValueRef pending_slot = tp_alloca(b, LLVMTypeOf(access->mask));
    LLVMValueRef result_slots[4];
    tp_store(b, access->mask, pending_slot);
    for (uint32_t i = 0; i < 4; i++) {
        result_slots[i] = tp_alloca(b, words);
        tp_store(b, LLVMConstNull(words), result_slots[i]);
    }

    struct tp_loop round = tp_for(b, tp_i32(b, b->lanes));
    LLVMValueRef pending = tp_load(b, LLVMTypeOf(access->mask), pending_slot);
    LLVMBasicBlockRef serve = tp_new_block(b);
    LLVMBuildCondBr(b->ir, tp_any(b, pending), serve, round.exit);
    tp_position(b, serve);

    LLVMValueRef chosen[DESCRIPTOR_COUNT] = {0};
    access->mask = pending;
    for (uint32_t i = 0; i < DESCRIPTOR_COUNT; i++) {
        if (!addresses[i])
            continue;
        chosen[i] = tp_lane(b, tp_splat(b, addresses[i]), tp_first_lane(b, pending));
        access->mask = tp_and(b, access->mask, tp_icmp(b, LLVMIntEQ, addresses[i], chosen[i]));
    }
    set_descriptors(b, access, chosen);
    tp_emit_image_call(b, access, results);
    for (uint32_t i = 0; i < 4; i++)
        tp_store(b,
                 tp_select(b, access->mask, result_bits(b, results[i]),
                           tp_load(b, words, result_slots[i])),
                 result_slots[i]);
    tp_store(b, tp_and(b, pending, tp_not(b, access->mask)), pending_slot);
    tp_end_for(b, &round, 1);

    for (uint32_t i = 0; i < 4; i++)
        results[i] = tp_load(b, words, result_slots[i]);
}

void tp_emit_image(struct tp_emitter *e, const struct tp_ir_node *node)
{
    struct tp_builder *b = &e->b;
    struct tp_image_access access = {
        .op = node->image.op,
        .context = e->job,
        .mask = node->image.op.kind == TP_IMAGE_WRITE ? tp_emit_writing_lanes(e) : e->exec,
        .probe = tp_probe_image(e, node),
    };
    for (uint32_t i = 0; i < TP_ARG_COUNT; i++)
        access.args[i] = argument(node, i) ? tp_emit_value(e, argument(node, i)) : NULL;

    LLVMValueRef addresses[DESCRIPTOR_COUNT];
    bool descriptors_vary = false;
    for (uint32_t i = 0; i < DESCRIPTOR_COUNT; i++) {
        addresses[i] = node->operands[i] ? tp_emit_value(e, node->operands[i]) : NULL;
        descriptors_vary |= addresses[i] && tp_is_vector(addresses[i]);
    }

    LLVMValueRef results[4] = {0};
    const struct tp_image_key *key =
        e->image_keys && node->image.site >= 0 ? &e->image_keys[node->image.site] : NULL;
    if (descriptors_vary) {
        call_for_each_descriptor(e, &access, addresses, results);
    } else {
        set_descriptors(b, &access, addresses);
        if (key && key->plane >= 0 && e->stage->read_own_pixel && reads_own_pixel(node, &access))
            e->stage->read_own_pixel(e, key, &access, results);
        else if (key)
            tp_emit_image_inline(b, &access, key, results);
        else
            tp_emit_image_call(b, &access, results);
    }
    for (uint32_t i = 0; i < 4; i++)
        e->image_results[i] = result_bits(b, results[i]);
}
