#include "jit/image/texel_memory.h"

#include "jit/jit.h"
#include "util/bits.h"

const uint32_t tp_zero_texel[4] = {0};

static bool uses_contiguity(const struct tp_builder *b)
{
    return !(tp_jit_settings(b->jit)->debug & TP_DEBUG_NO_CONTIGUOUS);
}

static uint32_t word_count(uint32_t size_B)
{
    return (size_B + 3) / 4;
}

/* Drops what was loaded beyond a texel that is not made of whole words. */
static void trim_last_word(struct tp_builder *b, uint32_t size_B, LLVMValueRef *words)
{
    if (size_B % 4)
        words[size_B / 4] = tp_bit_field(b, words[size_B / 4], 0, size_B % 4 * 8);
}

/* The lane whose texel comes at `position`: two quads side by side make two rows of four. */
static uint32_t lane_at(uint32_t position, bool in_quads)
{
    return in_quads ? (position & ~6u) | (position & 2) << 1 | (position & 4) >> 1 : position;
}

/* Splits a vector of whole texels, `stride` elements each, into one vector for each word. */
static void transpose_to_words(struct tp_builder *b, LLVMValueRef texels, uint32_t stride,
                               uint32_t count, bool in_quads, LLVMValueRef *words)
{
    for (uint32_t word = 0; word < count; word++) {
        int32_t indices[TP_MAX_LANES];
        for (uint32_t lane = 0; lane < b->lanes; lane++)
            indices[lane] = (int32_t)(lane_at(lane, in_quads) * stride + word);
        words[word] = tp_resize(b, tp_shuffle(b, texels, NULL, indices, b->lanes), b->i32);
    }
}

static LLVMValueRef transpose_to_texels(struct tp_builder *b, const LLVMValueRef *words,
                                        uint32_t count, bool in_quads)
{
    int32_t indices[TP_MAX_LANES * 4];
    for (uint32_t i = 0; i < b->lanes * count; i++)
        indices[i] = (int32_t)(i % count * b->lanes + lane_at(i / count, in_quads));
    return tp_shuffle(b, tp_concat(b, words, count), NULL, indices, b->lanes * count);
}

/* For one word a lane, AVX-512's gather is as fast as separate loads and far less code. */
static bool gathers_well(const struct tp_builder *b, uint32_t size_B)
{
    return size_B <= 4 && b->x86_vector_bits == 512;
}

static void gather_lanes(struct tp_builder *b, LLVMValueRef pointers, LLVMValueRef mask,
                         uint32_t size_B, LLVMValueRef *words)
{
    uint32_t count = word_count(size_B);
    LLVMValueRef texels = tp_gather(b, count == 1 ? b->i32 : b->i64, pointers, mask);
    texels = LLVMBuildBitCast(b->ir, texels, LLVMVectorType(b->i32, count * b->lanes), "");
    transpose_to_words(b, texels, count, count, false, words);
}

/* Joins as it goes, and takes each place only when it is needed: loading all first would run out of
 * registers. */
static LLVMValueRef load_spilled_lanes(struct tp_builder *b, LLVMValueRef base,
                                       LLVMTypeRef place_type, LLVMTypeRef texel_type,
                                       uint32_t first, uint32_t count)
{
    if (count > 1) {
        LLVMValueRef halves[2];
        for (uint32_t i = 0; i < 2; i++)
            halves[i] = load_spilled_lanes(b, base, place_type, texel_type, first + i * count / 2,
                                           count / 2);
        return tp_concat(b, halves, 2);
    }
    LLVMValueRef index = tp_i32(b, first);
    LLVMValueRef place =
        tp_load(b, place_type, LLVMBuildGEP2(b->ir, place_type, b->lane_spill, &index, 1, ""));
    LLVMSetVolatile(place, true);
    return tp_load(b, texel_type, base ? tp_offset(b, base, place) : place);
}

/* One load for each lane and a transposition beat a gather for each word. `places` are pointers,
 * or offsets from `base`. Passing them through the stack takes half the instructions of extracting
 * them, and being volatile keeps LLVM from undoing that. */
static void load_each_lane(struct tp_builder *b, LLVMValueRef base, LLVMValueRef places,
                           uint32_t size_B, LLVMValueRef *words)
{
    uint32_t count = word_count(size_B), stride = count == 3 ? 4 : count;
    if (!b->lane_spill)
        b->lane_spill = tp_alloca(b, LLVMArrayType2(b->i64, TP_MAX_LANES));
    LLVMSetVolatile(LLVMBuildStore(b->ir, places, b->lane_spill), true);
    LLVMValueRef texels = load_spilled_lanes(b, base, tp_element_type(places),
                                             LLVMVectorType(b->i32, stride), 0, b->lanes);
    transpose_to_words(b, texels, stride, count, false, words);
}

static void load_scalar(struct tp_builder *b, LLVMValueRef pointer, uint32_t size_B,
                        LLVMValueRef *words)
{
    for (uint32_t i = 0; i < word_count(size_B); i++)
        words[i] = tp_load(b, b->i32, tp_offset(b, pointer, tp_i32(b, (int64_t)i * 4)));
}

void tp_load_words(struct tp_builder *b, struct tp_texel_addresses from, LLVMValueRef *words)
{
    if (!tp_is_vector(from.offsets_B))
        load_scalar(b, tp_offset(b, from.base, from.offsets_B), from.size_B, words);
    else if (gathers_well(b, from.size_B))
        gather_lanes(b, tp_offset(b, from.base, from.offsets_B), tp_bool(b, true), from.size_B,
                     words);
    else
        load_each_lane(b, from.base, from.offsets_B, from.size_B, words);
    trim_last_word(b, from.size_B, words);
}

