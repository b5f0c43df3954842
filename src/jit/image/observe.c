#include "jit/image/observe.h"

#include "jit/jit.h"
#include "util/bits.h"

#include <stdio.h>
#include <string.h>

_Static_assert((int)TP_ACCESS_LANES >= (int)TP_MAX_LANES, "a record holds every lane");

static void ignore(const struct tp_shader_context *context, const struct tp_access *access,
                   uint64_t lanes)
{
    (void)context, (void)access, (void)lanes;
}

bool tp_is_observed(const struct tp_builder *b)
{
    return tp_jit_settings(b->jit)->check;
}

LLVMValueRef tp_pointer_or(struct tp_builder *b, LLVMValueRef pointer, const void *fallback)
{
    return LLVMBuildSelect(b->ir, LLVMBuildIsNull(b->ir, pointer, ""),
                           tp_address(b, (uintptr_t)fallback), pointer, "");
}

LLVMValueRef tp_observer_of(struct tp_probe probe)
{
    /* Stands in where the checker had no memory for a command. */
    static struct tp_site no_sites[TP_SITE_COUNT];
    static const struct tp_observer blind = {.on = {ignore, ignore, ignore, ignore},
                                             .sites = no_sites};
    struct tp_builder *b = probe.b;
    return tp_pointer_or(
        b, tp_field(b, b->ptr, probe.context, offsetof(struct tp_shader_context, observer)),
        &blind);
}

void tp_probe_set(struct tp_probe probe, size_t offset_B, LLVMValueRef value)
{
    tp_store(probe.b, value, tp_offset(probe.b, probe.record, tp_i32(probe.b, (int64_t)offset_B)));
}

void tp_probe_tell(struct tp_probe probe, enum tp_event event, LLVMValueRef mask)
{
    struct tp_builder *b = probe.b;
    LLVMTypeRef types[] = {b->ptr, b->ptr, b->i64};
    LLVMValueRef operands[] = {probe.context, probe.record, tp_mask_to_bits(b, tp_splat(b, mask))};
    LLVMValueRef function =
        tp_field(b, b->ptr, tp_observer_of(probe),
                 offsetof(struct tp_observer, on) + event * sizeof(tp_event_fn));
    LLVMBuildCall2(b->ir, LLVMFunctionType(LLVMVoidTypeInContext(b->context), types, 3, false),
                   function, operands, 3, "");
}

LLVMValueRef tp_probe_get(struct tp_probe probe, LLVMTypeRef type, size_t offset_B)
{
    return tp_load(probe.b, type,
                   tp_offset(probe.b, probe.record, tp_i32(probe.b, (int64_t)offset_B)));
}

LLVMValueRef tp_probe_has_flag(struct tp_probe probe, enum tp_access_flag flag)
{
    struct tp_builder *b = probe.b;
    LLVMValueRef flags = tp_resize(b, TP_PROBE_GET(probe, i8, origin.flags), b->i32);
    return tp_icmp(b, LLVMIntNE, tp_and(b, flags, tp_i32(b, flag)), tp_i32(b, 0));
}

static LLVMValueRef site_of(struct tp_probe probe)
{
    struct tp_builder *b = probe.b;
    return tp_offset(b, TP_OBSERVER_FIELD(probe, ptr, sites),
                     tp_mul(b, TP_PROBE_GET(probe, i32, site), tp_i32(b, sizeof(struct tp_site))));
}

/* As tp_instruction_key. */
static LLVMValueRef key_of(struct tp_probe probe)
{
    _Static_assert(offsetof(struct tp_access_origin, stage) == 4, "it follows the word");
    struct tp_builder *b = probe.b;
    LLVMValueRef word_and_stage =
        tp_and(b, TP_PROBE_GET(probe, i64, origin), tp_i64(b, (int64_t)tp_low_bits(40)));
    return tp_xor(b, TP_OBSERVER_FIELD(probe, i64, salt), word_and_stage);
}

LLVMValueRef tp_is_unvetted(struct tp_probe probe, LLVMValueRef descriptor)
{
    struct tp_builder *b = probe.b;
    LLVMValueRef key = /* as tp_descriptor_key */
        tp_xor(b, key_of(probe),
               tp_shl(b, tp_cast(b, LLVMPtrToInt, descriptor, b->i64), TP_DESCRIPTOR_KEY_SHIFT));
    LLVMValueRef vetted = tp_load(b, b->i64, site_of(probe));
    LLVMSetOrdering(vetted, LLVMAtomicOrderingMonotonic);
    return tp_icmp(b, LLVMIntNE, vetted, key);
}

