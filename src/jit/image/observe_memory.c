/* Sifts a shader's accesses to buffers and to images in memory, a vector at a time. */
#include "jit/image/observe.h"
#include "jit/image/texel_memory.h"

#define SHADOW_FIELD(b, type, shadow, member) \
    tp_field(b, (b)->type, shadow, offsetof(struct tp_texel_states, member))
#define DISTANCE(probe, range, address) \
    distance(probe, offsetof(struct tp_observer, range), address)
#define IS_IN(probe, range, address) is_in(probe, offsetof(struct tp_observer, range), address)

enum {
    RUN = 4 /* of lanes that are likely to read one row */
};

enum operand {
    DESCRIPTOR,
    SHADOW,
    BASE,
    OFFSETS,
    X,
    Y,
    SIZE,
    LANES,
    OPERAND_COUNT,
};

/* `range_B` is where the observer has a struct tp_address_range. */
static LLVMValueRef distance(struct tp_probe probe, size_t range_B, LLVMValueRef address)
{
    struct tp_builder *b = probe.b;
    return tp_sub(b, address,
                  tp_field(b, b->i64, tp_observer_of(probe),
                           range_B + offsetof(struct tp_address_range, start)));
}

static LLVMValueRef is_in(struct tp_probe probe, size_t range_B, LLVMValueRef address)
{
    struct tp_builder *b = probe.b;
    return tp_icmp(b, LLVMIntULT, distance(probe, range_B, address),
                   tp_field(b, b->i64, tp_observer_of(probe),
                            range_B + offsetof(struct tp_address_range, size_B)));
}

static LLVMValueRef shadow_of(struct tp_builder *b, LLVMValueRef descriptor)
{
    static const struct tp_texel_states unwatched;
    if (!descriptor)
        return tp_address(b, (uintptr_t)&unwatched);
    return tp_pointer_or(
        b, tp_field(b, b->ptr, descriptor, offsetof(struct tp_view_descriptor, shadow)),
        &unwatched);
}

static LLVMValueRef has_undefined(struct tp_builder *b, LLVMValueRef shadow)
{
    return tp_resize(b, SHADOW_FIELD(b, i8, shadow, has_undefined), b->i1);
}

struct tp_branch tp_if_memory_is_watched(struct tp_probe probe, LLVMValueRef descriptor,
                                         LLVMValueRef base, bool writes)
{
    struct tp_builder *b = probe.b;
    LLVMValueRef is_watched = IS_IN(probe, heap, tp_cast(b, LLVMPtrToInt, base, b->i64));
    if (tp_is_vector(is_watched))
        is_watched = tp_any(b, is_watched);
    if (descriptor)
        is_watched = tp_or(b, is_watched, has_undefined(b, shadow_of(b, descriptor)));
    LLVMValueRef may_race = writes ? TP_OBSERVER_FIELD(probe, i8, watches_writes)
                                   : TP_OBSERVER_FIELD(probe, i64, contested.size_B);
    return tp_if(b,
                 tp_or(b, is_watched, tp_icmp(b, LLVMIntNE, may_race, tp_int_like(may_race, 0))));
}

static LLVMValueRef addresses_of(struct tp_builder *b, const LLVMValueRef *operands)
{
    return tp_add(b, tp_cast(b, LLVMPtrToInt, operands[BASE], b->i64),
                  tp_resize(b, operands[OFFSETS], b->i64));
}

static LLVMValueRef lanes_of(struct tp_builder *b, LLVMValueRef mask)
{
    return tp_is_vector(mask) ? tp_mask_to_bits(b, mask)
                              : tp_select(b, mask, tp_i64(b, -1), tp_i64(b, 0));
}

static LLVMValueRef contested_lanes(struct tp_probe probe, const LLVMValueRef *operands)
{
    return lanes_of(probe.b, IS_IN(probe, contested, addresses_of(probe.b, operands)));
}

