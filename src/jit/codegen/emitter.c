/* The emitter's state, its values, and which part emits which operation. */
#include "jit/codegen/emitter.h"

LLVMTypeRef tp_emit_type(struct tp_emitter *e, enum tp_ir_type type)
{
    const struct tp_builder *b = &e->b;
    const LLVMTypeRef types[] = {
        [TP_IR_VOID] = b->i1, [TP_IR_BOOL] = b->i1, [TP_IR_I8] = b->i8,
        [TP_IR_I16] = b->i16, [TP_IR_I32] = b->i32, [TP_IR_I64] = b->i64,
        [TP_IR_F16] = b->f16, [TP_IR_F32] = b->f32, [TP_IR_F64] = b->f64,
    };
    return types[type];
}

static struct tp_storage new_storage(struct tp_emitter *e, LLVMTypeRef type, uint32_t size_B,
                                     bool crosses_barrier)
{
    if (!crosses_barrier || !e->splits_at_barriers)
        return (struct tp_storage){type, tp_alloca(&e->b, type), 0};
    uint32_t offset_B = (uint32_t)tp_round_up(e->frame_B, TP_MIN(size_B, 64u));
    e->frame_B = offset_B + size_B;
    return (struct tp_storage){type, NULL, offset_B};
}

static struct tp_storage new_mask_storage(struct tp_emitter *e, bool crosses_barrier)
{
    return new_storage(e, tp_vector_type(&e->b, e->b.i1), TP_MAX_LANES / 8, crosses_barrier);
}

static void allocate_register(struct tp_emitter *e, const struct tp_ir_register *reg)
{
    LLVMTypeRef type = tp_emit_type(e, reg->type);
    uint32_t size_B = (uint32_t)tp_div_round_up(tp_ir_bit_size(reg->type), 8);
    if (e->uniformity.registers[reg->id].varying) {
        type = tp_vector_type(&e->b, type);
        size_B *= e->b.lanes;
    }
    struct tp_storage *storage = &e->registers[reg->id];
    *storage = new_storage(e, type, size_B, reg->crosses_barrier);
    /* A shader may branch on what it never set, which must not be undefined to LLVM. */
    if (storage->address)
        tp_storage_write(e, storage, LLVMConstNull(type));
}

static void allocate_variable(struct tp_emitter *e, const struct tp_ir_variable *variable)
{
    LLVMTypeRef row = tp_vector_type(&e->b, variable->is_wide ? e->b.i64 : e->b.i32);
    e->variables[variable->id] =
        new_storage(e, LLVMArrayType2(row, variable->length),
                    variable->length * e->b.lanes * (variable->is_wide ? 8 : 4), true);
}

/* All at once, since a compute shader needs the size of a frame before its first instruction. */
static void allocate_storage(struct tp_emitter *e)
{
    e->frame_B = sizeof(uint32_t);
    e->exec_at_barrier = new_mask_storage(e, true);
    TP_IR_FOR_EACH (node, &e->program->ir) {
        if (node->op == TP_IR_SET && !e->registers[node->reg->id].type) {
            allocate_register(e, node->reg);
        } else if (tp_ir_is_local_access(node) && !node->variable->table &&
                   !e->variables[node->variable->id].type) {
            allocate_variable(e, node->variable);
        } else if (node->op == TP_IR_END) {
            const struct tp_ir_construct *construct = node->construct;
            e->constructs[construct->id].mask = new_mask_storage(
                e, construct->has_barrier && e->uniformity.divergent[construct->id]);
        }
    }
    e->frame_B = (uint32_t)tp_round_up(e->frame_B, 64);
}

bool tp_emitter_begin(struct tp_emitter *e, const struct tp_variant_request *request,
                      const char *name, uint32_t lanes)
{
    const struct tp_ir_program *ir = &request->program->ir;
    e->program = request->program;
    e->image_keys = request->image_keys;
    e->debug = tp_jit_settings(request->jit)->debug;
    e->uniformity.all_branches_diverge = e->debug & TP_DEBUG_NO_UNIFORM;
    e->uniformity.lanes = lanes;
    if (!e->uniformity.row_width)
        e->uniformity.row_width = lanes;

    e->values = (LLVMValueRef *)tp_arena_alloc(&e->arena, ir->node_count * sizeof(LLVMValueRef));
    e->registers = tp_arena_alloc(&e->arena, ir->register_count * sizeof(*e->registers));
    e->variables = tp_arena_alloc(&e->arena, ir->variable_count * sizeof(*e->variables));
    e->constructs = tp_arena_alloc(&e->arena, ir->construct_count * sizeof(*e->constructs));
    if (!e->values || !e->registers || !e->variables || !e->constructs ||
        !tp_ir_analyse_uniformity(ir, &e->uniformity, &e->arena) ||
        !tp_module_begin(&e->b, request->jit, name, lanes, 1)) {
        tp_arena_release(&e->arena);
        return false;
    }
    e->b.saved_module = request->saved_module;
    e->job = tp_parameter(&e->b, 0);
    allocate_storage(e);
    if (tp_jit_settings(request->jit)->timeout_ms) {
        e->loop_rounds = tp_alloca(&e->b, e->b.i64);
        tp_store(&e->b, tp_i64(&e->b, 0), e->loop_rounds);
    }
    return true;
}