/* Each thread has its own stack, so the record's address tells them apart. */
static LLVMValueRef counter_of(struct tp_probe probe, LLVMValueRef repeats)
{
    struct tp_builder *b = probe.b;
    LLVMValueRef place = tp_lshr(b, tp_cast(b, LLVMPtrToInt, probe.record, b->i64), 20);
    LLVMValueRef hash = tp_mul(b, place, tp_i64(b, (int64_t)UINT64_C(0x9e3779b97f4a7c15)));
    LLVMValueRef offset_B = tp_add(b,
                                   tp_mul(b, tp_lshr(b, hash, 64 - TP_REPEAT_COUNTER_BITS),
                                          tp_i64(b, sizeof(struct tp_repeat_counter))),
                                   tp_i64(b, offsetof(struct tp_repeats, counters)));
    return tp_offset(b, repeats, offset_B);
}

static void add_to_counter(struct tp_probe probe, LLVMValueRef counter, LLVMValueRef amount)
{
    struct tp_builder *b = probe.b;
    LLVMValueRef self = tp_cast(b, LLVMPtrToInt, probe.record, b->i64);
    LLVMValueRef owner = tp_load(b, b->i64, counter);
    LLVMSetOrdering(owner, LLVMAtomicOrderingMonotonic);
    struct tp_branch is_own = tp_if(b, tp_icmp(b, LLVMIntEQ, owner, self));
    LLVMValueRef own =
        tp_offset(b, counter, tp_i32(b, offsetof(struct tp_repeat_counter, own_count)));
    tp_store(b, tp_add(b, tp_load(b, b->i64, own), amount), own);
    tp_else(b, &is_own);
    LLVMBuildAtomicRMW(b->ir, LLVMAtomicRMWBinOpAdd,
                       tp_offset(b, counter, tp_i32(b, offsetof(struct tp_repeat_counter, count))),
                       amount, LLVMAtomicOrderingMonotonic, false);
    struct tp_branch is_free = tp_if(b, tp_icmp(b, LLVMIntEQ, owner, tp_i64(b, 0)));
    LLVMBuildAtomicCmpXchg(b->ir, counter, owner, self, LLVMAtomicOrderingMonotonic,
                           LLVMAtomicOrderingMonotonic, false);
    tp_end_if(b, &is_free);
    tp_end_if(b, &is_own);
}

static LLVMValueRef lanes_with_known_marks(struct tp_builder *b, LLVMValueRef repeats,
                                           LLVMValueRef marks)
{
    LLVMValueRef range =
        tp_load(b, b->i64, tp_offset(b, repeats, tp_i32(b, offsetof(struct tp_repeats, marks))));
    LLVMSetOrdering(range, LLVMAtomicOrderingMonotonic);
    LLVMValueRef is_known = tp_icmp(b, LLVMIntULE, tp_sub(b, marks, tp_resize(b, range, b->i32)),
                                    tp_resize(b, tp_lshr(b, range, 32), b->i32));
    return tp_mask_to_bits(b, tp_splat(b, is_known));
}

LLVMValueRef tp_count_repeats(struct tp_probe probe, enum tp_repeat_kind kind, LLVMValueRef marks,
                              LLVMValueRef suspects)
{
    struct tp_builder *b = probe.b;
    struct tp_branch has_suspects = tp_if(b, tp_is_set(b, suspects));
    size_t offset_B = offsetof(struct tp_site, repeats) + kind * sizeof(void *);
    LLVMValueRef repeats =
        tp_load(b, b->ptr, tp_offset(b, site_of(probe), tp_i32(b, (int64_t)offset_B)));
    LLVMSetOrdering(repeats, LLVMAtomicOrderingAcquire);
    struct tp_branch has_repeats = tp_if(b, LLVMBuildIsNotNull(b->ir, repeats, ""));
    struct tp_branch is_ours =
        tp_if(b, tp_icmp(b, LLVMIntEQ, tp_load(b, b->i64, repeats), key_of(probe)));
    LLVMValueRef known =
        marks ? tp_and(b, suspects, lanes_with_known_marks(b, repeats, marks)) : suspects;
    add_to_counter(probe, counter_of(probe, repeats), tp_intrinsic1(b, "llvm.ctpop", known));
    LLVMValueRef others = tp_xor(b, suspects, known);

    struct tp_branch *branches[] = {&is_ours, &has_repeats, &has_suspects};
    for (size_t i = 0; i < TP_ARRAY_SIZE(branches); i++) {
        tp_end_if(b, branches[i]);
        others = tp_merge(b, branches[i], others, suspects);
    }
    return others;
}

enum {
    MAX_OPERANDS = 12
};

static const LLVMAttributeIndex whole = (LLVMAttributeIndex)LLVMAttributeFunctionIndex;

static unsigned kind_of(const char *attribute)
{
    return LLVMGetEnumAttributeKindForName(attribute, strlen(attribute));
}

