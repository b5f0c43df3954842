/* Under the checker, says which instruction and which lanes an access comes from. */
#include "jit/codegen/fragment.h"

#include <string.h>

static struct tp_probe probe_of(struct tp_emitter *e)
{
    struct tp_builder *b = &e->b;
    if (!e->access_record && tp_is_observed(b))
        e->access_record = tp_alloca(b, LLVMArrayType2(b->i8, sizeof(struct tp_access)));
    return (struct tp_probe){b, e->job, e->access_record};
}

static void set_origin(struct tp_emitter *e, struct tp_access_origin origin)
{
    struct tp_probe probe = probe_of(e);
    int64_t bits;
    _Static_assert(sizeof(bits) == sizeof(origin), "one store sets it");
    origin.stage = (uint8_t)e->program->info.module.stage;
    memcpy(&bits, &origin, sizeof(bits));
    TP_PROBE_SET(probe, origin, tp_i64(&e->b, bits));
    if (e->stage->read_own_pixel) {
        TP_PROBE_SET(probe, own_x, e->stage->system(e, TP_SYSTEM_PIXEL, 0));
        TP_PROBE_SET(probe, own_y, e->stage->system(e, TP_SYSTEM_PIXEL, 1));
    }
}

static void begin_instruction(struct tp_emitter *e, struct tp_access_origin origin)
{
    set_origin(e, origin);
    TP_PROBE_SET(probe_of(e), site, tp_i32(&e->b, e->probe_count++ % TP_SITE_COUNT));
    TP_PROBE_SET(probe_of(e), counted_lanes, tp_mask_to_bits(&e->b, tp_emit_writing_lanes(e)));
}

/* An exchange is also how a value is stored atomically, so what it reads does not count. */
static uint8_t atomic_flags(const struct tp_ir_node *atomic)
{
    if (!atomic || atomic->memory.atomic == TP_ATOMIC_EXCHANGE)
        return TP_ACCESS_ATOMIC | TP_ACCESS_WRITES;
    return TP_ACCESS_ATOMIC | TP_ACCESS_READS |
           (atomic->memory.atomic == TP_ATOMIC_LOAD ? 0 : TP_ACCESS_WRITES);
}

static uint8_t image_flags(const struct tp_ir_node *node)
{
    if (node->image.op.kind != TP_IMAGE_TEXEL_ADDRESS)
        return node->image.op.kind == TP_IMAGE_WRITE ? TP_ACCESS_WRITES : TP_ACCESS_READS;
    while (node && node->op != TP_IR_ATOMIC)
        node = node->next;
    return atomic_flags(node);
}

struct tp_probe tp_probe_image(struct tp_emitter *e, const struct tp_ir_node *node)
{
    struct tp_probe probe = probe_of(e);
    if (!probe.record || tp_image_op_reads_only_descriptor(node->image.op))
        return probe;
    const struct tp_ir_image_variable *variable = &node->image.variable;
    uint8_t flags = image_flags(node) | (variable->is_on_tile ? TP_ACCESS_TILE_VARIABLE : 0) |
                    (variable->is_sampled ? TP_ACCESS_SAMPLED : 0) |
                    (node->image.op.is_integer ? TP_ACCESS_INTEGER : 0);
    begin_instruction(e, (struct tp_access_origin){.word = node->word,
                                                   .flags = flags,
                                                   .declared_format = variable->format});
    return probe;
}

/* Not descriptors, push constants, shared memory, the records between stages, or a texel. */
static bool addresses_buffer(const struct tp_ir_node *node)
{
    const struct tp_ir_node *base = node->operands[0];
    bool is_descriptor = node->memory.space == TP_SPACE_UNCHECKED && node->memory.is_constant;
    return !is_descriptor && base->op != TP_IR_SYSTEM && !node->memory.is_texel;
}

void tp_probe_buffer(struct tp_emitter *e, const struct tp_ir_node *node)
{
    struct tp_builder *b = &e->b;
    struct tp_probe probe = probe_of(e);
    if (!probe.record || !addresses_buffer(node))
        return;
    bool stores = node->op == TP_IR_STORE;
    uint32_t size_B = tp_ir_bit_size((stores ? node->operands[3] : node)->type) / 8;
    uint8_t flags = node->op == TP_IR_ATOMIC ? atomic_flags(node)
                    : stores                 ? TP_ACCESS_WRITES
                                             : TP_ACCESS_READS;

    LLVMValueRef base = tp_cast(b, LLVMIntToPtr, tp_emit_value(e, node->operands[0]), b->ptr);
    bool writes = flags & TP_ACCESS_WRITES;
    struct tp_branch is_watched = tp_if_memory_is_watched(probe, NULL, base, writes);
    LLVMValueRef offset = tp_emit_value(e, node->operands[1]);
    LLVMValueRef mask = tp_emit_writing_lanes(e);
    if (node->memory.space == TP_SPACE_BUFFER) {
        LLVMValueRef limit = tp_intrinsic2(b, "llvm.usub.sat", tp_emit_value(e, node->operands[2]),
                                           tp_i32(b, size_B - 1));
        mask = tp_and(b, mask, tp_icmp(b, LLVMIntULT, offset, limit));
    }
    if (!tp_is_vector(base) && !tp_is_vector(offset)) { /* one lane stands for all */
        LLVMValueRef bits = tp_mask_to_bits(b, mask);
        mask = tp_bits_to_mask(b, tp_and(b, bits, tp_neg(b, bits)));
    }

    begin_instruction(e, (struct tp_access_origin){.word = node->word, .flags = flags});
    tp_observe_memory(
        probe,
        &(struct tp_memory_access){
            .base = base, .offsets_B = offset, .mask = mask, .size_B = size_B, .writes = writes});
    tp_end_if(b, &is_watched);
}

void tp_probe_target(struct tp_fragment *f, uint32_t target, const struct tp_sample *sample,
                     LLVMValueRef reads, LLVMValueRef writes)
{
    struct tp_builder *b = &f->e.b;
    struct tp_probe probe = probe_of(&f->e);
    LLVMValueRef targets = TP_OBSERVER_FIELD(probe, i32, watched_targets);
    struct tp_branch is_watched = tp_if(b, tp_resize(b, tp_lshr(b, targets, target), b->i1));
    TP_PROBE_SET(probe, plane, tp_i32(b, target));
    TP_PROBE_SET(probe, slices, sample->index);

    const LLVMValueRef masks[] = {reads, writes};
    for (uint32_t i = 0; i < 2; i++) {
        if (!masks[i])
            continue;
        set_origin(&f->e,
                   (struct tp_access_origin){.flags = i ? TP_ACCESS_WRITES : TP_ACCESS_READS});
        tp_probe_tell(probe, TP_EVENT_TARGET, tp_and(b, sample->covered, masks[i]));
    }
    tp_end_if(b, &is_watched);
}
