#include "jit/ir/build.h"
#include "jit/ir/passes.h"

struct routing {
    struct tp_ir_program *p;
    uint32_t *stages;                  /* by node: the barriers before it */
    struct tp_ir_register **registers; /* by node */
    uint32_t *first_stages;            /* by register of a phi: one more than its first access's */
};

static uint32_t level_of(const struct tp_ir_construct *construct)
{
    return construct ? construct->depth + 1 : 0;
}

/* What lies between a definition and a use. */
struct path {
    const struct tp_ir_construct *outermost_left, *innermost_loop_left;
    bool enters_loop_with_barrier;
};

static struct path find_path(const struct tp_ir_node *definition, const struct tp_ir_node *use)
{
    struct path path = {0};
    const struct tp_ir_construct *from = definition->parent;
    const struct tp_ir_construct *to = use->parent;
    while (from != to) {
        if (from && level_of(from) >= level_of(to)) {
            path.outermost_left = from;
            if (from->begin->op == TP_IR_LOOP && !path.innermost_loop_left)
                path.innermost_loop_left = from;
            from = from->parent;
        } else if (to) {
            path.enters_loop_with_barrier |= to->begin->op == TP_IR_LOOP && to->has_barrier;
            to = to->parent;
        }
    }
    return path;
}

static tp_ir_ref route(struct routing *r, tp_ir_ref definition, tp_ir_ref use)
{
    struct path path = find_path(definition, use);
    bool crosses_barrier =
        path.enters_loop_with_barrier || r->stages[definition->id] != r->stages[use->id];
    if (!path.outermost_left && !crosses_barrier)
        return definition;

    struct tp_ir_register *reg = r->registers[definition->id];
    if (!reg) {
        reg = r->registers[definition->id] = tp_ir_new_register(r->p, definition->type);
        tp_ir_insert_after(r->p, definition, tp_ir_new_set(r->p, reg, definition));
    }
    reg->crosses_barrier |= crosses_barrier;
    /* Lanes that leave a loop in different rounds each need their own round's value. */
    if (path.innermost_loop_left &&
        (!reg->loop || level_of(path.outermost_left) < level_of(reg->gathers_at))) {
        reg->loop = path.innermost_loop_left;
        reg->gathers_at = path.outermost_left;
    }

    tp_ir_ref get = tp_ir_new_get(r->p, reg);
    tp_ir_insert_before(r->p, use, get);
    return get;
}

static void number_stages(struct routing *r)
{
    uint32_t stage = 0;
    TP_IR_FOR_EACH (node, r->p) {
        stage += node->op == TP_IR_BARRIER;
        r->stages[node->id] = stage;
        if (node->op != TP_IR_GET && node->op != TP_IR_SET)
            continue;
        uint32_t *first = &r->first_stages[node->reg->id];
        if (!*first)
            *first = stage + 1;
        /* A loop's phi is read before any barrier can follow its last write. */
        node->reg->crosses_barrier |= node->reg->gathers_at && *first != stage + 1;
    }
}

void tp_ir_route_escapes(struct tp_ir_program *p)
{
    uint32_t node_count = p->node_count;
    struct routing r = {
        .p = p,
        .stages = tp_ir_alloc(p, node_count, sizeof(uint32_t)),
        .registers =
            (struct tp_ir_register **)tp_ir_alloc(p, node_count, sizeof(struct tp_ir_register *)),
        .first_stages = tp_ir_alloc(p, p->register_count, sizeof(uint32_t)),
    };
    number_stages(&r);

    TP_IR_FOR_EACH (node, p) {
        for (uint32_t i = 0; i < node->operand_count && node->id < node_count; i++) {
            tp_ir_ref operand = node->operands[i];
            if (operand && tp_ir_class_of(operand->op) != TP_IR_LEAF)
                node->operands[i] = route(&r, operand, node);
        }
    }
}
