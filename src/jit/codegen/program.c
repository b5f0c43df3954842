#include "jit/codegen/program.h"

#include "jit/ir/passes.h"

enum {
    /* Arrays that are indexed dynamically take a vector for each scalar, on the stack. */
    MAX_ARRAY_SCALARS = 32768,
    /* About what an image access counts for. */
    IMAGE_OPERATIONS = 50,
    /* Beyond this, twice the code takes too long to compile. */
    MAX_WIDE_OPERATIONS = 1000,
    MIN_WIDE_OPERATIONS = 60,
    MIN_WIDE_LOOP_OPERATIONS = 24,
};

static void note_image(struct tp_program *program, struct tp_image_op op)
{
    program->needs_quads |= op.lod == TP_LOD_IMPLICIT;
    program->info.reads_tile |= op.prefers_tile;
    program->info.writes_memory |= op.kind == TP_IMAGE_WRITE && !op.prefers_tile;
}

static bool is_output_record(const struct tp_ir_node *base)
{
    return base->op == TP_IR_SYSTEM && base->system.kind == TP_SYSTEM_OUTPUT_RECORDS;
}

static void note_effects(struct tp_program *program, const struct tp_ir_node *node)
{
    struct tp_shader_info *info = &program->info;
    switch (node->op) {
    case TP_IR_SYSTEM:
        info->sets |= node->system.kind == TP_SYSTEM_SET ? 1u << node->system.index : 0;
        break;
    case TP_IR_INPUT:
    case TP_IR_INTERPOLATE:
        info->input_slots |= TP_SLOT_BIT(node->io.slot);
        break;
    case TP_IR_OUTPUT:
        info->output_slots |= TP_SLOT_BIT(node->io.slot);
        info->changes_coverage |= node->io.slot == TP_SLOT_SAMPLE_MASK;
        break;
    case TP_IR_STORE:
    case TP_IR_ATOMIC:
        info->writes_memory |=
            node->memory.space != TP_SPACE_SHARED && !is_output_record(node->operands[0]);
        break;
    case TP_IR_IMAGE:
        note_image(program, node->image.op);
        break;
    case TP_IR_DEMOTE:
        info->changes_coverage = true;
        break;
    case TP_IR_BARRIER:
        program->has_barriers = true;
        break;
    case TP_IR_QUAD_SWIZZLE:
    case TP_IR_SHUFFLE:
        program->needs_quads = true;
        break;
    default:
        break;
    }
}

static void summarise(struct tp_program *program)
{
    struct tp_ir_program *p = &program->ir;
    bool *is_counted = tp_ir_alloc(p, p->variable_count, sizeof(bool));
    uint64_t array_scalars = 0;
    uint32_t loop_depth = 0;
    TP_IR_FOR_EACH (node, p) {
        loop_depth += (node->op == TP_IR_LOOP) -
                      (node->op == TP_IR_END && node->construct->begin->op == TP_IR_LOOP);
        uint32_t cost =
            node->op == TP_IR_IMAGE ? IMAGE_OPERATIONS : tp_ir_class_of(node->op) != TP_IR_CONTROL;
        program->operation_count += cost;
        program->loop_operation_count += loop_depth ? cost : 0;
        note_effects(program, node);
        for (uint32_t i = 0; i < node->operand_count; i++) {
            if (node->operands[i] && tp_ir_class_of(node->operands[i]->op) == TP_IR_LEAF)
                note_effects(program, node->operands[i]);
        }
        if (tp_ir_is_local_access(node) && !node->variable->table &&
            !is_counted[node->variable->id]) {
            is_counted[node->variable->id] = true;
            array_scalars += node->variable->length;
        }
    }
    if (array_scalars > MAX_ARRAY_SCALARS)
        tp_ir_fail(p, "the shader's arrays hold over %d scalars for each invocation",
                   MAX_ARRAY_SCALARS);
}

static void check_workgroup_size(struct tp_program *program)
{
    const uint32_t *size = program->info.local_size;
    double invocations = (double)size[0] * size[1] * size[2];
    bool driver_chooses = !size[0] && program->info.tile_shading_rate[0];
    if (!driver_chooses && (invocations < 1 || invocations > TP_MAX_WORKGROUP_SIZE))
        tp_ir_fail(&program->ir, "the workgroup size is %ux%ux%u, but must be 1 to %d invocations",
                   size[0], size[1], size[2], TP_MAX_WORKGROUP_SIZE);
}

VkResult tp_program_build(struct tp_program *program, const struct tp_shader_source *source,
                          struct tp_message *error)
{
    struct tp_ir_program *p = &program->ir;
    jmp_buf on_failure;
    p->on_failure = &on_failure;
    p->error = error;

    if (setjmp(on_failure) == 0) {
        if (source)
            tp_spirv_translate(p, source, &program->modes, &program->info);
        if (source && source->stage == VK_SHADER_STAGE_COMPUTE_BIT)
            check_workgroup_size(program);
        tp_ir_promote_variables(p);
        tp_ir_simplify(p);
        tp_ir_remove_dead_code(p);
        tp_find_image_sites(program);
        tp_find_reach(program, source);
        summarise(program);
        tp_ir_route_escapes(p);
    }
    p->on_failure = NULL;
    p->error = NULL;
    return p->result;
}

void tp_program_release(struct tp_program *program)
{
    tp_arena_release(&program->ir.arena);
}

uint32_t tp_program_lanes(const struct tp_program *program, const struct tp_jit *jit)
{
    /* On one vector, long code is a chain of dependent instructions that leaves most of the
     * processor idle. Outside loops a second one pays only where there are AVX-512's 32 registers.
     */
    bool is_long = program->loop_operation_count >= MIN_WIDE_LOOP_OPERATIONS ||
                   (tp_jit_lanes(jit) == 16 && program->operation_count >= MIN_WIDE_OPERATIONS);
    bool widens = is_long && program->operation_count <= MAX_WIDE_OPERATIONS &&
                  !program->modes.uses_subgroups &&
                  !(tp_jit_settings(jit)->debug & TP_DEBUG_NO_WIDE);
    return tp_jit_lanes(jit) << widens;
}
