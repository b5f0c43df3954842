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

static LLVMValueRef has_rivals(struct tp_probe probe)
{
    return tp_is_set(probe.b, TP_OBSERVER_FIELD(probe, i64, hints));
}

/* Whether an access is of interest even if it does not race. `shadow` is optional. */
static LLVMValueRef is_tracked(struct tp_probe probe, LLVMValueRef shadow, LLVMValueRef base,
                               bool writes)
{
    struct tp_builder *b = probe.b;
    LLVMValueRef result = IS_IN(probe, heap, tp_cast(b, LLVMPtrToInt, base, b->i64));
    if (tp_is_vector(result))
        result = tp_any(b, result);
    if (shadow)
        result = tp_or(b, result, has_undefined(b, shadow));
    return writes ? tp_or(b, result, tp_is_set(b, TP_OBSERVER_FIELD(probe, i8, notes_writes)))
                  : result;
}

struct tp_branch tp_if_memory_is_watched(struct tp_probe probe, LLVMValueRef descriptor,
                                         LLVMValueRef base, bool writes)
{
    struct tp_builder *b = probe.b;
    LLVMValueRef shadow = descriptor ? shadow_of(b, descriptor) : NULL;
    return tp_if(b, tp_or(b, is_tracked(probe, shadow, base, writes), has_rivals(probe)));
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

static void tell(struct tp_probe probe, const LLVMValueRef *operands, LLVMValueRef lanes,
                 LLVMValueRef racing)
{
    struct tp_builder *b = probe.b;
    TP_PROBE_SET(probe, view, operands[DESCRIPTOR]);
    TP_PROBE_SET(probe, size_B, operands[SIZE]);
    TP_PROBE_SET(probe, x, tp_splat(b, operands[X]));
    TP_PROBE_SET(probe, y, tp_splat(b, operands[Y]));
    TP_PROBE_SET(probe, addresses, tp_splat(b, addresses_of(b, operands)));
    TP_PROBE_SET(probe, suspect_lanes, racing);
    tp_probe_tell(probe, TP_EVENT_MEMORY, tp_bits_to_mask(b, lanes));
}

/* From a table of states or hints, in which a lane may span several. */
static LLVMValueRef first_bytes(struct tp_builder *b, struct tp_texel_addresses from)
{
    LLVMValueRef words[4];
    if (b->lanes_are_quads || b->lanes_are_rows_of_four)
        tp_load_runs(b, from, RUN, b->lanes_are_quads, words);
    else
        tp_load_row_or_runs(b, from, RUN, words);
    return tp_bit_field(b, words[0], 0, 8);
}

/* `range_B` is where the observer has a struct tp_hint_range. */
static LLVMValueRef is_among(struct tp_probe probe, size_t range_B, LLVMValueRef hints)
{
    struct tp_builder *b = probe.b;
    LLVMValueRef observer = tp_observer_of(probe);
    LLVMValueRef first =
        tp_field(b, b->i32, observer, range_B + offsetof(struct tp_hint_range, first));
    return tp_icmp(b, LLVMIntULT, tp_sub(b, hints, first),
                   tp_field(b, b->i32, observer, range_B + offsetof(struct tp_hint_range, count)));
}

/* The lanes that meet a rival's hint. */
static LLVMValueRef test_hints(struct tp_probe probe, const LLVMValueRef *operands, uint32_t size_B,
                               bool writes, LLVMValueRef lanes)
{
    struct tp_builder *b = probe.b;
    struct tp_branch branch = tp_if(b, has_rivals(probe));
    LLVMValueRef low =
        tp_add(b, tp_cast(b, LLVMPtrToInt, operands[BASE], b->i32), operands[OFFSETS]);
    low = tp_lshr(b, low, tp_hint_shift(size_B));
    /* As tp_hint_index, but from the middle of the table: gathers are faster with signed offsets.
     */
    LLVMValueRef scattered =
        tp_add(b, low, tp_mul(b, tp_lshr(b, low, TP_HINT_BITS), tp_i32(b, TP_HINT_SCATTER)));
    LLVMValueRef offsets_B = tp_ashr(b, tp_shl(b, scattered, 32 - TP_HINT_BITS), 32 - TP_HINT_BITS);
    LLVMValueRef middle =
        tp_offset(b, TP_OBSERVER_FIELD(probe, ptr, hints), tp_i32(b, TP_HINT_COUNT / 2));
    LLVMValueRef hints = first_bytes(
        b, (struct tp_texel_addresses){middle, offsets_B, size_B >> tp_hint_shift(size_B)});
    size_t rivals_B = writes ? offsetof(struct tp_observer, write_rivals)
                             : offsetof(struct tp_observer, read_rivals);
    LLVMValueRef is_rival = tp_or(b, is_among(probe, rivals_B, hints),
                                  is_among(probe, rivals_B + sizeof(struct tp_hint_range), hints));
    LLVMValueRef racing = tp_and(b, lanes, lanes_of(b, is_rival));
    tp_end_if(b, &branch);
    return tp_merge(b, &branch, racing, tp_i64(b, 0));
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
    LLVMValueRef states;
    struct tp_branch place = tp_if(b, is_kept);
    LLVMValueRef kept_states = tp_offset(b, TP_OBSERVER_FIELD(probe, ptr, kept_states), start_B);
    LLVMValueRef in_heap =
        first_bytes(b, (struct tp_texel_addresses){kept_states, indices, size_B});
    tp_else(b, &place);
    tp_load_runs(b, (struct tp_texel_addresses){SHADOW_FIELD(b, ptr, shadow, states), indices, 1},
                 RUN, b->lanes_are_quads, &states);
    tp_end_if(b, &place);
    states = tp_merge(b, &place, in_heap, states);

    LLVMValueRef is_undefined = tp_and(b, has_state, tp_icmp(b, LLVMIntNE, states, tp_i32(b, 0)));
    LLVMValueRef suspects = tp_count_repeats(probe, TP_REPEAT_CONTENTS, states,
                                             tp_and(b, lanes, lanes_of(b, is_undefined)));
    return tp_or(b, suspects, tp_and(b, lanes, tp_not(b, lanes_of(b, has_state))));
}

/* The lanes that read something undefined or unbound, and are not yet counted. */
static LLVMValueRef test_contents(struct tp_probe probe, const LLVMValueRef *operands,
                                  uint32_t size_B, LLVMValueRef lanes)
{
    struct tp_builder *b = probe.b;
    LLVMValueRef base = tp_cast(b, LLVMPtrToInt, operands[BASE], b->i64);
    LLVMValueRef is_in_heap = IS_IN(probe, heap, base);
    LLVMValueRef in_heap = tp_and(b, lanes, lanes_of(b, is_in_heap));
    if (tp_is_vector(base)) /* buffers outside the bound range, which have no states */
        return tp_count_repeats(probe, TP_REPEAT_OUTSIDE, NULL, in_heap);

    LLVMValueRef is_kept = IS_IN(probe, kept, base);
    LLVMValueRef has_states = tp_select(b, is_in_heap, is_kept, has_undefined(b, operands[SHADOW]));
    struct tp_branch branch = tp_if(b, tp_and(b, has_states, tp_is_set(b, lanes)));
    LLVMValueRef undefined = test_states(probe, operands, size_B, is_kept, lanes);
    tp_else(b, &branch);
    in_heap = tp_count_repeats(probe, TP_REPEAT_OUTSIDE, NULL, in_heap);
    tp_end_if(b, &branch);
    return tp_merge(b, &branch, undefined, in_heap);
}

/* Returns the lanes that count. */
static LLVMValueRef take_operands(struct tp_probe probe, LLVMValueRef *operands)
{
    for (uint32_t i = 0; i < OPERAND_COUNT; i++)
        operands[i] = tp_parameter(probe.b, TP_FIRST_PROBE_OPERAND + i);
    return tp_and(probe.b, operands[LANES], TP_PROBE_GET(probe, i64, counted_lanes));
}

static void emit_write(struct tp_probe probe, uint32_t size_B)
{
    struct tp_builder *b = probe.b;
    LLVMValueRef operands[OPERAND_COUNT], lanes = take_operands(probe, operands);
    LLVMValueRef racing = test_hints(probe, operands, size_B, true, lanes);
    racing = tp_count_repeats(probe, TP_REPEAT_RACE, NULL, racing);
    struct tp_branch branch =
        tp_if(b, tp_or(b, tp_is_set(b, racing),
                       is_tracked(probe, operands[SHADOW], operands[BASE], true)));
    tell(probe, operands, lanes, racing);
    tp_end_if(b, &branch);
}

static void emit_read(struct tp_probe probe, uint32_t size_B)
{
    struct tp_builder *b = probe.b;
    LLVMValueRef operands[OPERAND_COUNT], lanes = take_operands(probe, operands);
    LLVMValueRef racing = test_hints(probe, operands, size_B, false, lanes);
    lanes = tp_xor(b, lanes, racing);
    racing = tp_count_repeats(probe, TP_REPEAT_RACE, NULL, racing);

    LLVMValueRef told = tp_or(b, racing, test_contents(probe, operands, size_B, lanes));
    struct tp_branch branch = tp_if(b, tp_is_set(b, told));
    tell(probe, operands, told, racing);
    tp_end_if(b, &branch);
}

/* A probe is emitted once for each size, and each mix of scalar and vector operands. */
static void call(struct tp_probe probe, const LLVMValueRef *operands, uint32_t size_B, bool writes)
{
    static const char *const names[][3] = {
        {"observe_one_read", "observe_read", "observe_scattered_read"},
        {"observe_one_write", "observe_write", "observe_scattered_write"}};
    uint32_t form = tp_is_vector(operands[BASE]) ? 2 : tp_is_vector(operands[OFFSETS]);
    tp_probe_call(probe, names[writes][form], writes ? emit_write : emit_read, size_B, operands,
                  OPERAND_COUNT);
}

/* For lanes with addresses of their own. Those in the bound range are sifted as one buffer. */
static void split_read(struct tp_probe probe, LLVMValueRef *operands, uint32_t size_B)
{
    struct tp_builder *b = probe.b;
    LLVMValueRef addresses = addresses_of(b, operands);
    LLVMValueRef kept = tp_and(b, operands[LANES], lanes_of(b, IS_IN(probe, kept, addresses)));
    operands[LANES] = tp_xor(b, operands[LANES], kept);
    struct tp_branch branch = tp_if(b, tp_is_set(b, operands[LANES]));
    call(probe, operands, size_B, false);
    tp_end_if(b, &branch);

    branch = tp_if(b, tp_is_set(b, kept));
    operands[BASE] = TP_OBSERVER_FIELD(probe, ptr, kept.start);
    operands[OFFSETS] = tp_resize(b, DISTANCE(probe, kept, addresses), b->i32);
    operands[LANES] = kept;
    call(probe, operands, size_B, false);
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
    if (tp_is_vector(access->base) || tp_element_type(access->offsets_B) != b->i32) {
        operands[BASE] = tp_cast(b, LLVMIntToPtr, tp_splat(b, addresses_of(b, operands)), b->ptr);
        operands[OFFSETS] = tp_i32(b, 0);
    }
    if (tp_is_vector(operands[BASE]) && !access->writes)
        split_read(probe, operands, size_B);
    else
        call(probe, operands, size_B, access->writes);
}