bool tp_emitter_finish(struct tp_emitter *e, struct tp_variant_code *result)
{
    tp_arena_release(&e->arena);
    return tp_module_finish(&e->b, &result->code);
}

LLVMValueRef tp_storage_address(struct tp_emitter *e, const struct tp_storage *storage)
{
    return storage->address ? storage->address
                            : tp_offset(&e->b, e->frame, tp_i32(&e->b, storage->frame_offset_B));
}

LLVMValueRef tp_storage_read(struct tp_emitter *e, const struct tp_storage *storage)
{
    return tp_load(&e->b, storage->type, tp_storage_address(e, storage));
}

void tp_storage_write(struct tp_emitter *e, const struct tp_storage *storage, LLVMValueRef value)
{
    bool is_vector = LLVMGetTypeKind(storage->type) == LLVMVectorTypeKind;
    tp_store(&e->b, is_vector ? tp_splat(&e->b, value) : value, tp_storage_address(e, storage));
}

static LLVMValueRef system_value(struct tp_emitter *e, enum tp_ir_system kind, uint32_t index)
{
    typedef struct tp_shader_context context;
    switch (kind) {
    case TP_SYSTEM_SET:
        return TP_JOB_ELEMENT(e, context, i64, bindings.sets, index);
    case TP_SYSTEM_DYNAMIC_BUFFERS:
        return TP_JOB_ELEMENT(e, context, i64, bindings.dynamic_buffers, index);
    case TP_SYSTEM_PUSH_CONSTANTS:
        return TP_JOB_FIELD(e, context, i64, bindings.push_constants);
    case TP_SYSTEM_VIEW_INDEX:
        return TP_JOB_FIELD(e, context, i32, view_index);
    case TP_SYSTEM_TILE_OFFSET:
        return TP_JOB_ELEMENT(e, context, i32, tile_builtins.offset, index);
    case TP_SYSTEM_TILE_DIMENSION:
        return TP_JOB_ELEMENT(e, context, i32, tile_builtins.dimension, index);
    case TP_SYSTEM_TILE_APRON:
        return TP_JOB_ELEMENT(e, context, i32, tile_builtins.apron, index);
    case TP_SYSTEM_INPUT_RECORDS:
        return TP_JOB_FIELD(e, context, i64, io.inputs);
    case TP_SYSTEM_OUTPUT_RECORDS:
        return TP_JOB_FIELD(e, context, i64, io.outputs);
    case TP_SYSTEM_PATCH_ID:
        return TP_JOB_FIELD(e, context, i32, io.patch_id);
    case TP_SYSTEM_PATCH_SIZE:
        return TP_JOB_FIELD(e, context, i32, io.patch_size);
    case TP_SYSTEM_LANE:
        return tp_i32(&e->b, 0);
    default:
        return e->stage->system(e, kind, index);
    }
}

static LLVMValueRef leaf_value(struct tp_emitter *e, const struct tp_ir_node *node)
{
    LLVMTypeRef type = tp_emit_type(e, node->type);
    LLVMTypeRef integer = tp_emit_type(e, tp_ir_integer_type(tp_ir_bit_size(node->type)));
    LLVMValueRef value = NULL;
    if (node->op == TP_IR_CONST)
        value = LLVMConstInt(integer, node->bits, false);
    else if (node->op == TP_IR_SYSTEM)
        value = system_value(e, node->system.kind, node->system.index);
    else if (node->op == TP_IR_INPUT && e->stage->input)
        value = e->stage->input(e, node->io, NULL);
    /* What a stage does not have reads as zero. */
    return value ? tp_bitcast(&e->b, value, type) : LLVMConstNull(type);
}

LLVMValueRef tp_emit_compact(struct tp_emitter *e, const struct tp_ir_node *node)
{
    LLVMValueRef value =
        tp_ir_class_of(node->op) == TP_IR_LEAF ? leaf_value(e, node) : e->values[node->id];
    return tp_ir_shape_of(&e->uniformity, node).varying ? tp_splat(&e->b, value) : value;
}

LLVMValueRef tp_emit_value(struct tp_emitter *e, const struct tp_ir_node *node)
{
    struct tp_ir_shape shape = tp_ir_shape_of(&e->uniformity, node);
    LLVMValueRef value = tp_emit_compact(e, node);
    if (shape.varying || tp_ir_is_uniform(shape))
        return value;

    int32_t steps[TP_MAX_LANES];
    uint32_t width = e->uniformity.row_width;
    for (uint32_t lane = 0; lane < e->b.lanes; lane++)
        steps[lane] = (int32_t)(lane % width * (uint32_t)shape.step_x +
                                lane / width * (uint32_t)shape.step_y);
    return tp_add(&e->b, value, tp_lane_constants(&e->b, steps));
}

