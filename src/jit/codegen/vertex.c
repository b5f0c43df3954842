/* The function that shades a list of vertices, of points in a patch, or of primitives. */
#include "jit/codegen/emitter.h"
#include "jit/image/texel.h"

#include <string.h>

typedef struct tp_vertex_job job;

struct vertex {
    struct tp_emitter e;
    const struct tp_vertex_key *key;
    LLVMValueRef first; /* of these lanes, in the job's arrays */
    LLVMValueRef indices;
    LLVMValueRef attributes[TP_MAX_VERTEX_ATTRIBUTES][4];
};

/* Where these lanes are in an array of the job's. */
static LLVMValueRef elements(struct vertex *v, LLVMValueRef array, size_t element_B)
{
    return tp_offset(&v->e.b, array,
                     tp_mul(&v->e.b, v->first, tp_i32(&v->e.b, (int64_t)element_B)));
}

static LLVMValueRef system_value(struct tp_emitter *e, enum tp_ir_system kind, uint32_t index)
{
    struct vertex *v = (struct vertex *)e;
    switch (kind) {
    case TP_SYSTEM_VERTEX_INDEX:
        return v->indices;
    case TP_SYSTEM_JOB_INDEX:
        return v->first;
    case TP_SYSTEM_GEOMETRY_INVOCATION:
        return TP_JOB_FIELD(e, job, i32, invocation);
    case TP_SYSTEM_TESS_COORD:
        return tp_load(&e->b, tp_vector_type(&e->b, e->b.f32),
                       elements(v, TP_JOB_ELEMENT(e, job, ptr, tess_coords, index), sizeof(float)));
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

static LLVMValueRef instance_element(struct tp_emitter *e, uint32_t divisor)
{
    struct tp_builder *b = &e->b;
    LLVMValueRef first = TP_JOB_FIELD(e, job, i32, base_instance);
    if (!divisor)
        return first;
    LLVMValueRef nth = tp_sub(b, TP_JOB_FIELD(e, job, i32, instance_index), first);
    return tp_add(b, first, tp_binary(b, LLVMUDiv, nth, tp_i32(b, divisor)));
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
        attribute->per_instance ? instance_element(e, attribute->divisor) : v->indices;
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

    LLVMValueRef records = elements(v, array, stride_B);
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

static LLVMValueRef viewport_field(struct tp_emitter *e, LLVMValueRef viewport, size_t array_B,
                                   uint32_t axis)
{
    struct tp_builder *b = &e->b;
    LLVMValueRef transform =
        tp_offset(b, TP_JOB_FIELD(e, job, ptr, viewports),
                  tp_mul(b, viewport, tp_i32(b, sizeof(struct tp_viewport_transform))));
    LLVMValueRef field =
        tp_offset(b, transform, tp_i32(b, (int64_t)(array_B + axis * sizeof(float))));
    return tp_is_vector(field) ? tp_gather(b, b->f32, field, tp_bool(b, true))
                               : tp_field(b, b->f32, field, 0);
}

static void store_slot(struct vertex *v, LLVMValueRef array, uint32_t stride_B, uint32_t offset_B,
                       uint32_t slot)
{
    LLVMValueRef components[4];
    for (uint32_t i = 0; i < 4; i++)
        components[i] = tp_emit_output(&v->e, slot, i, tp_i32(&v->e.b, 0));
    store_records(v, array, stride_B, offset_B, components);
}

static void store_vertices(struct vertex *v)
{
    struct tp_emitter *e = &v->e;
    struct tp_builder *b = &e->b;
    LLVMValueRef clip[4];
    for (uint32_t i = 0; i < 4; i++)
        clip[i] = tp_emit_output(e, TP_SLOT_POSITION, i, tp_f32(b, 0));
    LLVMValueRef inverse_w = tp_fdiv(b, tp_f32(b, 1), clip[3]);
    LLVMValueRef viewport = tp_and(b, tp_emit_output(e, TP_SLOT_VIEWPORT, 0, tp_i32(b, 0)),
                                   tp_i32(b, TP_MAX_VIEWPORTS - 1));
    LLVMValueRef window[3];
    for (uint32_t i = 0; i < 3; i++)
        window[i] =
            tp_mad(b, i == 2 ? tp_fdiv(b, clip[i], clip[3]) : tp_mul(b, clip[i], inverse_w),
                   viewport_field(e, viewport, offsetof(struct tp_viewport_transform, scale), i),
                   viewport_field(e, viewport, offsetof(struct tp_viewport_transform, offset), i));
    LLVMValueRef x = snap(b, window[0]);
    LLVMValueRef y = snap(b, window[1]);

    LLVMValueRef layer =
        tp_and(b, tp_emit_output(e, TP_SLOT_LAYER, 0, tp_i32(b, 0)), tp_i32(b, UINT16_MAX));
    LLVMValueRef summary[] = {x, y, outcode(e, clip, window),
                              tp_or(b, layer, tp_shl(b, viewport, 16))};
    store_records(v, TP_JOB_FIELD(e, job, ptr, summaries), sizeof(struct tp_vertex_summary), 0,
                  summary);
    store_records(v, TP_JOB_FIELD(e, job, ptr, clip_positions), sizeof(float[4]), 0, clip);
    tp_store(b, tp_splat(b, tp_emit_output(e, TP_SLOT_POINT_SIZE, 0, tp_f32(b, 1))),
             elements(v, TP_JOB_FIELD(e, job, ptr, point_sizes), sizeof(float)));

    LLVMValueRef vertices = TP_JOB_FIELD(e, job, ptr, vertices);
    uint32_t stride_B = (1 + tp_bit_count(v->key->slots)) * sizeof(struct tp_vertex);
    uint32_t offset_B = 0;
    store_records(v, vertices, stride_B, offset_B, (LLVMValueRef[]){x, y, inverse_w, window[2]});
    TP_FOR_EACH_BIT (slot, v->key->slots) {
        offset_B += sizeof(struct tp_vertex);
        store_slot(v, vertices, stride_B, offset_B, (uint32_t)slot);
    }
}

static LLVMValueRef record_word(struct tp_builder *b, LLVMValueRef records, LLVMValueRef index,
                                uint64_t slot, uint32_t component)
{
    LLVMValueRef word =
        tp_offset(b, records, tp_i32(b, (int64_t)((4 * slot + component) * sizeof(uint32_t))));
    return tp_offset(b, word, tp_mul(b, index, tp_i32(b, sizeof(struct tp_record))));
}

static void copy_inputs(struct vertex *v, LLVMValueRef lanes)
{
    struct tp_emitter *e = &v->e;
    struct tp_builder *b = &e->b;
    LLVMValueRef index = tp_add(b, v->first, tp_lane_ids(b));
    TP_FOR_EACH_BIT (slot, v->key->copied_slots) {
        for (uint32_t i = 0; i < 4; i++)
            e->outputs[slot][i] = tp_gather(
                b, b->i32,
                record_word(b, TP_JOB_FIELD(e, job, ptr, context.io.inputs), index, slot, i),
                lanes);
    }
}

static void emit_vertex(struct tp_emitter *e, const LLVMValueRef *operands)
{
    struct tp_builder *b = &e->b;
    LLVMValueRef room = tp_i32(b, e->program->info.primitives.output_vertices);
    LLVMValueRef lanes = tp_and(b, e->exec, tp_icmp(b, LLVMIntULT, operands[0], room));
    LLVMValueRef primitive = tp_add(b, ((struct vertex *)e)->first, tp_lane_ids(b));
    LLVMValueRef index = tp_add(b, tp_mul(b, primitive, room), operands[0]);
    LLVMValueRef records = TP_JOB_FIELD(e, job, ptr, context.io.outputs);

    TP_FOR_EACH_BIT (slot, e->program->info.output_slots) {
        for (uint32_t i = 0; i < 4; i++)
            tp_scatter(b, tp_emit_output(e, (uint32_t)slot, i, tp_i32(b, 0)),
                       record_word(b, records, index, slot, i), lanes);
    }
    for (uint32_t i = 0; i < 2; i++)
        tp_scatter(b, operands[1 + i], record_word(b, records, index, TP_SLOT_STRIP, i), lanes);
    tp_scatter(b, tp_add(b, operands[0], tp_i32(b, 1)),
               tp_offset(b, TP_JOB_FIELD(e, job, ptr, emitted_counts), tp_shl(b, primitive, 2)),
               lanes);
    memset((void *)e->outputs, 0, sizeof(e->outputs));
}

bool tp_generate_vertex(const struct tp_variant_request *request, struct tp_variant_code *result)
{
    static const struct tp_stage stage = {
        .system = system_value, .input = input, .emit_vertex = emit_vertex};
    struct vertex v = {.e.stage = &stage, .key = request->key};
    struct tp_emitter *e = &v.e;
    struct tp_builder *b = &e->b;
    if (!tp_emitter_begin(e, request, "vertex", tp_jit_lanes(request->jit)))
        return false;

    LLVMValueRef count = TP_JOB_FIELD(e, job, i32, count);
    struct tp_loop loop = tp_for(b, count);
    v.first = loop.index;
    v.indices = tp_load(b, tp_vector_type(b, b->i32),
                        elements(&v, TP_JOB_FIELD(e, job, ptr, indices), sizeof(uint32_t)));
    LLVMValueRef lanes = tp_icmp(b, LLVMIntULT, tp_add(b, v.first, tp_lane_ids(b)), count);
    TP_FOR_EACH_BIT (location, e->program->info.input_slots & tp_low_bits(TP_MAX_VERTEX_ATTRIBUTES))
        fetch(&v, (uint32_t)location, lanes);

    copy_inputs(&v, lanes);
    tp_emit_program(e, lanes);
    if (!v.key->writes_records) {
        store_vertices(&v);
    } else if (!e->program->info.primitives.output_corners) {
        TP_FOR_EACH_BIT (slot, e->program->info.output_slots)
            store_slot(&v, TP_JOB_FIELD(e, job, ptr, context.io.outputs), sizeof(struct tp_record),
                       (uint32_t)slot * sizeof(uint32_t[4]), (uint32_t)slot);
    }
    tp_end_for(b, &loop, b->lanes);
    return tp_emitter_finish(e, result);
}
