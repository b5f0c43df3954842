#include "jit/ir/ir.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Calls are inlined and composites flattened, so a small module can ask for any amount of code. */
enum {
    MAX_DEPTH = 4096,
    MAX_MEMORY_MIB = 256,
};

enum tp_ir_class tp_ir_class_of(enum tp_ir_op op)
{
#define CLASS(name, class) TP_IR_##class,
    static const enum tp_ir_class classes[] = {TP_IR_OPS(CLASS)};
#undef CLASS
    return classes[op];
}

uint32_t tp_ir_bit_size(enum tp_ir_type type)
{
    static const uint8_t sizes[] = {
        [TP_IR_VOID] = 1, [TP_IR_BOOL] = 1, [TP_IR_I8] = 8,   [TP_IR_I16] = 16, [TP_IR_I32] = 32,
        [TP_IR_I64] = 64, [TP_IR_F16] = 16, [TP_IR_F32] = 32, [TP_IR_F64] = 64,
    };
    return sizes[type];
}

enum tp_ir_type tp_ir_integer_type(uint32_t bit_size)
{
    switch (bit_size) {
    case 1:
        return TP_IR_BOOL;
    case 8:
        return TP_IR_I8;
    case 16:
        return TP_IR_I16;
    case 32:
        return TP_IR_I32;
    default:
        return TP_IR_I64;
    }
}

noreturn void tp_ir_fail(struct tp_ir_program *p, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(p->error->text, sizeof(p->error->text), format, arguments);
    va_end(arguments);
    if (p->result == VK_SUCCESS)
        p->result = VK_ERROR_UNKNOWN;
    longjmp(*p->on_failure, 1);
}

void *tp_ir_alloc(struct tp_ir_program *p, size_t count, size_t size_B)
{
    p->allocated_B += count * size_B;
    if (p->allocated_B > (size_t)MAX_MEMORY_MIB << 20)
        tp_ir_fail(p, "translating the shader takes over %d MiB", MAX_MEMORY_MIB);
    void *memory = tp_arena_alloc(&p->arena, count * size_B);
    if (!memory) {
        p->result = VK_ERROR_OUT_OF_HOST_MEMORY;
        tp_ir_fail(p, "out of memory");
    }
    return memory;
}

struct tp_ir_node *tp_ir_new(struct tp_ir_program *p, enum tp_ir_op op, enum tp_ir_type type,
                             uint32_t operand_count, struct tp_ir_node *const *operands)
{
    size_t operands_B = operand_count * sizeof(struct tp_ir_node *);
    struct tp_ir_node *node = tp_ir_alloc(p, 1, sizeof(*node) + operands_B);
    node->op = op;
    node->type = type;
    node->id = p->node_count++;
    node->precise = p->precise;
    node->word = p->word;
    node->operand_count = operand_count;
    node->operands = (struct tp_ir_node **)(node + 1);
    if (operands)
        memcpy((void *)node->operands, (const void *)operands, operands_B);
    return node;
}

static void link_between(struct tp_ir_program *p, struct tp_ir_node *previous,
                         struct tp_ir_node *node, struct tp_ir_node *next)
{
    node->previous = previous;
    node->next = next;
    *(previous ? &previous->next : &p->first) = node;
    *(next ? &next->previous : &p->last) = node;
}

struct tp_ir_node *tp_ir_append(struct tp_ir_program *p, enum tp_ir_op op, enum tp_ir_type type,
                                uint32_t operand_count, struct tp_ir_node *const *operands)
{
    struct tp_ir_node *node = tp_ir_new(p, op, type, operand_count, operands);
    node->parent = p->open;
    link_between(p, p->last, node, NULL);
    return node;
}

void tp_ir_insert_before(struct tp_ir_program *p, struct tp_ir_node *at, struct tp_ir_node *node)
{
    node->parent = at->parent;
    link_between(p, at->previous, node, at);
}

void tp_ir_insert_after(struct tp_ir_program *p, struct tp_ir_node *at, struct tp_ir_node *node)
{
    node->parent = tp_ir_opens_construct(at) ? at->construct : at->parent;
    link_between(p, at, node, at->next);
}

void tp_ir_remove(struct tp_ir_program *p, struct tp_ir_node *node)
{
    *(node->previous ? &node->previous->next : &p->first) = node->next;
    *(node->next ? &node->next->previous : &p->last) = node->previous;
}

struct tp_ir_construct *tp_ir_open(struct tp_ir_program *p, enum tp_ir_op op,
                                   struct tp_ir_node *condition)
{
    struct tp_ir_construct *construct = tp_ir_alloc(p, 1, sizeof(*construct));
    construct->id = p->construct_count++;
    construct->parent = p->open;
    construct->depth = p->open ? p->open->depth + 1 : 0;
    if (construct->depth > MAX_DEPTH)
        tp_ir_fail(p, "control flow is nested more than %d deep", MAX_DEPTH);
    construct->begin = tp_ir_append(p, op, TP_IR_VOID, condition ? 1 : 0, &condition);
    construct->begin->construct = construct;
    p->open = construct;
    return construct;
}

void tp_ir_close(struct tp_ir_program *p)
{
    if (p->last->op != TP_IR_JUMP)
        tp_ir_append(p, TP_IR_UNREACHABLE, TP_IR_VOID, 0, NULL);

    struct tp_ir_construct *construct = p->open;
    p->open = construct->parent;
    construct->end = tp_ir_append(p, TP_IR_END, TP_IR_VOID, 0, NULL);
    construct->end->construct = construct;
}

void tp_ir_jump(struct tp_ir_program *p, struct tp_ir_construct *target)
{
    /* All lanes go round a loop together, so only its own level may jump back. */
    if (target->begin->op == TP_IR_LOOP && p->open != target)
        tp_ir_fail(p, "a loop's back edge is inside another construct");

    for (struct tp_ir_construct *left = p->open; left != target; left = left->parent)
        left->has_exit = true;
    target->is_target = true;
    tp_ir_append(p, TP_IR_JUMP, TP_IR_VOID, 0, NULL)->construct = target;
}

void tp_ir_barrier(struct tp_ir_program *p)
{
    for (struct tp_ir_construct *around = p->open; around; around = around->parent)
        around->has_barrier = true;
    tp_ir_append(p, TP_IR_BARRIER, TP_IR_VOID, 0, NULL);
}

struct tp_ir_variable *tp_ir_new_variable(struct tp_ir_program *p, uint32_t length)
{
    struct tp_ir_variable *variable = tp_ir_alloc(p, 1, sizeof(*variable));
    variable->id = p->variable_count++;
    variable->length = TP_MAX(length, 1u);
    return variable;
}

struct tp_ir_register *tp_ir_new_register(struct tp_ir_program *p, enum tp_ir_type type)
{
    struct tp_ir_register *reg = tp_ir_alloc(p, 1, sizeof(*reg));
    reg->id = p->register_count++;
    reg->type = type;
    return reg;
}

struct tp_ir_node *tp_ir_new_get(struct tp_ir_program *p, struct tp_ir_register *reg)
{
    struct tp_ir_node *get = tp_ir_new(p, TP_IR_GET, reg->type, 0, NULL);
    get->reg = reg;
    return get;
}

struct tp_ir_node *tp_ir_new_set(struct tp_ir_program *p, struct tp_ir_register *reg,
                                 struct tp_ir_node *value)
{
    struct tp_ir_node *set = tp_ir_new(p, TP_IR_SET, TP_IR_VOID, 1, &value);
    set->reg = reg;
    return set;
}