static LLVMValueRef define(const struct tp_builder *caller, const char *name, LLVMTypeRef type,
                           tp_probe_body emit, uint32_t variant)
{
    struct tp_builder b = *caller;
    b.function = LLVMAddFunction(b.module, name, type);
    b.lane_spill = b.image_frame = NULL;
    LLVMSetLinkage(b.function, LLVMInternalLinkage);
    LLVMSetFunctionCallConv(b.function, LLVMFastCallConv);

    /* They say how wide a vector register is, on which both sides must agree. */
    static const char *const keys[] = {"prefer-vector-width", "min-legal-vector-width"};
    for (size_t i = 0; i < TP_ARRAY_SIZE(keys); i++) {
        LLVMAttributeRef attribute = LLVMGetStringAttributeAtIndex(caller->function, whole, keys[i],
                                                                   (unsigned)strlen(keys[i]));
        if (attribute)
            LLVMAddAttributeAtIndex(b.function, whole, attribute);
    }
    LLVMAddAttributeAtIndex(b.function, whole,
                            LLVMCreateEnumAttribute(b.context, kind_of("nounwind"), 0));
    LLVMAddAttributeAtIndex(b.function, whole,
                            LLVMCreateEnumAttribute(b.context, kind_of("alwaysinline"), 0));

    b.ir = LLVMCreateBuilderInContext(b.context);
    tp_position(&b, tp_new_block(&b));
    emit((struct tp_probe){&b, tp_parameter(&b, 0), tp_parameter(&b, 1)}, variant);
    LLVMBuildRetVoid(b.ir);
    LLVMDisposeBuilder(b.ir);
    return b.function;
}

void tp_probe_call(struct tp_probe probe, const char *name, tp_probe_body emit, uint32_t variant,
                   const LLVMValueRef *operands, uint32_t count)
{
    LLVMValueRef values[MAX_OPERANDS] = {probe.context, probe.record};
    LLVMTypeRef types[MAX_OPERANDS];
    memcpy((void *)(values + TP_FIRST_PROBE_OPERAND), (const void *)operands,
           count * sizeof(*values));
    count += TP_FIRST_PROBE_OPERAND;
    for (uint32_t i = 0; i < count; i++)
        types[i] = LLVMTypeOf(values[i]);

    struct tp_builder *b = probe.b;
    LLVMTypeRef type = LLVMFunctionType(LLVMVoidTypeInContext(b->context), types, count, false);
    char symbol[48];
    snprintf(symbol, sizeof(symbol), "%s.%u", name, variant);
    LLVMValueRef function = LLVMGetNamedFunction(b->module, symbol);
    if (function) /* inlining is free only while it has one caller */
        LLVMRemoveEnumAttributeAtIndex(function, whole, kind_of("alwaysinline"));
    LLVMValueRef call =
        LLVMBuildCall2(b->ir, type, function ? function : define(b, symbol, type, emit, variant),
                       values, count, "");
    LLVMSetInstructionCallConv(call, LLVMFastCallConv);
}

static void emit_view(struct tp_probe probe, uint32_t variant)
{
    (void)variant;
    struct tp_builder *b = probe.b;
    LLVMValueRef descriptor = tp_parameter(b, TP_FIRST_PROBE_OPERAND);
    LLVMValueRef lanes = tp_and(b, tp_parameter(b, TP_FIRST_PROBE_OPERAND + 1),
                                TP_PROBE_GET(probe, i64, counted_lanes));
    lanes = tp_count_repeats(probe, TP_REPEAT_VIEW, tp_cast(b, LLVMPtrToInt, descriptor, b->i32),
                             lanes);
    struct tp_branch branch = tp_if(b, tp_is_set(b, lanes));
    TP_PROBE_SET(probe, view, descriptor);
    TP_PROBE_SET(probe, plane, tp_i32(b, -1));
    tp_probe_tell(probe, TP_EVENT_VIEW, tp_bits_to_mask(b, lanes));
    tp_end_if(b, &branch);
}

void tp_observe_view(struct tp_probe probe, LLVMValueRef descriptor, bool prefers_tile,
                     LLVMValueRef mask)
{
    struct tp_builder *b = probe.b;
    if (!probe.record)
        return;
    struct tp_branch is_watched =
        tp_if(b, tp_or(b, tp_is_set(b, TP_OBSERVER_FIELD(probe, i32, watches_views)),
                       tp_bool(b, prefers_tile)));
    struct tp_branch is_new = tp_if(b, tp_is_unvetted(probe, descriptor));
    const LLVMValueRef operands[] = {descriptor, tp_mask_to_bits(b, tp_splat(b, mask))};
    tp_probe_call(probe, "observe_view", emit_view, 0, operands, TP_ARRAY_SIZE(operands));
    tp_end_if(b, &is_new);
    tp_end_if(b, &is_watched);
}
