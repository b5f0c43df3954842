#include "jit/ir/build.h"
#include "jit/ir/passes.h"

static tp_ir_ref negate_before(struct tp_ir_program *p, tp_ir_ref at, tp_ir_ref value)
{
    tp_ir_ref negated = tp_ir_new(p, TP_IR_FNEG, value->type, 1, &value);
    tp_ir_insert_before(p, at, negated);
    return negated;
}

/* Only within a construct: taking a product into a loop would repeat it, and taking it out of one
 * would keep two values alive for one. */
static bool can_fuse(const struct tp_ir_node *sum, const struct tp_ir_node *product)
{
    /* NOLINTNEXTLINE(*NullDereference): a sum has both operands */
    return product->op == TP_IR_FMUL && !product->precise && !sum->precise &&
           product->parent == sum->parent;
}

static void fuse(struct tp_ir_program *p, tp_ir_ref sum)
{
    uint32_t side = can_fuse(sum, sum->operands[1]) ? 1 : 0;
    tp_ir_ref product = sum->operands[side];
    if (!can_fuse(sum, product))
        return;

    tp_ir_ref *operands = (tp_ir_ref *)tp_ir_alloc(p, 3, sizeof(tp_ir_ref));
    operands[0] = product->operands[0];
    operands[1] = product->operands[1];
    operands[2] = sum->operands[1 - side];
    if (sum->op == TP_IR_FSUB) {
        uint32_t subtracted = side == 1 ? 0 : 2;
        operands[subtracted] = negate_before(p, sum, operands[subtracted]);
    }
    sum->op = TP_IR_FMAD;
    sum->operands = operands;
    sum->operand_count = 3;
}

/* int(gl_FragCoord.x) is the pixel, which lets a load from it skip all addressing. */
static tp_ir_ref recognise_pixel(struct tp_ir_program *p, tp_ir_ref value)
{
    if ((value->op != TP_IR_F2S && value->op != TP_IR_F2U) || value->type != TP_IR_I32)
        return value;
    const struct tp_ir_node *source = value->operands[0];
    if (source->op != TP_IR_SYSTEM || source->system.kind != TP_SYSTEM_FRAG_COORD ||
        source->system.index > 1)
        return value;
    return tp_ir_system(p, TP_SYSTEM_PIXEL, source->system.index);
}

void tp_ir_simplify(struct tp_ir_program *p)
{
    TP_IR_FOR_EACH (node, p) {
        for (uint32_t i = 0; i < node->operand_count; i++) {
            if (node->operands[i])
                node->operands[i] = recognise_pixel(p, node->operands[i]);
        }
        if (node->op == TP_IR_FADD || node->op == TP_IR_FSUB)
            fuse(p, node);
        else if (node->op == TP_IR_OUTPUT && node->operands[0] &&
                 node->operands[0]->op == TP_IR_UNDEF)
            tp_ir_remove(p, node);
    }
}

static bool is_needed(const struct tp_ir_node *node)
{
    if (node->op == TP_IR_SET)
        return node->reg->is_read;
    if (node->op == TP_IR_IMAGE && node->image.op.kind == TP_IMAGE_WRITE)
        return true;
    return node->live || tp_ir_class_of(node->op) >= TP_IR_EFFECT;
}

void tp_ir_remove_dead_code(struct tp_ir_program *p)
{
    /* Uses follow definitions, so a backward walk misses only what goes round a loop. */
    for (bool again = true; again;) {
        again = false;
        for (tp_ir_ref node = p->last; node; node = node->previous) {
            if (!is_needed(node))
                continue;
            node->live = true;
            for (uint32_t i = 0; i < node->operand_count; i++) {
                if (node->operands[i])
                    node->operands[i]->live = true;
            }
            if (node->op == TP_IR_GET && !node->reg->is_read) {
                node->reg->is_read = true;
                again |= !node->reg->gathers_at;
            }
        }
    }
    TP_IR_FOR_EACH (node, p) {
        if (!node->live)
            tp_ir_remove(p, node);
    }
}
