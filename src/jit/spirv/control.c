/* Rebuilds nested constructs from SPIR-V's blocks and merge instructions, and inlines calls.
 *
 * A merge block, a continue target and a case each become the END of a BLOCK, so that every branch
 * to them is a jump outwards. Any other block has one predecessor, and follows it in place. */
#include "jit/spirv/translator.h"

#define NO_BLOCK 0u

/* While this lasts, a branch to `label` is a jump to the construct. */
struct scope {
    uint32_t label;
    struct tp_ir_construct *construct, *shadowed;
};

static void emit_from(struct tp_spv_translator *t, uint32_t label);

static const uint32_t *next(const uint32_t *w)
{
    return w + tp_spv_length(w);
}

static bool is_terminator(const uint32_t *w)
{
    uint32_t opcode = tp_spv_opcode(w);
    return (opcode >= SpvOpBranch && opcode <= SpvOpUnreachable) ||
           opcode == SpvOpTerminateInvocation;
}

/* A block's terminator, and the merge instruction before it, if it has one. */
static const uint32_t *find_terminator(const struct tp_spv_translator *t, uint32_t label,
                                       const uint32_t **merge)
{
    const uint32_t *w = t->ids[label].definition;
    for (*merge = NULL; !is_terminator(w); w = next(w)) {
        if (tp_spv_opcode(w) == SpvOpLoopMerge || tp_spv_opcode(w) == SpvOpSelectionMerge)
            *merge = w;
    }
    return w;
}

static struct scope open_scope(struct tp_spv_translator *t, enum tp_ir_op op, uint32_t label)
{
    struct scope scope = {label, tp_ir_open(t->p, op, NULL), t->ids[label].jump_target};
    t->ids[label].jump_target = scope.construct;
    return scope;
}

/* Returns the block that follows, if anything leads to it. */
static uint32_t close_scope(struct tp_spv_translator *t, struct scope scope)
{
    tp_ir_close(t->p);
    t->ids[scope.label].jump_target = scope.shadowed;
    return scope.construct->is_target ? scope.label : NO_BLOCK;
}

/* A phi is a variable that each edge writes. */
static struct tp_ir_variable *phi_variable(struct tp_spv_translator *t, const uint32_t *phi)
{
    struct tp_spv_id *entry = &t->ids[phi[2]];
    if (!entry->phi)
        entry->phi = tp_ir_new_variable(t->p, tp_spv_type(t, phi[1])->part_count);
    return entry->phi;
}

static uint32_t take_edge(struct tp_spv_translator *t, uint32_t from, uint32_t to)
{
    for (const uint32_t *w = t->ids[to].definition; !is_terminator(w); w = next(w)) {
        for (uint32_t i = 3; tp_spv_opcode(w) == SpvOpPhi && i < tp_spv_length(w); i += 2) {
            if (w[i + 1] == from)
                tp_spv_write_variable(t, phi_variable(t, w), tp_ir_u32(t->p, 0),
                                      tp_spv_value(t, w[i]));
        }
    }
    return to;
}

static void branch_if(struct tp_spv_translator *t, tp_ir_ref condition, uint32_t from, uint32_t to)
{
    tp_ir_open(t->p, TP_IR_IF, condition);
    emit_from(t, take_edge(t, from, to));
    tp_ir_close(t->p);
}

/* Of two branches, the one that leaves furthest goes inside the IF. The other then stays uniform
 * when only some lanes leave, and a back edge stays at its loop's level. */
static uint32_t exit_rank(const struct tp_spv_translator *t, uint32_t label)
{
    const struct tp_ir_construct *target = t->ids[label].jump_target;
    if (!target)
        return UINT32_MAX - 1;
    return target->begin->op == TP_IR_LOOP ? UINT32_MAX : target->depth;
}

static uint32_t emit_conditional(struct tp_spv_translator *t, uint32_t label, const uint32_t *w)
{
    tp_ir_ref condition = tp_spv_scalar(t, w[1]);
    if (condition->op == TP_IR_CONST || w[2] == w[3])
        return take_edge(t, label, tp_ir_is_const(condition, 0) ? w[3] : w[2]);

    /* A branch to the innermost merge is no exit: the other side may hold one. */
    bool swap = exit_rank(t, w[3]) < exit_rank(t, w[2]) &&
                (t->ids[w[3]].jump_target != t->p->open || t->ids[w[2]].jump_target);
    branch_if(t, swap ? tp_ir_not(t->p, condition) : condition, label, w[swap ? 3 : 2]);
    return take_edge(t, label, w[swap ? 2 : 3]);
}

/* The targets of a switch: its default, then its cases. */
struct switch_targets {
    const uint32_t *w;
    uint32_t count, stride;
};

