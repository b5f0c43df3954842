/* Control flow under masks.
 *
 * Where lanes agree, a construct is an ordinary branch. Where they may not, lanes that jump are
 * added to their target's mask and wait there, and execution moves on to the next place where any
 * may be waiting: after the innermost divergent construct. */
#include "jit/codegen/emitter.h"
#include "jit/deadline.h"

enum {
    /* Up to this many cheap operations cost less than a branch that may be mispredicted. */
    MAX_FLAT_OPERATIONS = 24,
    ROUNDS_PER_POLL = 256,
};

static struct tp_construct_code *code_of(struct tp_emitter *e,
                                         const struct tp_ir_construct *construct)
{
    return &e->constructs[construct->id];
}

static bool is_divergent(const struct tp_emitter *e, const struct tp_ir_construct *construct)
{
    return e->uniformity.divergent[construct->id];
}

/* Failing that, the block that holds the whole shader. */
static const struct tp_ir_construct *innermost_divergent(const struct tp_emitter *e,
                                                         const struct tp_ir_construct *from)
{
    while (from->parent && !is_divergent(e, from))
        from = from->parent;
    return from;
}

static LLVMBasicBlockRef next_waiting(struct tp_emitter *e, const struct tp_ir_construct *from)
{
    return code_of(e, innermost_divergent(e, from))->resume;
}

/* Whether all from `node` to the END of its divergent construct may run for no lanes. Its jump
 * then leads to where skipping it would. */
static bool is_flat(const struct tp_emitter *e, const struct tp_ir_node *node)
{
    if (!node->parent || !is_divergent(e, node->parent))
        return false;
    for (uint32_t cost = 0; cost < MAX_FLAT_OPERATIONS; node = node->next) {
        if (tp_ir_class_of(node->op) != TP_IR_CHEAP)
            return node->op == TP_IR_JUMP;
        cost += node->op != TP_IR_GET;
    }
    return false;
}

static void skip_if_empty(struct tp_emitter *e, const struct tp_ir_node *next,
                          LLVMBasicBlockRef target)
{
    if (is_flat(e, next))
        return;
    LLVMBasicBlockRef some = tp_new_block(&e->b);
    LLVMBuildCondBr(e->b.ir, tp_any(&e->b, e->exec), some, target);
    tp_position(&e->b, some);
}

/* An overdue shader skips to its end, so that its stage still writes sound outputs. The count then
 * stands still, and the function's next loop stops at once. */
static void poll_deadline(struct tp_emitter *e, const struct tp_ir_construct *loop)
{
    struct tp_builder *b = &e->b;
    const struct tp_ir_construct *shader = loop;
    while (shader->parent)
        shader = shader->parent;
    LLVMBasicBlockRef poll = tp_new_block(b), stop = tp_new_block(b), go_on = tp_new_block(b);
    LLVMValueRef rounds = tp_add(b, tp_load(b, b->i64, e->loop_rounds), tp_i64(b, 1));
    LLVMValueRef since_poll = tp_and(b, rounds, tp_i64(b, ROUNDS_PER_POLL - 1));
    LLVMBuildCondBr(b->ir, tp_icmp(b, LLVMIntEQ, since_poll, tp_i64(b, 0)), poll, go_on);

    tp_position(b, poll);
    LLVMValueRef must_stop = tp_alloca(b, b->i32);
    tp_call(b, (void (*)(void))tp_deadline_poll, (LLVMValueRef[]){e->job, rounds, must_stop}, 3);
    LLVMBuildCondBr(b->ir, tp_icmp(b, LLVMIntNE, tp_load(b, b->i32, must_stop), tp_i32(b, 0)), stop,
                    go_on);

    tp_position(b, stop);
    tp_storage_write(e, &code_of(e, shader)->mask, e->initial_exec);
    LLVMBuildBr(b->ir, code_of(e, shader)->resume);

    tp_position(b, go_on);
    tp_store(b, rounds, e->loop_rounds);
}