static LLVMValueRef read_live(struct tp_emitter *e)
{
    return e->live ? tp_load(&e->b, tp_vector_type(&e->b, e->b.i1), e->live) : tp_bool(&e->b, true);
}

LLVMValueRef tp_emit_live_lanes(struct tp_emitter *e)
{
    return tp_and(&e->b, e->exec, read_live(e));
}

LLVMValueRef tp_emit_writing_lanes(struct tp_emitter *e)
{
    LLVMValueRef live = tp_emit_live_lanes(e);
    return e->in_tile ? tp_and(&e->b, live, e->in_tile) : live;
}

LLVMValueRef tp_emit_output(struct tp_emitter *e, uint32_t slot, uint32_t component,
                            LLVMValueRef fallback)
{
    LLVMValueRef value = e->outputs[slot][component];
    return value ? tp_bitcast(&e->b, value, tp_element_type(fallback)) : fallback;
}

static void set_register(struct tp_emitter *e, const struct tp_ir_node *set)
{
    const struct tp_storage *storage = &e->registers[set->reg->id];
    LLVMValueRef value = e->uniformity.registers[set->reg->id].varying
                             ? tp_emit_value(e, set->operands[0])
                             : tp_emit_compact(e, set->operands[0]);
    if (tp_ir_is_masked(&e->uniformity, set->reg))
        value = tp_select(&e->b, e->exec, value, tp_storage_read(e, storage));
    tp_storage_write(e, storage, value);
}

static LLVMValueRef arithmetic(struct tp_emitter *e, const struct tp_ir_node *node)
{
    /* A sum of values that step from lane to lane is the sum of their first lanes. */
    bool varying = tp_ir_shape_of(&e->uniformity, node).varying;
    LLVMValueRef x[3] = {0};
    for (uint32_t i = 0; i < node->operand_count; i++)
        x[i] =
            varying ? tp_emit_value(e, node->operands[i]) : tp_emit_compact(e, node->operands[i]);

    if (node->op == TP_IR_INTERPOLATE)
        return e->stage->input ? e->stage->input(e, node->io, x) : x[0];
    if (node->op == TP_IR_QUAD_SWIZZLE)
        return varying ? tp_quad_swizzle(&e->b, x[0], node->quad.keep, node->quad.flip) : x[0];
    return tp_emit_alu(&e->b, node->op, tp_emit_type(e, node->type), x);
}

static LLVMValueRef compute(struct tp_emitter *e, const struct tp_ir_node *node)
{
    struct tp_builder *b = &e->b;
    switch (node->op) {
    case TP_IR_GET:
        return tp_storage_read(e, &e->registers[node->reg->id]);
    case TP_IR_LOCAL_LOAD:
        return tp_emit_local_load(e, node);
    case TP_IR_LOAD:
        return tp_emit_load(e, node);
    case TP_IR_ATOMIC:
        return tp_emit_atomic(e, node);
    case TP_IR_IMAGE_RESULT:
        return tp_bitcast(b, e->image_results[node->index], tp_emit_type(e, node->type));
    case TP_IR_IS_HELPER:
        return tp_not(b, read_live(e));
    case TP_IR_BALLOT:
        return tp_mask_to_bits(b, tp_and(b, e->exec, tp_emit_value(e, node->operands[0])));
    case TP_IR_SHUFFLE:
        return tp_emit_shuffle(e, node);
    case TP_IR_REDUCE:
        return tp_emit_reduce(e, node);
    default:
        return arithmetic(e, node);
    }
}

void tp_emit_operation(struct tp_emitter *e, const struct tp_ir_node *node)
{
    struct tp_builder *b = &e->b;
    switch (node->op) {
    case TP_IR_SET:
        set_register(e, node);
        break;
    case TP_IR_LOCAL_STORE:
        tp_emit_local_store(e, node);
        break;
    case TP_IR_STORE:
        tp_emit_store(e, node);
        break;
    case TP_IR_IMAGE:
        tp_emit_image(e, node);
        break;
    case TP_IR_FENCE:
        LLVMBuildFence(b->ir, LLVMAtomicOrderingAcquireRelease, false, "");
        break;
    case TP_IR_OUTPUT:
        e->outputs[node->io.slot][node->io.component] = tp_emit_value(e, node->operands[0]);
        break;
    case TP_IR_EMIT:
        e->stage->emit_vertex(e, (LLVMValueRef[]){tp_emit_value(e, node->operands[0]),
                                                  tp_emit_value(e, node->operands[1]),
                                                  tp_emit_value(e, node->operands[2])});
        break;
    case TP_IR_DEMOTE:
        if (e->live)
            tp_store(b, tp_and(b, read_live(e), tp_not(b, e->exec)), e->live);
        break;
    default:
        e->values[node->id] = compute(e, node);
        break;
    }
}