static struct switch_targets targets_of(struct tp_spv_translator *t, const uint32_t *w)
{
    /* The selector of a nested switch has no value yet, so tell its width from where labels are. */
    bool is_wide = false;
    for (uint32_t i = 4; i < tp_spv_length(w); i += 2) {
        const uint32_t *label = w[i] < t->id_bound ? t->ids[w[i]].definition : NULL;
        is_wide |= !label || tp_spv_opcode(label) != SpvOpLabel;
    }
    if (t->ids[w[1]].value)
        is_wide = t->ids[w[1]].value->type->scalar == TP_IR_I64;
    uint32_t stride = is_wide || tp_spv_length(w) % 2 == 0 ? 3 : 2;
    return (struct switch_targets){w, 1 + (tp_spv_length(w) - 3) / stride, stride};
}

static uint32_t target_at(struct switch_targets targets, uint32_t index)
{
    return targets.w[2 + index * targets.stride];
}

static struct switch_targets successors_of(struct tp_spv_translator *t, uint32_t label)
{
    const uint32_t *merge;
    const uint32_t *w = find_terminator(t, label, &merge);
    struct switch_targets successors = {w - 1, 0, 1};
    if (tp_spv_opcode(w) == SpvOpSwitch)
        successors = targets_of(t, w);
    else if (tp_spv_opcode(w) == SpvOpBranchConditional)
        successors = (struct switch_targets){w, 2, 1};
    else if (tp_spv_opcode(w) == SpvOpBranch)
        successors.count = 1;
    return successors;
}

/* The case (marked with `is_case`) that the blocks from `label` on fall through to. */
static uint32_t find_fallthrough(struct tp_spv_translator *t, uint32_t label, uint32_t is_case)
{
    t->ids[label].next_to_visit = NO_BLOCK;
    while (label != NO_BLOCK) {
        struct switch_targets successors = successors_of(t, label);
        label = t->ids[label].next_to_visit;
        for (uint32_t i = 0; i < successors.count; i++) {
            uint32_t successor = target_at(successors, i);
            struct tp_spv_id *entry = &t->ids[successor];
            if (entry->visit == is_case)
                return successor;
            if (entry->jump_target || entry->visit > is_case)
                continue;
            entry->visit = is_case + 1;
            entry->next_to_visit = label;
            label = successor;
        }
    }
    return NO_BLOCK;
}

static uint32_t index_of(const uint32_t *labels, uint32_t count, uint32_t label)
{
    uint32_t index = 0;
    while (index < count && labels[index] != label)
        index++;
    return index;
}

/* Lists a switch's own blocks so that each one comes right before the one it falls into. */
static uint32_t order_cases(struct tp_spv_translator *t, struct switch_targets targets,
                            uint32_t *ordered)
{
    uint32_t is_case = t->visit += 2;
    uint32_t *cases = tp_ir_alloc(t->p, targets.count, sizeof(uint32_t));
    uint32_t *falls_to = tp_ir_alloc(t->p, targets.count, sizeof(uint32_t));
    uint32_t count = 0;
    for (uint32_t i = 0; i < targets.count; i++) {
        struct tp_spv_id *entry = &t->ids[target_at(targets, i)];
        if (!entry->jump_target && entry->visit != is_case)
            cases[count++] = target_at(targets, i);
        if (!entry->jump_target)
            entry->visit = is_case;
    }
    for (uint32_t i = 0; i < count; i++) {
        /* A case that is a loop's header is branched to from within itself. */
        t->ids[cases[i]].visit = is_case + 1;
        falls_to[i] = find_fallthrough(t, cases[i], is_case);
        t->ids[cases[i]].visit = is_case;
    }

    uint32_t placed = 0;
    for (uint32_t head = 0; head < count; head++) {
        if (index_of(falls_to, count, cases[head]) < count)
            continue;
        for (uint32_t i = head; i < count && placed < count;
             i = index_of(cases, count, falls_to[i]))
            ordered[placed++] = cases[i];
    }
    return placed;
}

static void emit_switch(struct tp_spv_translator *t, uint32_t label, const uint32_t *w)
{
    tp_ir_ref selector = tp_spv_scalar(t, w[1]);
    struct switch_targets targets = targets_of(t, w);
    uint32_t *cases = tp_ir_alloc(t->p, targets.count, sizeof(uint32_t));
    uint32_t case_count = order_cases(t, targets, cases);

    struct scope *scopes = tp_ir_alloc(t->p, case_count, sizeof(*scopes));
    for (uint32_t i = case_count; i-- > 0;)
        scopes[i] = open_scope(t, TP_IR_BLOCK, cases[i]);

    for (uint32_t i = 1; i < targets.count; i++) {
        const uint32_t *literal = &w[3 + (i - 1) * targets.stride];
        uint64_t bits = literal[0] | (targets.stride == 3 ? (uint64_t)literal[1] << 32 : 0);
        tp_ir_ref matches =
            tp_ir_op2(t->p, TP_IR_IEQ, selector, tp_ir_const(t->p, selector->type, bits));
        branch_if(t, matches, label, target_at(targets, i));
    }
    emit_from(t, take_edge(t, label, target_at(targets, 0)));

    for (uint32_t i = 0; i < case_count; i++)
        emit_from(t, close_scope(t, scopes[i]));
}