static void tell(struct tp_probe probe, const LLVMValueRef *operands, LLVMValueRef lanes)
{
    struct tp_builder *b = probe.b;
    TP_PROBE_SET(probe, view, operands[DESCRIPTOR]);
    TP_PROBE_SET(probe, size_B, operands[SIZE]);
    TP_PROBE_SET(probe, x, tp_splat(b, operands[X]));
    TP_PROBE_SET(probe, y, tp_splat(b, operands[Y]));
    TP_PROBE_SET(probe, addresses, tp_splat(b, addresses_of(b, operands)));
    TP_PROBE_SET(probe, suspect_lanes, contested_lanes(probe, operands));
    tp_probe_tell(probe, TP_EVENT_MEMORY, tp_bits_to_mask(b, lanes));
}

/* The lanes that read something undefined, and are not yet counted. */
static LLVMValueRef test_states(struct tp_probe probe, const LLVMValueRef *operands,
                                uint32_t size_B, LLVMValueRef is_kept, LLVMValueRef lanes)
{
    struct tp_builder *b = probe.b;
    LLVMValueRef shadow = operands[SHADOW];
    LLVMValueRef start_B = DISTANCE(probe, kept, tp_cast(b, LLVMPtrToInt, operands[BASE], b->i64));
    LLVMValueRef count =
        tp_select(b, is_kept, tp_sub(b, TP_OBSERVER_FIELD(probe, i64, kept.size_B), start_B),
                  SHADOW_FIELD(b, i64, shadow, count));
    LLVMValueRef indices =
        tp_binary(b, LLVMLShr, operands[OFFSETS],
                  tp_select(b, is_kept, tp_i32(b, 0), SHADOW_FIELD(b, i32, shadow, shift)));
    LLVMValueRef has_state = tp_icmp(b, LLVMIntULT, indices, tp_resize(b, count, b->i32));
    indices = tp_select(b, has_state, indices, tp_i32(b, 0));

    /* The heap has a state for each byte, and an image mostly one for each texel. */
    LLVMValueRef words[4], states;
    struct tp_branch place = tp_if(b, is_kept);
    LLVMValueRef kept_states = tp_offset(b, TP_OBSERVER_FIELD(probe, ptr, kept_states), start_B);
    tp_load_runs(b, (struct tp_texel_addresses){kept_states, indices, size_B}, RUN,
                 b->lanes_are_quads, words);
    LLVMValueRef first_bytes = tp_bit_field(b, words[0], 0, 8);
    tp_else(b, &place);
    tp_load_runs(b, (struct tp_texel_addresses){SHADOW_FIELD(b, ptr, shadow, states), indices, 1},
                 RUN, b->lanes_are_quads, &states);
    tp_end_if(b, &place);
    states = tp_merge(b, &place, first_bytes, states);

    LLVMValueRef is_undefined = tp_and(b, has_state, tp_icmp(b, LLVMIntNE, states, tp_i32(b, 0)));
    LLVMValueRef suspects = tp_and(b, lanes, lanes_of(b, is_undefined));
    struct tp_branch branch = tp_if(b, tp_icmp(b, LLVMIntNE, suspects, tp_i64(b, 0)));
    suspects = tp_count_repeats(probe, states, suspects);
    tp_end_if(b, &branch);
    suspects = tp_merge(b, &branch, suspects, tp_i64(b, 0));
    return tp_or(b, suspects, tp_and(b, lanes, tp_not(b, lanes_of(b, has_state))));
}

