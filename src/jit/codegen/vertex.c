/* The function that shades a list of vertices. */
#include "jit/codegen/emitter.h"
#include "jit/image/texel.h"

typedef struct tp_vertex_job job;

struct vertex {
    struct tp_emitter e;
    const struct tp_vertex_key *key;
    LLVMValueRef first; /* of these lanes, in the job's arrays */
    LLVMValueRef indices;
    LLVMValueRef attributes[TP_MAX_VERTEX_ATTRIBUTES][4];
};

static LLVMValueRef system_value(struct tp_emitter *e, enum tp_ir_system kind, uint32_t index)
{
    (void)index;
    switch (kind) {
    case TP_SYSTEM_VERTEX_INDEX:
        return ((struct vertex *)e)->indices;
    case TP_SYSTEM_INSTANCE_INDEX:
        return TP_JOB_FIELD(e, job, i32, instance_index);
    case TP_SYSTEM_BASE_VERTEX:
        return TP_JOB_FIELD(e, job, i32, base_vertex);
    case TP_SYSTEM_BASE_INSTANCE:
        return TP_JOB_FIELD(e, job, i32, base_instance);
    case TP_SYSTEM_DRAW_INDEX:
        return TP_JOB_FIELD(e, job, i32, draw_index);
    default:
        return NULL;
    }
}

static LLVMValueRef input(struct tp_emitter *e, struct tp_ir_io io, const LLVMValueRef *offset)
{
    LLVMValueRef value = io.slot < TP_MAX_VERTEX_ATTRIBUTES
                             ? ((struct vertex *)e)->attributes[io.slot][io.component]
                             : NULL;
    return offset ? offset[0] : value;
}

static void fetch(struct vertex *v, uint32_t location, LLVMValueRef lanes)
{
    struct tp_emitter *e = &v->e;
    struct tp_builder *b = &e->b;
    const struct tp_vertex_attribute *attribute = &v->key->attributes[location];
    const struct tp_format *format = tp_format_get(attribute->format);
    if (!format)
        return;

    LLVMValueRef buffer =
        tp_offset(b, TP_JOB_FIELD(e, job, ptr, buffers),
                  tp_i32(b, attribute->binding * (int64_t)sizeof(struct tp_vertex_buffer)));
    LLVMValueRef size = tp_field(b, b->i32, buffer, offsetof(struct tp_vertex_buffer, size_B));
    LLVMValueRef stride = tp_field(b, b->i32, buffer, offsetof(struct tp_vertex_buffer, stride_B));
    LLVMValueRef address = tp_field(b, b->ptr, buffer, offsetof(struct tp_vertex_buffer, address));

    /* Indices are checked, not offsets, which could wrap round into the buffer. */
    LLVMValueRef needed = tp_i32(b, attribute->offset_B + format->block_B);
    LLVMValueRef repeats = tp_icmp(b, LLVMIntEQ, stride, tp_i32(b, 0));
    LLVMValueRef last = tp_binary(b, LLVMUDiv, tp_sub(b, size, needed),
                                  tp_select(b, repeats, tp_i32(b, 1), stride));
    LLVMValueRef index =
        attribute->per_instance ? TP_JOB_FIELD(e, job, i32, instance_index) : v->indices;
    LLVMValueRef inside = tp_and(b, tp_icmp(b, LLVMIntUGE, size, needed),
                                 tp_or(b, repeats, tp_icmp(b, LLVMIntULE, index, last)));

    LLVMValueRef words[4];
    tp_load_texels(b, format, tp_offset(b, address, tp_i32(b, attribute->offset_B)),
                   tp_mul(b, index, stride),
                   attribute->per_instance ? inside : tp_and(b, inside, lanes), words);
    tp_unpack_texel(b, format, words, v->attributes[location]);
}

/* Within each quad of lanes, interleaves the low or high halves of two vectors in runs of `run`. */
static LLVMValueRef interleave(struct tp_builder *b, LLVMValueRef x, LLVMValueRef y, uint32_t run,
                               uint32_t half)
{
    int32_t from[TP_MAX_LANES];
    for (uint32_t lane = 0; lane < b->lanes; lane++) {
        uint32_t place = lane % 4;
        uint32_t source = lane - place + 2 * half + place / (2 * run) + place % run;
        from[lane] = (int32_t)(source + (place / run % 2 ? b->lanes : 0));
    }
    return tp_shuffle(b, x, y, from, b->lanes);
}

