#include "jit/image/observe.h"

#include "jit/jit.h"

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

static LLVMValueRef pointer_or(struct tp_builder *b, LLVMValueRef pointer, const void *fallback)
{
    return LLVMBuildSelect(b->ir, LLVMBuildIsNull(b->ir, pointer, ""),
                           tp_address(b, (uintptr_t)fallback), pointer, "");
}

LLVMValueRef tp_observer_of(struct tp_probe probe)
{
    /* Stands in where the checker had no memory for a command. */
    static const struct tp_observer blind = {.on = {ignore, ignore, ignore, ignore}};
    struct tp_builder *b = probe.b;
    return pointer_or(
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

LLVMValueRef tp_probe_watches(struct tp_probe probe, LLVMValueRef base)
{
    struct tp_builder *b = probe.b;
    LLVMValueRef offset = tp_sub(b, tp_cast(b, LLVMPtrToInt, base, b->i64),
                                 TP_OBSERVER_FIELD(probe, i64, watched_start));
    LLVMValueRef is_inside =
        tp_icmp(b, LLVMIntULT, offset, TP_OBSERVER_FIELD(probe, i64, watched_B));
    return tp_is_vector(is_inside) ? tp_any(b, is_inside) : is_inside;
}

void tp_observe_view(struct tp_probe probe, LLVMValueRef descriptor, bool prefers_tile,
                     LLVMValueRef mask)
{
    struct tp_builder *b = probe.b;
    if (!probe.record)
        return;
    LLVMValueRef is_watched =
        tp_icmp(b, LLVMIntNE, TP_OBSERVER_FIELD(probe, i32, watches_views), tp_i32(b, 0));
    struct tp_branch branch = tp_if(b, tp_or(b, is_watched, tp_bool(b, prefers_tile)));
    TP_PROBE_SET(probe, view, descriptor);
    TP_PROBE_SET(probe, plane, tp_i32(b, -1));
    tp_probe_tell(probe, TP_EVENT_VIEW, mask);
    tp_end_if(b, &branch);
}

/* A stack slot that is null whenever the function starts. */
static LLVMValueRef null_slot(struct tp_builder *b)
{
    LLVMValueRef slot = tp_alloca(b, b->ptr), next = LLVMGetNextInstruction(slot);
    LLVMBasicBlockRef current = LLVMGetInsertBlock(b->ir);
    LLVMPositionBuilder(b->ir, LLVMGetInstructionParent(slot), next);
    tp_store(b, LLVMConstNull(b->ptr), slot);
    tp_position(b, current);
    return slot;
}

static LLVMValueRef plane_is_watched(struct tp_probe probe, uint32_t plane)
{
    struct tp_builder *b = probe.b;
    LLVMValueRef tile =
        tp_field(b, b->ptr, probe.context, offsetof(struct tp_shader_context, tile));
    LLVMValueRef planes =
        tp_or(b, TP_OBSERVER_FIELD(probe, i32, watched_planes),
              tp_field(b, b->i32, tile, offsetof(struct tp_tile_view, watched_planes)));
    return tp_icmp(b, LLVMIntNE, tp_and(b, planes, tp_i32(b, tp_plane_bit(plane))), tp_i32(b, 0));
}

void tp_observe_tile(struct tp_probe probe, LLVMValueRef descriptor, int32_t plane,
                     const LLVMValueRef position[3], LLVMValueRef is_inside, LLVMValueRef mask)
{
    struct tp_builder *b = probe.b;
    if (!probe.record)
        return;
    LLVMValueRef known = null_slot(b);
    LLVMValueRef is_new = tp_icmp(b, LLVMIntNE, tp_load(b, b->ptr, known), descriptor);
    LLVMValueRef strays = tp_any(b, tp_and(b, mask, tp_not(b, is_inside)));
    struct tp_branch branch =
        tp_if(b, tp_or(b, tp_or(b, is_new, strays), plane_is_watched(probe, (uint32_t)plane)));

    LLVMValueRef counted =
        tp_load(b, b->i64,
                tp_offset(b, probe.record, tp_i32(b, offsetof(struct tp_access, counted_lanes))));
    LLVMValueRef counts = tp_any(b, tp_and(b, mask, tp_bits_to_mask(b, counted)));
    tp_store(b, tp_select(b, counts, descriptor, tp_load(b, b->ptr, known)), known);
    TP_PROBE_SET(probe, view, descriptor);
    TP_PROBE_SET(probe, plane, tp_i32(b, plane));
    TP_PROBE_SET(probe, x, tp_splat(b, position[0]));
    TP_PROBE_SET(probe, y, tp_splat(b, position[1]));
    TP_PROBE_SET(probe, slices, tp_splat(b, position[2]));
    tp_probe_tell(probe, TP_EVENT_TILE, mask);
    tp_end_if(b, &branch);
}

struct tp_branch tp_if_image_is_watched(struct tp_probe probe, LLVMValueRef descriptor)
{
    static const uint8_t unwatched;
    struct tp_builder *b = probe.b;
    LLVMValueRef shadow =
        pointer_or(b, tp_field(b, b->ptr, descriptor, offsetof(struct tp_view_descriptor, shadow)),
                   &unwatched);
    LLVMValueRef memory =
        tp_field(b, b->ptr, descriptor, offsetof(struct tp_view_descriptor, memory));
    LLVMValueRef has_undefined = tp_resize(b, tp_field(b, b->i8, shadow, 0), b->i1);
    return tp_if(b, tp_or(b, has_undefined, tp_probe_watches(probe, memory)));
}
