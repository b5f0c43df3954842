/* Starts from "everything is uniform" and weakens that until nothing changes. */
#include "jit/ir/uniformity.h"

#include "util/profile.h"

enum {
    MAX_ALIGNMENT_DEPTH = 6
};

static const struct tp_ir_shape uniform = {0};
static const struct tp_ir_shape varying = {.varying = true};

static struct tp_ir_shape system_shape(const struct tp_ir_uniformity *u,
                                       const struct tp_ir_node *node)
{
    switch (node->system.kind) {
    case TP_SYSTEM_LANE:
    case TP_SYSTEM_JOB_INDEX:
    case TP_SYSTEM_LOCAL_INDEX:
        return (struct tp_ir_shape){.step_x = 1, .step_y = (int32_t)u->row_width};
    case TP_SYSTEM_LOCAL_ID:
        return u->local_id[node->system.index];
    case TP_SYSTEM_VERTEX_INDEX:
    case TP_SYSTEM_TESS_COORD:
    case TP_SYSTEM_PIXEL:
    case TP_SYSTEM_FRAG_COORD:
    case TP_SYSTEM_POINT_COORD:
    case TP_SYSTEM_BACK_FACING:
    case TP_SYSTEM_PRIMITIVE_ID:
    case TP_SYSTEM_SAMPLE_MASK:
        return varying;
    default:
        return uniform;
    }
}

struct tp_ir_shape tp_ir_shape_of(const struct tp_ir_uniformity *u, const struct tp_ir_node *node)
{
    if (node->op == TP_IR_SYSTEM)
        return system_shape(u, node);
    return node->op == TP_IR_INPUT ? varying : u->nodes[node->id];
}

bool tp_ir_is_masked(const struct tp_ir_uniformity *u, const struct tp_ir_register *reg)
{
    if (!reg->gathers_at)
        return false;
    const struct tp_ir_construct *at = reg->loop ? reg->loop : reg->gathers_at;
    for (; at != reg->gathers_at->parent; at = at->parent) {
        if (at->begin->op == TP_IR_BLOCK && u->divergent[at->id])
            return true;
    }
    return false;
}

/* a + factor * b, wrapping as the values do. */
static struct tp_ir_shape combine(struct tp_ir_shape a, uint32_t factor, struct tp_ir_shape b)
{
    if (a.varying || b.varying)
        return varying;
    return (struct tp_ir_shape){
        .step_x = (int32_t)((uint32_t)a.step_x + factor * (uint32_t)b.step_x),
        .step_y = (int32_t)((uint32_t)a.step_y + factor * (uint32_t)b.step_y),
    };
}

static bool has_uniform_operands(const struct tp_ir_uniformity *u, const struct tp_ir_node *node)
{
    for (uint32_t i = 0; i < node->operand_count; i++) {
        if (node->operands[i] && !tp_ir_is_uniform(tp_ir_shape_of(u, node->operands[i])))
            return false;
    }
    return true;
}

static struct tp_ir_shape linear_shape(const struct tp_ir_uniformity *u,
                                       const struct tp_ir_node *node)
{
    const struct tp_ir_node *x = node->operands[0];
    const struct tp_ir_node *y = node->operands[1];
    struct tp_ir_shape x_shape = tp_ir_shape_of(u, x);
    struct tp_ir_shape y_shape = tp_ir_shape_of(u, y);

    if (node->op == TP_IR_IADD || node->op == TP_IR_ISUB)
        return combine(x_shape, node->op == TP_IR_IADD ? 1 : UINT32_MAX, y_shape);
    if (y->op == TP_IR_CONST)
        return combine(uniform, node->op == TP_IR_SHL ? 1u << (y->bits & 31) : (uint32_t)y->bits,
                       x_shape);
    if (x->op == TP_IR_CONST && node->op == TP_IR_IMUL)
        return combine(uniform, (uint32_t)x->bits, y_shape);
    return has_uniform_operands(u, node) ? uniform : varying;
}

static uint32_t zero_bits_of(uint32_t value)
{
    return value ? (uint32_t)__builtin_ctz(value) : 32;
}

/* How many low bits of the first lane's value are sure to be zero. */
static uint32_t zero_bits(const struct tp_ir_uniformity *u, const struct tp_ir_node *node,
                          uint32_t depth)
{
    if (node->op == TP_IR_CONST)
        return zero_bits_of((uint32_t)node->bits);
    if (node->op == TP_IR_SYSTEM && node->system.kind == TP_SYSTEM_TILE_OFFSET)
        return zero_bits_of(TP_TILE_GRANULARITY);
    if (node->op == TP_IR_SYSTEM && node->system.kind == TP_SYSTEM_WORKGROUP_SIZE)
        return zero_bits_of(TP_MAX(u->workgroup_size[node->system.index], 1u));
    if (node->op == TP_IR_SYSTEM && node->system.kind == TP_SYSTEM_LOCAL_ID)
        return zero_bits_of(TP_MAX(u->local_id_factors[node->system.index], 1u));

    bool adds = node->op == TP_IR_IADD || node->op == TP_IR_ISUB;
    if (!depth || !(adds || node->op == TP_IR_IMUL || node->op == TP_IR_SHL))
        return 0;
    const struct tp_ir_node *y = node->operands[1];
    uint32_t x_bits = zero_bits(u, node->operands[0], depth - 1);
    if (node->op == TP_IR_SHL)
        return x_bits + (y->op == TP_IR_CONST ? y->bits & 31 : 0);
    uint32_t y_bits = zero_bits(u, y, depth - 1);
    return adds ? TP_MIN(x_bits, y_bits) : x_bits + y_bits;
}