/* Returns the block that follows in place, if there is one. */
static uint32_t emit_terminator(struct tp_spv_translator *t, uint32_t label, const uint32_t *w)
{
    switch (tp_spv_opcode(w)) {
    case SpvOpBranch:
        return take_edge(t, label, w[1]);
    case SpvOpBranchConditional:
        return emit_conditional(t, label, w);
    case SpvOpSwitch:
        emit_switch(t, label, w);
        break;
    case SpvOpReturnValue:
        tp_spv_write_variable(t, t->return_value, tp_ir_u32(t->p, 0), tp_spv_value(t, w[1]));
        tp_ir_jump(t->p, t->function_exit);
        break;
    case SpvOpReturn:
        tp_ir_jump(t->p, t->function_exit);
        break;
    case SpvOpKill:
    case SpvOpTerminateInvocation:
        tp_ir_append(t->p, TP_IR_DEMOTE, TP_IR_VOID, 0, NULL);
        tp_ir_jump(t->p, t->shader_exit);
        break;
    default:
        break; /* OpUnreachable */
    }
    return NO_BLOCK;
}

static void emit_instructions(struct tp_spv_translator *t, uint32_t label, const uint32_t *end)
{
    for (const uint32_t *w = next(t->ids[label].definition); w != end; w = next(w)) {
        t->p->word = (uint32_t)(w - t->source->words);
        if (tp_spv_opcode(w) == SpvOpPhi)
            tp_spv_read_variable(t, phi_variable(t, w), tp_ir_u32(t->p, 0), tp_spv_result(t, w));
        else
            tp_spv_instruction(t, w);
    }
}

static uint32_t emit_loop(struct tp_spv_translator *t, uint32_t header, const uint32_t *merge,
                          const uint32_t *terminator)
{
    struct scope exit = open_scope(t, TP_IR_BLOCK, merge[1]);
    struct scope loop = open_scope(t, TP_IR_LOOP, header);
    emit_instructions(t, header, merge);
    if (merge[2] == header) {
        emit_from(t, emit_terminator(t, header, terminator));
    } else {
        struct scope body = open_scope(t, TP_IR_BLOCK, merge[2]);
        emit_from(t, emit_terminator(t, header, terminator));
        emit_from(t, close_scope(t, body));
    }
    close_scope(t, loop);
    return close_scope(t, exit);
}

static uint32_t emit_block(struct tp_spv_translator *t, uint32_t label)
{
    const uint32_t *merge;
    const uint32_t *terminator = find_terminator(t, label, &merge);
    if (merge && tp_spv_opcode(merge) == SpvOpLoopMerge)
        return emit_loop(t, label, merge, terminator);

    emit_instructions(t, label, merge ? merge : terminator);
    if (!merge)
        return emit_terminator(t, label, terminator);

    struct scope selection = open_scope(t, TP_IR_BLOCK, merge[1]);
    emit_from(t, emit_terminator(t, label, terminator));
    return close_scope(t, selection);
}

/* Fills the rest of the open construct. */
static void emit_from(struct tp_spv_translator *t, uint32_t label)
{
    while (label != NO_BLOCK && !t->ids[label].jump_target)
        label = emit_block(t, label);
    if (label != NO_BLOCK)
        tp_ir_jump(t->p, t->ids[label].jump_target);
}

void tp_spv_call(struct tp_spv_translator *t, uint32_t function, const uint32_t *call)
{
    const uint32_t *w = t->ids[function].definition;
    const struct tp_spv_type *result_type = tp_spv_type(t, w[1]);
    for (uint32_t argument = 4; tp_spv_opcode(w) != SpvOpLabel; w = next(w)) {
        if (tp_spv_opcode(w) == SpvOpFunctionEnd)
            tp_ir_fail(t->p, "function %%%u has no body", function);
        if (tp_spv_opcode(w) == SpvOpFunctionParameter && call)
            t->ids[w[2]].value =
                tp_spv_copy(t, tp_spv_type(t, w[1]), tp_spv_value(t, call[argument++]));
    }

    struct tp_ir_construct *caller_exit = t->function_exit;
    struct tp_ir_variable *caller_value = t->return_value;
    t->return_value = tp_ir_new_variable(t->p, result_type->part_count);
    t->function_exit = tp_ir_open(t->p, TP_IR_BLOCK, NULL);
    emit_from(t, w[1]);
    tp_ir_close(t->p);
    if (call)
        tp_spv_read_variable(t, t->return_value, tp_ir_u32(t->p, 0), tp_spv_result(t, call));

    t->function_exit = caller_exit;
    t->return_value = caller_value;
}