/* Writes four components side by side, for each lane, into records `stride_B` apart. */
static void store_records(struct vertex *v, LLVMValueRef array, uint32_t stride_B,
                          uint32_t offset_B, const LLVMValueRef components[4])
{
    struct tp_builder *b = &v->e.b;
    LLVMValueRef words[4];
    for (uint32_t i = 0; i < 4; i++)
        words[i] = tp_splat(b, tp_bitcast(b, components[i], b->i32));

    LLVMValueRef records = tp_offset(b, array, tp_mul(b, v->first, tp_i32(b, stride_B)));
    LLVMValueRef transposed[4];
    for (uint32_t i = 0; i < 4; i++)
        transposed[i] = interleave(b, interleave(b, words[0], words[1], 1, i / 2),
                                   interleave(b, words[2], words[3], 1, i / 2), 2, i % 2);
    for (uint32_t lane = 0; lane < b->lanes; lane++)
        tp_store(b, tp_slice(b, transposed[lane % 4], lane - lane % 4, 4),
                 tp_offset(b, records, tp_i32(b, (int64_t)lane * stride_B + offset_B)));
}

static LLVMValueRef flag(struct tp_builder *b, LLVMValueRef flags, LLVMValueRef condition,
                         uint32_t bit)
{
    return tp_select(b, condition, tp_or(b, flags, tp_i32(b, bit)), flags);
}

static LLVMValueRef outcode(struct tp_emitter *e, const LLVMValueRef clip[4],
                            const LLVMValueRef window[3])
{
    struct tp_builder *b = &e->b;
    LLVMValueRef zero = tp_f32(b, 0);
    LLVMValueRef code = tp_i32(b, 0);
    LLVMValueRef unplaced =
        tp_or(b, tp_fcmp(b, LLVMRealULE, clip[3], zero), tp_fcmp(b, LLVMRealUNO, window[2], zero));
    for (uint32_t axis = 0; axis < 2; axis++) {
        code =
            flag(b, code, tp_fcmp(b, LLVMRealOLT, clip[axis], tp_neg(b, clip[3])), 1u << 2 * axis);
        code = flag(b, code, tp_fcmp(b, LLVMRealOGT, clip[axis], clip[3]), 2u << 2 * axis);
        unplaced =
            tp_or(b, unplaced, tp_fcmp(b, LLVMRealULT, window[axis], tp_f32(b, TP_GUARD_BAND_MIN)));
        unplaced =
            tp_or(b, unplaced, tp_fcmp(b, LLVMRealUGT, window[axis], tp_f32(b, TP_GUARD_BAND_MAX)));
    }
    code = flag(b, code, tp_fcmp(b, LLVMRealOLT, clip[2], zero), TP_OUTSIDE_NEAR);
    code = flag(b, code, tp_fcmp(b, LLVMRealOGT, clip[2], clip[3]), TP_OUTSIDE_FAR);
    code = flag(b, code, tp_fcmp(b, LLVMRealOLE, clip[3], zero), TP_OUTSIDE_EYE);
    code = flag(b, code, unplaced, TP_OUTSIDE_GUARD_BAND);

    /* The cull distances follow the clip distances, in slots and in bits. */
    for (uint32_t i = 0; i < 2 * TP_MAX_CLIP_CULL_DISTANCES; i++) {
        LLVMValueRef distance = tp_emit_output(e, TP_SLOT_CLIP_DISTANCE + i / 4, i % 4, zero);
        if (distance != zero)
            code = flag(b, code, tp_fcmp(b, LLVMRealOLT, distance, zero),
                        1u << (TP_OUTSIDE_CLIP_SHIFT + i));
    }
    return code;
}