/* Whether lanes differ only in low bits that the operation drops, as in the cluster of a pixel. */
static bool drops_steps(const struct tp_ir_uniformity *u, const struct tp_ir_node *node)
{
    const struct tp_ir_node *x = node->operands[0], *y = node->operands[1];
    struct tp_ir_shape shape = tp_ir_shape_of(u, x);
    if (u->all_branches_diverge || node->type != TP_IR_I32 || y->op != TP_IR_CONST ||
        shape.varying || shape.step_x < 0 || shape.step_y < 0)
        return false;
    bool shifts = node->op == TP_IR_LSHR || node->op == TP_IR_ASHR;
    uint32_t dropped = shifts ? y->bits & 31 : zero_bits_of((uint32_t)y->bits);
    uint32_t zeros = zero_bits(u, x, MAX_ALIGNMENT_DEPTH);
    uint64_t span = (uint64_t)shape.step_x * (u->row_width - 1) +
                    (uint64_t)shape.step_y * (u->lanes / u->row_width - 1);
    return span >> TP_MIN(dropped, zeros) == 0;
}

static struct tp_ir_shape result_shape(const struct tp_ir_uniformity *u,
                                       const struct tp_ir_node *node)
{
    switch (node->op) {
    case TP_IR_GET:
        return u->registers[node->reg->id];
    case TP_IR_IADD:
    case TP_IR_ISUB:
    case TP_IR_IMUL:
    case TP_IR_SHL:
        return linear_shape(u, node);
    case TP_IR_UDIV:
    case TP_IR_LSHR:
    case TP_IR_ASHR:
    case TP_IR_AND:
        return has_uniform_operands(u, node) || drops_steps(u, node) ? uniform : varying;
    case TP_IR_BALLOT:
        return uniform;
    case TP_IR_SHUFFLE:
        return tp_ir_is_uniform(tp_ir_shape_of(u, node->operands[1])) ? uniform : varying;
    case TP_IR_REDUCE:
        return node->reduce.scan == TP_SCAN_NONE && !node->reduce.cluster_size ? uniform : varying;
    case TP_IR_LOCAL_LOAD:
        return node->variable->table && has_uniform_operands(u, node) ? uniform : varying;
    case TP_IR_ATOMIC:
    case TP_IR_IMAGE:
    case TP_IR_INTERPOLATE:
    case TP_IR_IS_HELPER:
        return varying;
    default:
        return has_uniform_operands(u, node) ? uniform : varying;
    }
}

/* These return whether they changed anything. */

static bool visit_set(struct tp_ir_uniformity *u, const struct tp_ir_node *set, bool *was_set)
{
    struct tp_ir_shape *shape = &u->registers[set->reg->id];
    struct tp_ir_shape value = tp_ir_shape_of(u, set->operands[0]);
    if (!was_set[set->reg->id]) {
        was_set[set->reg->id] = true;
        *shape = value;
    }
    bool agrees = !value.varying && value.step_x == shape->step_x && value.step_y == shape->step_y;
    if (shape->varying || (agrees && !tp_ir_is_masked(u, set->reg)))
        return false;
    *shape = varying;
    return true;
}

static bool visit_jump(struct tp_ir_uniformity *u, const struct tp_ir_node *jump)
{
    const struct tp_ir_construct *target = jump->construct;
    if (u->divergent[target->id])
        return false;
    for (const struct tp_ir_construct *left = jump->parent; left != target; left = left->parent)
        u->divergent[target->id] |= u->divergent[left->id];
    return u->divergent[target->id];
}

bool tp_ir_analyse_uniformity(const struct tp_ir_program *p, struct tp_ir_uniformity *u,
                              struct tp_arena *arena)
{
    u->nodes = tp_arena_alloc(arena, p->node_count * sizeof(*u->nodes));
    u->registers = tp_arena_alloc(arena, p->register_count * sizeof(*u->registers));
    u->divergent = tp_arena_alloc(arena, p->construct_count * sizeof(bool));
    bool *was_set = tp_arena_alloc(arena, p->register_count * sizeof(bool));
    if (!u->nodes || !u->registers || !u->divergent || !was_set)
        return false;

    for (bool changed = true; changed;) {
        changed = false;
        TP_IR_FOR_EACH (node, p) {
            if (node->op == TP_IR_SET)
                changed |= visit_set(u, node, was_set);
            else if (node->op == TP_IR_JUMP)
                changed |= visit_jump(u, node);
            else if (node->op == TP_IR_IF)
                u->divergent[node->construct->id] |=
                    u->all_branches_diverge || !has_uniform_operands(u, node);
            else
                u->nodes[node->id] = result_shape(u, node);
        }
    }
    return true;
}
