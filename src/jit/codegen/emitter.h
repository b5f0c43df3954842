/* Emits a program's IR across lanes, inside a function that a stage builds around it.
 *
 * No code runs with an empty mask, bar cheap arithmetic. So whatever is uniform is computed once,
 * as a scalar, and is valid for at least one lane. */
#pragma once

#include "jit/codegen/codegen.h"
#include "jit/ir/uniformity.h"

/* Shared memory has this much room on both sides, so a row of lanes is clamped as a whole. */
enum {
    TP_SHARED_PADDING_B = TP_MAX_LANES * 8
};

struct tp_emitter;

/* What a stage provides. Results may be scalars where the IR expects vectors. */
struct tp_stage {
    /* For one that steps from lane to lane, the first lane's value. */
    LLVMValueRef (*system)(struct tp_emitter *e, enum tp_ir_system kind, uint32_t index);
    /* `offset`, in pixels, is NULL except for an INTERPOLATE. */
    LLVMValueRef (*input)(struct tp_emitter *e, struct tp_ir_io io, const LLVMValueRef *offset);
    /* Optional: the texel of each lane's own pixel, at a sample that is a scalar. */
    void (*read_own_pixel)(struct tp_emitter *e, const struct tp_image_key *key,
                           const struct tp_image_access *access, LLVMValueRef color[4]);
    /* For geometry shaders: takes the operands of an EMIT. */
    void (*emit_vertex)(struct tp_emitter *e, const LLVMValueRef *operands);
};

/* Memory for a register, a mask or an array: on the stack, or if it has to outlive a barrier, in
 * the frame of the lanes. */
struct tp_storage {
    LLVMTypeRef type;
    LLVMValueRef address; /* NULL in the frame */
    uint32_t frame_offset_B;
};

struct tp_construct_code {
    struct tp_storage mask;      /* the lanes that go on at `resume` */
    LLVMBasicBlockRef resume;    /* after its END, or for a loop its start */
    LLVMValueRef mask_at_branch; /* of a uniform IF */
};

struct tp_emitter {
    struct tp_builder b;
    const struct tp_program *program;
    const struct tp_image_key *image_keys;
    const struct tp_stage *stage;
    struct tp_ir_uniformity uniformity;
    struct tp_arena arena;
    uint32_t debug;

    LLVMValueRef job;  /* starts with a struct tp_shader_context */
    LLVMValueRef exec; /* the lanes that run here */
    /* For fragments: a stack slot with the lanes that are not helpers, and the lanes inside the
     * tile. Either may be NULL. */
    LLVMValueRef live, in_tile;
    LLVMValueRef outputs[TP_SLOT_COUNT][4];

    /* Where a workgroup is several vectors of lanes and has barriers. Each vector has a frame,
     * whose first word says where `dispatcher`, a switch, takes it next; a barrier goes to `yield`.
     */
    bool splits_at_barriers;
    uint32_t frame_B, barrier_count;
    LLVMValueRef frame, dispatcher, initial_exec;
    LLVMBasicBlockRef yield;

    /* By id */
    LLVMValueRef *values;
    struct tp_storage *registers, *variables;
    struct tp_construct_code *constructs;

    struct tp_storage exec_at_barrier;
    LLVMValueRef loop_rounds;      /* with a timeout: a stack slot that counts those of all loops */
    LLVMValueRef image_results[4]; /* of the last IMAGE */
    LLVMValueRef access_record;    /* for the checker, made on first use */
    uint32_t probe_count;
};

/* emitter.c. The caller sets `stage`, and for compute shaders `splits_at_barriers` and what is
 * given of `uniformity`; the rest starts as zeros. */
bool tp_emitter_begin(struct tp_emitter *e, const struct tp_variant_request *request,
                      const char *name, uint32_t lanes);
bool tp_emitter_finish(struct tp_emitter *e, struct tp_variant_code *result);
LLVMTypeRef tp_emit_type(struct tp_emitter *e, enum tp_ir_type type);
/* A scalar if the node is uniform, otherwise a vector. */
LLVMValueRef tp_emit_value(struct tp_emitter *e, const struct tp_ir_node *node);
/* The same, except that a node which steps from lane to lane gives its first lane. */
LLVMValueRef tp_emit_compact(struct tp_emitter *e, const struct tp_ir_node *node);
LLVMValueRef tp_storage_address(struct tp_emitter *e, const struct tp_storage *storage);
LLVMValueRef tp_storage_read(struct tp_emitter *e, const struct tp_storage *storage);
void tp_storage_write(struct tp_emitter *e, const struct tp_storage *storage, LLVMValueRef value);
/* The lanes that run and are not helpers; and those of them that may write memory. */
LLVMValueRef tp_emit_live_lanes(struct tp_emitter *e);
LLVMValueRef tp_emit_writing_lanes(struct tp_emitter *e);
/* An output in the type of `fallback`, which stands in if the shader never writes it. */
LLVMValueRef tp_emit_output(struct tp_emitter *e, uint32_t slot, uint32_t component,
                            LLVMValueRef fallback);
void tp_emit_operation(struct tp_emitter *e, const struct tp_ir_node *node);

/* control.c: the whole program, for the lanes in `exec`, of which there is at least one. */
void tp_emit_program(struct tp_emitter *e, LLVMValueRef exec);

/* alu.c */
LLVMValueRef tp_emit_alu(struct tp_builder *b, enum tp_ir_op op, LLVMTypeRef result,
                         const LLVMValueRef *x);

/* memory.c */
LLVMValueRef tp_emit_load(struct tp_emitter *e, const struct tp_ir_node *node);
void tp_emit_store(struct tp_emitter *e, const struct tp_ir_node *node);
LLVMValueRef tp_emit_atomic(struct tp_emitter *e, const struct tp_ir_node *node);

/* arrays.c */
LLVMValueRef tp_emit_local_load(struct tp_emitter *e, const struct tp_ir_node *node);
void tp_emit_local_store(struct tp_emitter *e, const struct tp_ir_node *node);

/* cross_lane.c */
LLVMValueRef tp_emit_shuffle(struct tp_emitter *e, const struct tp_ir_node *node);
LLVMValueRef tp_emit_reduce(struct tp_emitter *e, const struct tp_ir_node *node);

/* images.c: sets `image_results`. */
void tp_emit_image(struct tp_emitter *e, const struct tp_ir_node *node);

/* probes.c: before a LOAD, STORE or ATOMIC, and before an IMAGE. */
void tp_probe_buffer(struct tp_emitter *e, const struct tp_ir_node *node);
struct tp_probe tp_probe_image(struct tp_emitter *e, const struct tp_ir_node *node);

/* A member of the stage's job, or element `index` of one that is an array. */
#define TP_JOB_FIELD(e, job_type, type, member) \
    tp_field(&(e)->b, (e)->b.type, (e)->job, offsetof(job_type, member))
#define TP_JOB_ELEMENT(e, job_type, type, member, index) \
    tp_field(&(e)->b, (e)->b.type, (e)->job,             \
             offsetof(job_type, member) + (index) * sizeof(((job_type *)0)->member[0]))