static void begin(struct tp_emitter *e, const struct tp_ir_node *node)
{
    struct tp_builder *b = &e->b;
    struct tp_construct_code *code = code_of(e, node->construct);
    code->resume = tp_new_block(b);

    if (node->op == TP_IR_BLOCK) {
        tp_storage_write(e, &code->mask, tp_bool(b, false));
    } else if (node->op == TP_IR_LOOP) {
        tp_storage_write(e, &code->mask, e->exec);
        LLVMBuildBr(b->ir, code->resume);
        tp_position(b, code->resume);
        if (e->loop_rounds)
            poll_deadline(e, node->construct);
        e->exec = tp_storage_read(e, &code->mask);
    } else if (is_divergent(e, node->construct)) {
        LLVMValueRef condition = tp_emit_value(e, node->operands[0]);
        tp_storage_write(e, &code->mask, tp_and(b, e->exec, tp_not(b, condition)));
        e->exec = tp_and(b, e->exec, condition);
        skip_if_empty(e, node->next, code->resume);
    } else {
        LLVMBasicBlockRef taken = tp_new_block(b);
        code->mask_at_branch = e->exec;
        LLVMBuildCondBr(b->ir, tp_emit_value(e, node->operands[0]), taken, code->resume);
        tp_position(b, taken);
    }
}

static void end(struct tp_emitter *e, const struct tp_ir_node *node)
{
    const struct tp_ir_construct *construct = node->construct;
    struct tp_construct_code *code = code_of(e, construct);
    if (construct->begin->op == TP_IR_LOOP) {
        tp_position(&e->b, tp_new_block(&e->b)); /* only jumps leave a loop */
        return;
    }
    tp_position(&e->b, code->resume);
    e->exec = code->mask_at_branch ? code->mask_at_branch : tp_storage_read(e, &code->mask);
    if (is_divergent(e, construct) && construct->has_exit)
        skip_if_empty(e, node->next, next_waiting(e, construct->parent));
}

static void jump(struct tp_emitter *e, const struct tp_ir_node *node)
{
    struct tp_construct_code *target = code_of(e, node->construct);
    if (is_divergent(e, node->construct)) {
        tp_storage_write(e, &target->mask,
                         tp_or(&e->b, tp_storage_read(e, &target->mask), e->exec));
        LLVMBuildBr(e->b.ir, next_waiting(e, node->parent));
    } else {
        tp_storage_write(e, &target->mask, e->exec);
        LLVMBuildBr(e->b.ir, target->resume);
    }
}

/* Ends a stage: the other lanes of the workgroup get here before these go on. */
static void barrier(struct tp_emitter *e, const struct tp_ir_node *node)
{
    struct tp_builder *b = &e->b;
    bool may_be_partial = is_divergent(e, innermost_divergent(e, node->parent));
    LLVMValueRef stage = tp_i32(b, ++e->barrier_count);
    if (may_be_partial)
        tp_storage_write(e, &e->exec_at_barrier, e->exec);
    tp_store(b, stage, e->frame);
    LLVMBuildBr(b->ir, e->yield);

    LLVMBasicBlockRef resume = tp_new_block(b);
    LLVMAddCase(e->dispatcher, stage, resume);
    tp_position(b, resume);
    e->exec = may_be_partial ? tp_storage_read(e, &e->exec_at_barrier) : e->initial_exec;
}

void tp_emit_program(struct tp_emitter *e, LLVMValueRef exec)
{
    e->exec = e->initial_exec = tp_splat(&e->b, exec);

    TP_IR_FOR_EACH (node, &e->program->ir) {
        switch (node->op) {
        case TP_IR_BLOCK:
        case TP_IR_LOOP:
        case TP_IR_IF:
            begin(e, node);
            break;
        case TP_IR_END:
            end(e, node);
            break;
        case TP_IR_JUMP:
            jump(e, node);
            break;
        case TP_IR_UNREACHABLE:
            LLVMBuildBr(e->b.ir, next_waiting(e, node->parent));
            break;
        case TP_IR_BARRIER:
            if (e->splits_at_barriers)
                barrier(e, node);
            break;
        default:
            tp_emit_operation(e, node);
            break;
        }
    }
}