static void emit_read(struct tp_probe probe, uint32_t size_B)
{
    struct tp_builder *b = probe.b;
    LLVMValueRef operands[OPERAND_COUNT];
    for (uint32_t i = 0; i < OPERAND_COUNT; i++)
        operands[i] = tp_parameter(b, TP_FIRST_PROBE_OPERAND + i);
    LLVMValueRef lanes = tp_and(b, operands[LANES], TP_PROBE_GET(probe, i64, counted_lanes));
    LLVMValueRef base = tp_cast(b, LLVMPtrToInt, operands[BASE], b->i64);
    LLVMValueRef is_in_heap = IS_IN(probe, heap, base), is_kept = IS_IN(probe, kept, base);

    LLVMValueRef none = tp_i64(b, 0);
    struct tp_branch branch =
        tp_if(b, tp_icmp(b, LLVMIntNE, TP_OBSERVER_FIELD(probe, i64, contested.size_B), none));
    LLVMValueRef contested = tp_and(b, lanes, contested_lanes(probe, operands));
    LLVMValueRef uncounted = tp_count_repeats(probe, tp_i32(b, TP_CONTESTED_STATE), contested);
    LLVMValueRef counted = tp_xor(b, contested, uncounted);
    tp_end_if(b, &branch);
    uncounted = tp_merge(b, &branch, uncounted, none);
    counted = tp_merge(b, &branch, counted, none);
    lanes = tp_xor(b, lanes, counted);

    LLVMValueRef has_states = tp_select(b, is_in_heap, is_kept, has_undefined(b, operands[SHADOW]));
    branch = tp_if(b, tp_and(b, has_states, tp_icmp(b, LLVMIntNE, lanes, none)));
    LLVMValueRef told = test_states(probe, operands, size_B, is_kept, lanes);
    tp_else(b, &branch);
    LLVMValueRef unbound = tp_select(b, is_in_heap, lanes, none);
    tp_end_if(b, &branch);
    told = tp_merge(b, &branch, told, unbound);
    told = tp_or(b, told, uncounted);

    branch = tp_if(b, tp_icmp(b, LLVMIntNE, told, none));
    tell(probe, operands, told);
    tp_end_if(b, &branch);
}

/* Lanes with addresses of their own are sifted as one buffer if all are in the bound range. */
static void read_by_addresses(struct tp_probe probe, LLVMValueRef *operands, uint32_t size_B)
{
    struct tp_builder *b = probe.b;
    LLVMValueRef addresses = addresses_of(b, operands);
    LLVMValueRef others =
        tp_and(b, operands[LANES], tp_not(b, lanes_of(b, IS_IN(probe, kept, addresses))));
    struct tp_branch branch = tp_if(b, tp_icmp(b, LLVMIntNE, others, tp_i64(b, 0)));
    tell(probe, operands, operands[LANES]);
    tp_else(b, &branch);
    operands[BASE] = TP_OBSERVER_FIELD(probe, ptr, kept.start);
    operands[OFFSETS] = tp_resize(b, DISTANCE(probe, kept, addresses), b->i32);
    tp_probe_call(probe, "observe_read", emit_read, size_B, operands, OPERAND_COUNT);
    tp_end_if(b, &branch);
}

void tp_observe_memory(struct tp_probe probe, const struct tp_memory_access *access)
{
    struct tp_builder *b = probe.b;
    LLVMValueRef operands[OPERAND_COUNT] = {
        [DESCRIPTOR] = access->descriptor ? access->descriptor : LLVMConstNull(b->ptr),
        [SHADOW] = shadow_of(b, access->descriptor),
        [BASE] = access->base,
        [OFFSETS] = access->offsets_B,
        [X] = tp_splat(b, access->x ? access->x : tp_i32(b, 0)),
        [Y] = tp_splat(b, access->y ? access->y : tp_i32(b, 0)),
        [SIZE] = tp_i32(b, access->size_B),
        [LANES] = tp_mask_to_bits(b, tp_splat(b, access->mask)),
    };
    uint32_t size_B = TP_MIN(access->size_B, (uint32_t)TP_STATE_PADDING_B);
    if (access->writes || tp_element_type(access->offsets_B) != b->i32)
        tell(probe, operands, operands[LANES]);
    else if (tp_is_vector(access->base))
        read_by_addresses(probe, operands, size_B);
    else
        tp_probe_call(probe, tp_is_vector(access->offsets_B) ? "observe_read" : "observe_one_read",
                      emit_read, size_B, operands, OPERAND_COUNT);
}