static LLVMValueRef snap(struct tp_builder *b, LLVMValueRef coordinate)
{
    LLVMValueRef subpixels = tp_mul(b, coordinate, tp_f32(b, 1 << TP_SUBPIXEL_BITS));
    return tp_cast(b, LLVMFPToSI, tp_intrinsic1(b, "llvm.rint", subpixels), b->i32);
}

static void store_outputs(struct vertex *v)
{
    struct tp_emitter *e = &v->e;
    struct tp_builder *b = &e->b;
    LLVMValueRef clip[4];
    for (uint32_t i = 0; i < 4; i++)
        clip[i] = tp_emit_output(e, TP_SLOT_POSITION, i, tp_f32(b, 0));
    LLVMValueRef inverse_w = tp_fdiv(b, tp_f32(b, 1), clip[3]);
    LLVMValueRef window[3];
    for (uint32_t i = 0; i < 3; i++)
        window[i] = tp_mad(b, i == 2 ? tp_fdiv(b, clip[i], clip[3]) : tp_mul(b, clip[i], inverse_w),
                           TP_JOB_ELEMENT(e, job, f32, viewport_scale, i),
                           TP_JOB_ELEMENT(e, job, f32, viewport_offset, i));
    LLVMValueRef x = snap(b, window[0]);
    LLVMValueRef y = snap(b, window[1]);

    LLVMValueRef summary[] = {x, y, outcode(e, clip, window),
                              tp_emit_output(e, TP_SLOT_LAYER, 0, tp_i32(b, 0))};
    store_records(v, TP_JOB_FIELD(e, job, ptr, summaries), sizeof(struct tp_vertex_summary), 0,
                  summary);
    store_records(v, TP_JOB_FIELD(e, job, ptr, clip_positions), sizeof(float[4]), 0, clip);
    tp_store(b, tp_splat(b, tp_emit_output(e, TP_SLOT_POINT_SIZE, 0, tp_f32(b, 1))),
             tp_offset(b, TP_JOB_FIELD(e, job, ptr, point_sizes),
                       tp_mul(b, v->first, tp_i32(b, sizeof(float)))));

    LLVMValueRef vertices = TP_JOB_FIELD(e, job, ptr, vertices);
    uint32_t stride_B = (1 + tp_bit_count(v->key->slots)) * sizeof(struct tp_vertex);
    uint32_t offset_B = 0;
    store_records(v, vertices, stride_B, offset_B, (LLVMValueRef[]){x, y, inverse_w, window[2]});
    TP_FOR_EACH_BIT (slot, v->key->slots) {
        LLVMValueRef components[4];
        for (uint32_t i = 0; i < 4; i++)
            components[i] = tp_emit_output(e, (uint32_t)slot, i, tp_i32(b, 0));
        offset_B += sizeof(struct tp_vertex);
        store_records(v, vertices, stride_B, offset_B, components);
    }
}

bool tp_generate_vertex(const struct tp_variant_request *request, struct tp_variant_code *result)
{
    static const struct tp_stage stage = {.system = system_value, .input = input};
    struct vertex v = {.e.stage = &stage, .key = request->key};
    struct tp_emitter *e = &v.e;
    struct tp_builder *b = &e->b;
    if (!tp_emitter_begin(e, request, "vertex", tp_jit_lanes(request->jit)))
        return false;

    LLVMValueRef count = TP_JOB_FIELD(e, job, i32, count);
    struct tp_loop loop = tp_for(b, count);
    v.first = loop.index;
    v.indices = tp_load(b, tp_vector_type(b, b->i32),
                        tp_offset(b, TP_JOB_FIELD(e, job, ptr, indices),
                                  tp_mul(b, v.first, tp_i32(b, sizeof(uint32_t)))));
    LLVMValueRef lanes = tp_icmp(b, LLVMIntULT, tp_add(b, v.first, tp_lane_ids(b)), count);
    TP_FOR_EACH_BIT (location, e->program->info.input_slots & tp_low_bits(TP_MAX_VERTEX_ATTRIBUTES))
        fetch(&v, (uint32_t)location, lanes);

    tp_emit_program(e, lanes);
    store_outputs(&v);
    tp_end_for(b, &loop, b->lanes);
    return tp_emitter_finish(e, result);
}
