/* Image accesses whose descriptors are only known when the shader runs. */
#include "jit/image/image.h"

#include "jit/image/texel_memory.h"
#include "jit/routine_cache.h"

#include <string.h>

/* What a call site knows while it is compiled. */
struct site {
    struct tp_image_op op;
    uint32_t present_args, integer_args; /* a bit for each enum tp_image_arg */
    uint16_t lanes;
    bool lanes_are_quads, is_observed;
};

enum {
    SITE_WORDS = sizeof(struct site) / 4,
    RESULT_SLOT = TP_ARG_COUNT
};

/* On the shader's stack. */
struct frame {
    struct site site;
    const struct tp_image_descriptor *descriptors[4]; /* in the order of struct tp_image_access */
    uint64_t mask;
    struct tp_access *record; /* under the checker */
    /* A vector for each argument and then each result, as long as the site's. */
    _Alignas(64) uint32_t slots[];
};

/* The words of a routine's key. */
struct routine_key {
    uint32_t kind;
    struct site site;
    uint32_t view_state, sampler_state;
    int16_t plane;
    uint16_t plane_format; /* tp_format_index */
};
_Static_assert(sizeof(struct routine_key) == sizeof(struct tp_routine_key), "no padding");

typedef void (*image_routine_fn)(const struct tp_shader_context *context, struct frame *frame);

/* What a call site found last. Descriptors do not change while a shader's function runs. */
struct memo {
    const struct tp_image_descriptor *image, *sampler;
    image_routine_fn routine;
};

static LLVMValueRef frame_member(struct tp_builder *b, LLVMValueRef frame, size_t offset_B)
{
    return tp_offset(b, frame, tp_i32(b, (int64_t)offset_B));
}

static size_t slot_offset_B(uint32_t lanes, uint32_t slot)
{
    return offsetof(struct frame, slots) + (size_t)slot * lanes * 4;
}

static LLVMValueRef frame_slot(struct tp_builder *b, LLVMValueRef frame, uint32_t slot)
{
    return frame_member(b, frame, slot_offset_B(b->lanes, slot));
}

static LLVMValueRef frame_descriptor(struct tp_builder *b, LLVMValueRef frame, uint32_t index)
{
    return frame_member(b, frame, offsetof(struct frame, descriptors) + index * sizeof(void *));
}

static struct tp_image_access read_frame(struct tp_builder *b, const struct site *site,
                                         LLVMValueRef frame)
{
    struct tp_image_access access = {
        .op = site->op,
        .context = tp_parameter(b, 0),
        .image = tp_load(b, b->ptr, frame_descriptor(b, frame, 0)),
        .sampler = tp_load(b, b->ptr, frame_descriptor(b, frame, 1)),
        .second_image = tp_load(b, b->ptr, frame_descriptor(b, frame, 2)),
        .second_sampler = tp_load(b, b->ptr, frame_descriptor(b, frame, 3)),
        .mask = tp_bits_to_mask(
            b, tp_load(b, b->i64, frame_member(b, frame, offsetof(struct frame, mask)))),
    };
    if (site->is_observed)
        access.probe = (struct tp_probe){
            b, access.context,
            tp_load(b, b->ptr, frame_member(b, frame, offsetof(struct frame, record)))};
    TP_FOR_EACH_BIT (arg, site->present_args) {
        LLVMTypeRef type = site->integer_args >> arg & 1 ? b->i32 : b->f32;
        access.args[arg] = tp_load(b, tp_vector_type(b, type), frame_slot(b, frame, (uint32_t)arg));
    }
    return access;
}

static bool compile_routine(struct tp_jit *jit, const struct tp_routine_key *words,
                            struct tp_code *code)
{
    struct routine_key key;
    memcpy(&key, words, sizeof(key));
    struct tp_builder builder, *b = &builder;
    if (!tp_module_begin(b, jit, "image", key.site.lanes, 2))
        return false;
    b->lanes_are_quads = key.site.lanes_are_quads;

    LLVMValueRef frame = tp_parameter(b, 1), results[4];
    struct tp_image_access access = read_frame(b, &key.site, frame);
    struct tp_image_key image_key = {
        .view_state = key.view_state,
        .sampler_state = key.sampler_state,
        .plane = key.plane,
        .plane_format = key.plane < 0 ? VK_FORMAT_UNDEFINED : tp_format_at(key.plane_format)->vk,
    };
    tp_emit_image_inline(b, &access, &image_key, results);
    for (uint32_t i = 0; i < 4 && access.op.kind != TP_IMAGE_WRITE; i++)
        tp_store(b, results[i], frame_slot(b, frame, RESULT_SLOT + i));
    return tp_module_finish(b, code);
}

