#include "jit/ir/ir.h"

#include <inttypes.h>
#include <stdio.h>

#define NAME(name, class) #name,
static const char *const op_names[] = {TP_IR_OPS(NAME)};
#undef NAME

static const char *const type_names[] = {"",    "bool", "i8",  "i16", "i32",
                                         "i64", "f16",  "f32", "f64"};

static void print_operand(const struct tp_ir_node *node)
{
    switch (node->op) {
    case TP_IR_CONST:
        fprintf(stderr, " 0x%" PRIx64, node->bits);
        break;
    case TP_IR_UNDEF:
        fputs(" undef", stderr);
        break;
    case TP_IR_SYSTEM:
        fprintf(stderr, " system%u[%u]", node->system.kind, node->system.index);
        break;
    case TP_IR_INPUT:
        fprintf(stderr, " input%u[%u]", node->io.slot, node->io.component);
        break;
    default:
        fprintf(stderr, " %%%u", node->id);
        break;
    }
}

static void print_subject(const struct tp_ir_node *node)
{
    switch (node->op) {
    case TP_IR_BLOCK:
    case TP_IR_LOOP:
    case TP_IR_IF:
    case TP_IR_END:
    case TP_IR_JUMP:
        fprintf(stderr, " @%u", node->construct->id);
        break;
    case TP_IR_GET:
    case TP_IR_SET:
        fprintf(stderr, " r%u", node->reg->id);
        break;
    case TP_IR_LOCAL_LOAD:
    case TP_IR_LOCAL_STORE:
        fprintf(stderr, " v%u", node->variable->id);
        break;
    case TP_IR_OUTPUT:
        fprintf(stderr, " output%u[%u]", node->io.slot, node->io.component);
        break;
    default:
        break;
    }
}

void tp_ir_print(const struct tp_ir_program *p)
{
    TP_IR_FOR_EACH (node, p) {
        fprintf(stderr, "%*s", node->parent ? 2 * (int)node->parent->depth + 2 : 0, "");
        if (node->type != TP_IR_VOID)
            fprintf(stderr, "%%%u = %s ", node->id, type_names[node->type]);
        fputs(op_names[node->op], stderr);
        print_subject(node);
        for (uint32_t i = 0; i < node->operand_count; i++) {
            if (node->operands[i])
                print_operand(node->operands[i]);
        }
        fputc('\n', stderr);
    }
}
