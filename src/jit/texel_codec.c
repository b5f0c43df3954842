#include "jit/texel_codec.h"

#include "jit/image/texel.h"
#include "jit/jit_state.h"

/* One side of a conversion: an array of `size_B`-byte items. */
struct array {
    LLVMValueRef start;
    uint32_t size_B;
    LLVMValueRef tail; /* a stack copy, for the last items when they do not fill the lanes */
};

static struct array make_array(struct tp_builder *b, uint32_t parameter, uint32_t size_B)
{
    return (struct array){
        .start = tp_parameter(b, parameter),
        .size_B = size_B,
        .tail = tp_alloca(b, LLVMArrayType2(b->i8, (uint64_t)b->lanes * size_B)),
    };
}

static LLVMValueRef bytes_of(struct tp_builder *b, struct array array, LLVMValueRef count)
{
    return tp_mul(b, tp_resize(b, count, b->i64), tp_i64(b, array.size_B));
}

/* The unit that items are moved in: a word, or less for an item that is not whole words. */
static uint32_t unit_B(uint32_t size_B)
{
    return size_B % 4 == 0 ? 4 : size_B % 2 == 0 ? 2 : 1;
}

static void load_items(struct tp_builder *b, LLVMValueRef pointer, uint32_t size_B,
                       LLVMValueRef words[4])
{
    uint32_t unit = unit_B(size_B), units = size_B / unit;
    LLVMTypeRef element = LLVMIntTypeInContext(b->context, unit * 8);
    LLVMValueRef items = tp_load(b, LLVMVectorType(element, b->lanes * units), pointer);
    for (uint32_t i = 0; i < units; i++) {
        int32_t indices[TP_MAX_LANES];
        for (uint32_t lane = 0; lane < b->lanes; lane++)
            indices[lane] = (int32_t)(lane * units + i);
        LLVMValueRef part = tp_resize(b, tp_shuffle(b, items, NULL, indices, b->lanes), b->i32);
        uint32_t word = i * unit / 4, shift = i * unit % 4 * 8;
        words[word] = shift ? tp_or(b, words[word], tp_shl(b, part, shift)) : part;
    }
}

static void store_items(struct tp_builder *b, LLVMValueRef pointer, uint32_t size_B,
                        const LLVMValueRef words[4])
{
    uint32_t unit = unit_B(size_B), units = size_B / unit;
    LLVMTypeRef element = LLVMIntTypeInContext(b->context, unit * 8);
    LLVMValueRef parts[4];
    for (uint32_t i = 0; i < 4; i++) {
        uint32_t at_B = i < units ? i * unit : 0;
        parts[i] = tp_splat(b, tp_resize(b, tp_lshr(b, words[at_B / 4], at_B % 4 * 8), element));
    }
    int32_t indices[TP_MAX_LANES * 4];
    for (uint32_t i = 0; i < b->lanes * units; i++)
        indices[i] = (int32_t)(i % units * b->lanes + i / units);
    tp_store(b, tp_shuffle(b, tp_concat(b, parts, 4), NULL, indices, b->lanes * units), pointer);
}

static void convert(struct tp_builder *b, const struct tp_format *format, bool packs,
                    LLVMValueRef to, LLVMValueRef from)
{
    LLVMValueRef words[4], color[4];
    if (packs) {
        load_items(b, from, sizeof(VkClearColorValue), color);
        for (uint32_t i = 0; i < 4 && !tp_format_is_integer(format); i++)
            color[i] = tp_bitcast(b, color[i], b->f32);
        tp_pack_texel(b, format, color, words);
        store_items(b, to, format->block_B, words);
    } else {
        load_items(b, from, format->block_B, words);
        tp_unpack_texel(b, format, words, color);
        for (uint32_t i = 0; i < 4; i++)
            color[i] = tp_bitcast(b, color[i], b->i32);
        store_items(b, to, sizeof(VkClearColorValue), color);
    }
}

static bool compile_conversion(struct tp_jit *jit, const struct tp_routine_key *key,
                               struct tp_code *code)
{
    bool packs = key->words[0] == TP_ROUTINE_PACK;
    const struct tp_format *format = tp_format_at(key->words[1]);
    struct tp_builder builder, *b = &builder;
    if (!tp_module_begin(b, jit, packs ? "pack" : "unpack", tp_jit_lanes(jit), 3))
        return false;

    struct array to = make_array(b, 0, packs ? format->block_B : sizeof(VkClearColorValue));
    struct array from = make_array(b, 1, packs ? sizeof(VkClearColorValue) : format->block_B);
    /* An integer is passed in the same register as a pointer. */
    LLVMValueRef count = tp_cast(b, LLVMPtrToInt, tp_parameter(b, 2), b->i32);

    struct tp_loop loop = tp_for(b, count);
    LLVMValueRef left = tp_sub(b, count, loop.index);
    LLVMValueRef is_tail = tp_icmp(b, LLVMIntULT, left, tp_i32(b, b->lanes));
    LLVMValueRef source = tp_offset(b, from.start, bytes_of(b, from, loop.index));
    LLVMValueRef destination = tp_offset(b, to.start, bytes_of(b, to, loop.index));

    struct tp_branch branch = tp_if(b, is_tail);
    LLVMBuildMemSet(b->ir, from.tail, LLVMConstNull(b->i8), bytes_of(b, from, tp_i32(b, b->lanes)),
                    1);
    LLVMBuildMemCpy(b->ir, from.tail, 1, source, 1, bytes_of(b, from, left));
    tp_end_if(b, &branch);
    convert(b, format, packs, tp_select(b, is_tail, to.tail, destination),
            tp_select(b, is_tail, from.tail, source));
    branch = tp_if(b, is_tail);
    LLVMBuildMemCpy(b->ir, destination, 1, to.tail, 1, bytes_of(b, to, left));
    tp_end_if(b, &branch);
    tp_end_for(b, &loop, b->lanes);
    return tp_module_finish(b, code);
}

static bool compile_codec(struct tp_jit *jit, uint32_t format_index, struct tp_texel_codec *codec)
{
    const struct tp_routine_key unpack = {{TP_ROUTINE_UNPACK, format_index}};
    const struct tp_routine_key pack = {{TP_ROUTINE_PACK, format_index}};
    codec->unpack = (void (*)(VkClearColorValue *, const void *, uint32_t))tp_routine_get(
        jit, &unpack, compile_conversion);
    codec->pack = (void (*)(void *, const VkClearColorValue *, uint32_t))tp_routine_get(
        jit, &pack, compile_conversion);
    return codec->unpack && codec->pack;
}

const struct tp_texel_codec *tp_texel_codec_get(struct tp_jit *jit, VkFormat format)
{
    uint32_t index = tp_format_index(format);
    if (!index || tp_format_at(index)->compression)
        return NULL;

    atomic_bool *is_ready = &jit->codecs[index].is_ready;
    if (!*is_ready) {
        pthread_mutex_lock(&jit->codec_mutex);
        if (!*is_ready)
            *is_ready = compile_codec(jit, index, &jit->codecs[index].functions);
        pthread_mutex_unlock(&jit->codec_mutex);
    }
    return *is_ready ? &jit->codecs[index].functions : NULL;
}
