/* The function that runs one workgroup, a vector of lanes (a "wave") at a time.
 *
 * Barriers split the shader into stages. Every wave runs one stage before any runs the next, and
 * keeps in its frame what a later stage needs. The scratch memory holds shared memory, padded, and
 * then the frames. */
#include "jit/codegen/emitter.h"

#define STAGE_FINISHED UINT32_MAX

typedef struct tp_compute_job job;

struct compute {
    struct tp_emitter e;
    const uint32_t *size;
    uint32_t invocation_count, wave_count;
    LLVMValueRef wave;
};

static LLVMValueRef first_index(struct compute *c)
{
    return tp_mul(&c->e.b, c->wave, tp_i32(&c->e.b, c->e.b.lanes));
}

static LLVMValueRef local_id(struct compute *c, uint32_t axis)
{
    struct tp_builder *b = &c->e.b;
    LLVMValueRef index = first_index(c);
    if (c->e.uniformity.local_id[axis].varying)
        index = tp_add(b, index, tp_lane_ids(b));
    for (uint32_t i = 0; i < axis; i++)
        index = tp_binary(b, LLVMUDiv, index, tp_i32(b, c->size[i]));
    return tp_binary(b, LLVMURem, index, tp_i32(b, c->size[axis]));
}

static LLVMValueRef scratch_at(struct tp_emitter *e, uint64_t offset_B)
{
    return tp_offset(&e->b, TP_JOB_FIELD(e, job, ptr, scratch), tp_i64(&e->b, (int64_t)offset_B));
}

static LLVMValueRef system_value(struct tp_emitter *e, enum tp_ir_system kind, uint32_t index)
{
    struct compute *c = (struct compute *)e;
    switch (kind) {
    case TP_SYSTEM_SHARED_MEMORY:
        return tp_cast(&e->b, LLVMPtrToInt, scratch_at(e, TP_SHARED_PADDING_B), e->b.i64);
    case TP_SYSTEM_WORKGROUP_ID:
        return TP_JOB_ELEMENT(e, job, i32, group, index);
    case TP_SYSTEM_WORKGROUP_COUNT:
        return TP_JOB_ELEMENT(e, job, i32, group_count, index);
    case TP_SYSTEM_WORKGROUP_SIZE:
        return tp_i32(&e->b, c->size[index]);
    case TP_SYSTEM_LOCAL_ID:
        return local_id(c, index);
    case TP_SYSTEM_LOCAL_INDEX:
        return first_index(c);
    case TP_SYSTEM_SUBGROUP_ID:
        return c->wave;
    default:
        return NULL;
    }
}

/* How local ids run across the lanes of every wave. */
static void describe_lanes(struct tp_ir_uniformity *u, const uint32_t size[3], uint32_t lanes)
{
    bool rows_fill_waves = lanes % size[0] == 0 && (size[0] * size[1] % lanes == 0 || size[2] == 1);
    u->row_width = lanes;
    for (uint32_t axis = 0; axis < 3; axis++)
        u->workgroup_size[axis] = size[axis];
    if (size[0] % lanes == 0 || size[1] * size[2] == 1) {
        u->local_id[0].step_x = 1;
        u->local_id_factors[0] = lanes;
    } else if (rows_fill_waves) {
        u->row_width = size[0];
        u->local_id[0].step_x = size[0] > 1;
        u->local_id[1].step_y = 1;
        u->local_id_factors[0] = size[0];
        u->local_id_factors[1] = lanes / size[0];
    } else {
        for (uint32_t axis = 0; axis < 3; axis++)
            u->local_id[axis].varying = size[axis] > 1;
    }
}

static LLVMValueRef wave_lanes(struct compute *c)
{
    struct tp_builder *b = &c->e.b;
    if (c->invocation_count % b->lanes == 0)
        return tp_bool(b, true);
    return tp_icmp(b, LLVMIntULT, tp_add(b, first_index(c), tp_lane_ids(b)),
                   tp_i32(b, c->invocation_count));
}

static uint64_t frames_offset_B(const struct tp_emitter *e)
{
    return tp_round_up(e->program->modes.shared_B + 2 * TP_SHARED_PADDING_B, 64);
}