void tp_load_texels(struct tp_builder *b, const struct tp_format *format, LLVMValueRef base,
                    LLVMValueRef offsets_B, LLVMValueRef mask, LLVMValueRef *words)
{
    LLVMValueRef pointers = tp_offset(b, base, offsets_B);
    LLVMValueRef zeros = tp_address(b, (uintptr_t)tp_zero_texel);
    if (!tp_is_vector(offsets_B) && !tp_is_vector(mask))
        load_scalar(b, tp_select(b, mask, pointers, zeros), format->block_B, words);
    else if (gathers_well(b, format->block_B))
        gather_lanes(b, pointers, mask, format->block_B, words);
    else
        load_each_lane(b, NULL, tp_select(b, mask, pointers, zeros), format->block_B, words);
    trim_last_word(b, format->block_B, words);
}

/* The lanes whose texel is where the first of their run says. */
static LLVMValueRef follows_run(struct tp_builder *b, struct tp_texel_addresses addresses,
                                uint32_t run, bool in_quads)
{
    int32_t leaders[TP_MAX_LANES], distances_B[TP_MAX_LANES];
    for (uint32_t position = 0; position < b->lanes; position++) {
        uint32_t lane = lane_at(position, in_quads);
        leaders[lane] = (int32_t)lane_at(position - position % run, in_quads);
        distances_B[lane] = (int32_t)(position % run * addresses.size_B);
    }
    LLVMValueRef expected = tp_add(b, tp_shuffle(b, addresses.offsets_B, NULL, leaders, b->lanes),
                                   tp_lane_constants(b, distances_B));
    return tp_icmp(b, LLVMIntEQ, addresses.offsets_B, expected);
}

static LLVMValueRef run_start(struct tp_builder *b, struct tp_texel_addresses addresses,
                              uint32_t position, bool in_quads)
{
    return tp_offset(b, addresses.base,
                     tp_lane(b, addresses.offsets_B, tp_i32(b, lane_at(position, in_quads))));
}

static LLVMTypeRef element_of(struct tp_builder *b, uint32_t size_B)
{
    return LLVMIntTypeInContext(b->context, TP_MIN(size_B, 4) * 8);
}

/* Tries runs of `run` lanes, then of `shortest`. */
static void load_runs(struct tp_builder *b, struct tp_texel_addresses from, uint32_t run,
                      uint32_t shortest, bool in_quads, LLVMValueRef *words)
{
    if (!tp_is_vector(from.offsets_B) || !tp_is_power_of_two(from.size_B) || !uses_contiguity(b)) {
        tp_load_words(b, from, words);
        return;
    }

    uint32_t count = word_count(from.size_B);
    LLVMValueRef scattered[4], runs[TP_MAX_LANES];
    struct tp_branch branch = tp_if(b, tp_any(b, tp_not(b, follows_run(b, from, run, in_quads))));
    if (run > shortest)
        load_runs(b, from, shortest, shortest, in_quads, scattered);
    else
        tp_load_words(b, from, scattered);
    tp_else(b, &branch);
    LLVMTypeRef run_type = LLVMVectorType(element_of(b, from.size_B), run * count);
    for (uint32_t i = 0; i < b->lanes / run; i++)
        runs[i] = tp_load(b, run_type, run_start(b, from, i * run, in_quads));
    transpose_to_words(b, tp_concat(b, runs, b->lanes / run), count, count, in_quads, words);
    tp_end_if(b, &branch);

    for (uint32_t i = 0; i < count; i++)
        words[i] = tp_merge(b, &branch, scattered[i], words[i]);
}

void tp_load_runs(struct tp_builder *b, struct tp_texel_addresses from, uint32_t run, bool in_quads,
                  LLVMValueRef *words)
{
    load_runs(b, from, run, run, in_quads, words);
}

void tp_load_row_or_runs(struct tp_builder *b, struct tp_texel_addresses from, uint32_t run,
                         LLVMValueRef *words)
{
    load_runs(b, from, b->lanes, run, false, words);
}

void tp_store_runs(struct tp_builder *b, struct tp_texel_addresses to, uint32_t run, bool in_quads,
                   const LLVMValueRef *words, LLVMValueRef mask)
{
    uint32_t count = word_count(to.size_B);
    LLVMValueRef elements[4];
    for (uint32_t i = 0; i < count; i++)
        elements[i] = tp_splat(b, tp_resize(b, words[i], element_of(b, to.size_B)));
    to.offsets_B = tp_splat(b, to.offsets_B);

    LLVMValueRef is_regular =
        uses_contiguity(b) ? tp_and(b, follows_run(b, to, run, in_quads), mask) : tp_bool(b, false);
    struct tp_branch branch = tp_if(b, tp_any(b, tp_not(b, is_regular)));
    for (uint32_t i = 0; i < count; i++) {
        LLVMValueRef base = tp_offset(b, to.base, tp_i32(b, (int64_t)i * 4));
        tp_scatter(b, elements[i], tp_offset(b, base, to.offsets_B), mask);
    }
    tp_else(b, &branch);
    LLVMValueRef texels = transpose_to_texels(b, elements, count, in_quads);
    for (uint32_t first = 0; first < b->lanes; first += run)
        tp_store(b, tp_slice(b, texels, first * count, run * count),
                 run_start(b, to, first, in_quads));
    tp_end_if(b, &branch);
}