/* Without a routine, an access acts as on a null descriptor. */
static void give_null_results(struct frame *frame)
{
    size_t lanes = frame->site.lanes;
    uint32_t *results = &frame->slots[RESULT_SLOT * lanes];
    memset(results, 0, 4 * lanes * sizeof(*results));
    for (size_t i = 0; frame->site.op.kind == TP_IMAGE_TEXEL_ADDRESS && i < lanes; i++) {
        results[i] = (uint32_t)(uintptr_t)tp_zero_texel;
        results[lanes + i] = (uint32_t)((uint64_t)(uintptr_t)tp_zero_texel >> 32);
    }
}

static image_routine_fn find_routine(const struct tp_shader_context *context,
                                     const struct frame *frame)
{
    const struct tp_tile_view *tile = context->tile;
    struct tp_image_key image_key =
        tp_image_key_of(frame->site.op, frame->descriptors[0], frame->descriptors[1],
                        tile ? tile->planes : NULL, tile ? tile->plane_count : 0);
    struct routine_key key = {
        .kind = TP_ROUTINE_IMAGE,
        .site = frame->site,
        .view_state = image_key.view_state,
        .sampler_state = image_key.sampler_state,
        .plane = (int16_t)image_key.plane,
        .plane_format = image_key.plane < 0 ? 0 : (uint16_t)tp_format_index(image_key.plane_format),
    };
    struct tp_routine_key words;
    memcpy(&words, &key, sizeof(words));

    return key.view_state ? (image_routine_fn)tp_routine_get(context->jit, &words, compile_routine)
                          : NULL;
}

static void run_access(const struct tp_shader_context *context, struct frame *frame,
                       struct memo *memo)
{
    if (memo->image != frame->descriptors[0] || memo->sampler != frame->descriptors[1])
        *memo = (struct memo){frame->descriptors[0], frame->descriptors[1],
                              find_routine(context, frame)};
    if (memo->routine)
        memo->routine(context, frame);
    else
        give_null_results(frame);
}

static void write_frame(struct tp_builder *b, const struct tp_image_access *access,
                        LLVMValueRef frame)
{
    struct site site = {
        .op = access->op,
        .lanes = (uint16_t)b->lanes,
        .lanes_are_quads = b->lanes_are_quads,
        .is_observed = access->probe.record,
    };
    for (uint32_t arg = 0; arg < TP_ARG_COUNT; arg++) {
        if (!access->args[arg])
            continue;
        site.present_args |= 1u << arg;
        site.integer_args |= (uint32_t)(tp_element_type(access->args[arg]) == b->i32) << arg;
        tp_store(b, tp_splat(b, access->args[arg]), frame_slot(b, frame, arg));
    }

    uint32_t words[SITE_WORDS];
    memcpy(words, &site, sizeof(words));
    LLVMValueRef constants[SITE_WORDS];
    for (uint32_t i = 0; i < SITE_WORDS; i++)
        constants[i] = tp_i32(b, words[i]);
    tp_store(b, LLVMConstVector(constants, SITE_WORDS), frame);

    const LLVMValueRef descriptors[] = {access->image, access->sampler, access->second_image,
                                        access->second_sampler};
    for (uint32_t i = 0; i < TP_ARRAY_SIZE(descriptors); i++)
        tp_store(b, descriptors[i] ? descriptors[i] : LLVMConstNull(b->ptr),
                 frame_descriptor(b, frame, i));
    tp_store(b, tp_mask_to_bits(b, access->mask),
             frame_member(b, frame, offsetof(struct frame, mask)));
    if (access->probe.record)
        tp_store(b, access->probe.record, frame_member(b, frame, offsetof(struct frame, record)));
}

void tp_emit_image_call(struct tp_builder *b, const struct tp_image_access *access,
                        LLVMValueRef results[4])
{
    if (tp_image_op_reads_only_descriptor(access->op)) {
        tp_emit_image_inline(b, access, &(struct tp_image_key){.plane = -1}, results);
        return;
    }

    if (!b->image_frame)
        b->image_frame =
            tp_alloca(b, LLVMArrayType2(b->i8, slot_offset_B(b->lanes, RESULT_SLOT + 4)));
    write_frame(b, access, b->image_frame);
    LLVMValueRef memo =
        tp_alloca_zeroed(b, LLVMArrayType2(b->ptr, sizeof(struct memo) / sizeof(void *)));
    tp_call(b, (void (*)(void))run_access, (LLVMValueRef[]){access->context, b->image_frame, memo},
            3);

    LLVMTypeRef type = tp_vector_type(b, tp_image_op_gives_integers(access->op) ? b->i32 : b->f32);
    for (uint32_t i = 0; i < 4; i++)
        results[i] = tp_load(b, type, frame_slot(b, b->image_frame, RESULT_SLOT + i));
}