static struct tp_loop for_each_wave(struct compute *c)
{
    struct tp_emitter *e = &c->e;
    struct tp_loop loop = tp_for(&e->b, tp_i32(&e->b, c->wave_count));
    c->wave = loop.index;
    e->frame = tp_offset(&e->b, scratch_at(e, frames_offset_B(e)),
                         tp_mul(&e->b, c->wave, tp_i32(&e->b, e->frame_B)));
    return loop;
}

static void emit_stages(struct compute *c)
{
    struct tp_emitter *e = &c->e;
    struct tp_builder *b = &e->b;
    struct tp_loop waves = for_each_wave(c);
    tp_store(b, tp_i32(b, 0), e->frame);
    tp_end_for(b, &waves, 1);

    LLVMValueRef any_waiting = tp_alloca(b, b->i1);
    LLVMBasicBlockRef round = tp_new_block(b);
    LLVMBuildBr(b->ir, round);
    tp_position(b, round);
    tp_store(b, tp_bool(b, false), any_waiting);

    waves = for_each_wave(c);
    LLVMValueRef lanes = tp_splat(b, wave_lanes(c));
    LLVMBasicBlockRef start = tp_new_block(b);
    e->dispatcher = LLVMBuildSwitch(b->ir, tp_load(b, b->i32, e->frame), waves.next, 4);
    LLVMAddCase(e->dispatcher, tp_i32(b, 0), start);

    e->yield = tp_new_block(b);
    tp_position(b, e->yield);
    tp_store(b, tp_bool(b, true), any_waiting);
    LLVMBuildBr(b->ir, waves.next);

    tp_position(b, start);
    tp_emit_program(e, lanes);
    tp_store(b, tp_i32(b, STAGE_FINISHED), e->frame);
    tp_end_for(b, &waves, 1);

    LLVMBasicBlockRef done = tp_new_block(b);
    LLVMBuildCondBr(b->ir, tp_load(b, b->i1, any_waiting), round, done);
    tp_position(b, done);
}

static uint32_t choose_lanes(const struct tp_variant_request *request, const uint32_t size[3])
{
    if (request->program->modes.uses_subgroups)
        return TP_SUBGROUP_SIZE;
    /* Not more than the workgroup fills, nor so many that one row of it becomes two. */
    uint32_t native = tp_jit_lanes(request->jit);
    uint32_t lanes = tp_program_lanes(request->program, request->jit);
    return size[0] * size[1] * size[2] < lanes || (size[0] % native == 0 && size[0] % lanes)
               ? native
               : lanes;
}

bool tp_generate_compute(const struct tp_variant_request *request, struct tp_variant_code *result)
{
    static const struct tp_stage stage = {.system = system_value};
    const struct tp_entry_modes *modes = &request->program->modes;
    const uint32_t *size = ((const struct tp_compute_key *)request->key)->local_size;
    uint32_t lanes = choose_lanes(request, size);

    struct compute c = {
        .e.stage = &stage, .size = size, .invocation_count = size[0] * size[1] * size[2]};
    struct tp_emitter *e = &c.e;
    c.wave_count = (uint32_t)tp_div_round_up(c.invocation_count, lanes);
    e->splits_at_barriers = request->program->has_barriers && c.wave_count > 1;
    describe_lanes(&e->uniformity, size, lanes);
    if (!tp_emitter_begin(e, request, "compute", lanes))
        return false;

    e->b.lanes_are_rows_of_four = size[0] == 4 && e->uniformity.row_width == 4;
    if (modes->zeroes_shared)
        LLVMBuildMemSet(e->b.ir, scratch_at(e, TP_SHARED_PADDING_B), LLVMConstNull(e->b.i8),
                        tp_i64(&e->b, modes->shared_B), 1);
    if (e->splits_at_barriers) {
        emit_stages(&c);
    } else {
        struct tp_loop waves = for_each_wave(&c);
        tp_emit_program(e, wave_lanes(&c));
        tp_end_for(&e->b, &waves, 1);
    }
    result->scratch_B = frames_offset_B(e) + (size_t)c.wave_count * e->frame_B;
    return tp_emitter_finish(e, result);
}
