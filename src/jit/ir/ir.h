/* A shader between SPIR-V and LLVM: one function of scalar operations in structured control flow.
 *
 * Values are in SSA form and visible until the END of the construct that defines them. What has to
 * go further (a phi, a value used after its loop or after a barrier) goes through a register.
 *
 * A program owns all its parts. While it is built, any call may leave by longjmp to `on_failure`.
 * Once finished it is immutable, and is compiled many times, on any thread. */
#pragma once

#include "jit/image/image_op.h"
#include "jit/ir/ops.h"
#include "util/arena.h"
#include "util/bits.h"
#include "util/log.h"

#include <setjmp.h>
#include <stdnoreturn.h>

enum tp_ir_type {
    TP_IR_VOID,
    TP_IR_BOOL,
    TP_IR_I8,
    TP_IR_I16,
    TP_IR_I32,
    TP_IR_I64,
    TP_IR_F16,
    TP_IR_F32,
    TP_IR_F64,
};

enum tp_ir_space {
    TP_SPACE_BUFFER,    /* checked against the size */
    TP_SPACE_SHARED,    /* the workgroup's memory */
    TP_SPACE_UNCHECKED, /* descriptors, and device addresses */
};

enum tp_ir_atomic {
    TP_ATOMIC_LOAD,
    TP_ATOMIC_EXCHANGE,
    TP_ATOMIC_COMPARE_EXCHANGE,
    TP_ATOMIC_ADD,
    TP_ATOMIC_AND,
    TP_ATOMIC_OR,
    TP_ATOMIC_XOR,
    TP_ATOMIC_UMIN,
    TP_ATOMIC_UMAX,
    TP_ATOMIC_SMIN,
    TP_ATOMIC_SMAX,
};

enum tp_ir_interpolation {
    TP_INTERPOLATE_FLAT,
    TP_INTERPOLATE_PERSPECTIVE,
    TP_INTERPOLATE_LINEAR,
};

enum tp_ir_scan {
    TP_SCAN_NONE,
    TP_SCAN_INCLUSIVE,
    TP_SCAN_EXCLUSIVE,
};

/* An IMAGE's operands, NULL where absent: descriptor addresses, then enum tp_image_arg. */
enum tp_ir_image_operand {
    TP_OPERAND_IMAGE,
    TP_OPERAND_SAMPLER,
    TP_OPERAND_SECOND_IMAGE,
    TP_OPERAND_SECOND_SAMPLER,
    TP_OPERAND_ARGS,
    TP_IMAGE_OPERAND_COUNT = TP_OPERAND_ARGS + TP_ARG_COUNT,
};

/* A BLOCK, LOOP or IF. */
struct tp_ir_construct {
    struct tp_ir_node *begin, *end;
    struct tp_ir_construct *parent;
    uint32_t id, depth;
    bool is_target; /* some jump names it */
    bool has_exit;  /* some jump inside it names a construct around it */
    bool has_barrier;
};

struct tp_ir_register {
    uint32_t id;
    enum tp_ir_type type;
    /* The lanes that set it are read together. If the lanes of `gathers_at`, or of a block between
     * it and `loop`, arrive at different times, each must keep the value that it set itself. */
    const struct tp_ir_construct *gathers_at, *loop;
    bool crosses_barrier;
    bool is_read;
};

/* An invocation's own memory: an array of scalars. Those that are only indexed by constants are
 * promoted to SSA values. */
struct tp_ir_variable {
    uint32_t id, length;
    bool is_wide;    /* has a 64-bit scalar */
    uint64_t *table; /* its contents, when nothing but these constants is ever stored */
};

struct tp_ir_io {
    uint8_t slot, component;
    uint8_t interpolation; /* enum tp_ir_interpolation */
    bool centroid;
};

/* How an image is declared. Only the checker asks. */
struct tp_ir_image_variable {
    uint16_t format; /* a VkFormat; zero where it is unknown */
    bool is_on_tile, is_sampled;
};

struct tp_ir_node {
    enum tp_ir_op op;
    enum tp_ir_type type;
    uint32_t id;
    uint32_t operand_count;
    struct tp_ir_node **operands;
    bool precise; /* must not be fused with another operation */
    bool live;
    uint32_t word; /* where the instruction that it comes from starts in the module */
    union {
        uint64_t bits;
        uint32_t index;
        struct tp_ir_construct *construct;
        struct tp_ir_register *reg;
        struct tp_ir_variable *variable;
        struct tp_ir_io io;
        struct {
            enum tp_ir_system kind;
            uint32_t index;
        } system;
        struct {
            uint8_t space;  /* enum tp_ir_space */
            uint8_t atomic; /* enum tp_ir_atomic */
            bool is_constant, is_texel;
        } memory;
        struct {
            struct tp_image_op op;
            int32_t site; /* among the program's, or -1 when its descriptors vary */
            struct tp_ir_image_variable variable;
        } image;
        struct {
            uint8_t keep, flip;
        } quad;
        struct {
            uint8_t op;   /* enum tp_ir_op */
            uint8_t scan; /* enum tp_ir_scan */
            uint8_t cluster_size;
        } reduce;
    };
    struct tp_ir_node *previous, *next;
    struct tp_ir_construct *parent;
};

struct tp_ir_program {
    struct tp_arena arena;
    struct tp_ir_node *first, *last;
    uint32_t node_count, construct_count, register_count, variable_count;

    /* While it is built */
    struct tp_ir_construct *open;
    size_t allocated_B;
    bool precise;  /* given to new nodes */
    uint32_t word; /* likewise */
    jmp_buf *on_failure;
    struct tp_message *error;
    VkResult result;
};

#define TP_IR_FOR_EACH(node, program) \
    for (struct tp_ir_node * (node) = (program)->first; (node); (node) = (node)->next)

enum tp_ir_class tp_ir_class_of(enum tp_ir_op op);
uint32_t tp_ir_bit_size(enum tp_ir_type type);
enum tp_ir_type tp_ir_integer_type(uint32_t bit_size);

static inline bool tp_ir_is_float(enum tp_ir_type type)
{
    return type >= TP_IR_F16;
}

static inline bool tp_ir_opens_construct(const struct tp_ir_node *node)
{
    return node->op == TP_IR_BLOCK || node->op == TP_IR_LOOP || node->op == TP_IR_IF;
}

static inline bool tp_ir_is_local_access(const struct tp_ir_node *node)
{
    return node->op == TP_IR_LOCAL_LOAD || node->op == TP_IR_LOCAL_STORE;
}

static inline int64_t tp_ir_signed_value(const struct tp_ir_node *constant)
{
    uint32_t spare = 64 - tp_ir_bit_size(constant->type);
    return (int64_t)(constant->bits << spare) >> spare;
}

noreturn void tp_ir_fail(struct tp_ir_program *p, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Zeroed, and as long-lived as the program. */
void *tp_ir_alloc(struct tp_ir_program *p, size_t count, size_t size_B);

/* A node in no list. `operands` may be NULL, to be filled in later. */
struct tp_ir_node *tp_ir_new(struct tp_ir_program *p, enum tp_ir_op op, enum tp_ir_type type,
                             uint32_t operand_count, struct tp_ir_node *const *operands);
struct tp_ir_node *tp_ir_append(struct tp_ir_program *p, enum tp_ir_op op, enum tp_ir_type type,
                                uint32_t operand_count, struct tp_ir_node *const *operands);
void tp_ir_insert_before(struct tp_ir_program *p, struct tp_ir_node *at, struct tp_ir_node *node);
void tp_ir_insert_after(struct tp_ir_program *p, struct tp_ir_node *at, struct tp_ir_node *node);
/* The node keeps its links, so that a walk can go on from it. */
void tp_ir_remove(struct tp_ir_program *p, struct tp_ir_node *node);

/* `condition` is for an IF only. */
struct tp_ir_construct *tp_ir_open(struct tp_ir_program *p, enum tp_ir_op op,
                                   struct tp_ir_node *condition);
void tp_ir_close(struct tp_ir_program *p);
void tp_ir_jump(struct tp_ir_program *p, struct tp_ir_construct *target);
void tp_ir_barrier(struct tp_ir_program *p);

struct tp_ir_variable *tp_ir_new_variable(struct tp_ir_program *p, uint32_t length);
struct tp_ir_register *tp_ir_new_register(struct tp_ir_program *p, enum tp_ir_type type);
/* These two are in no list yet. */
struct tp_ir_node *tp_ir_new_get(struct tp_ir_program *p, struct tp_ir_register *reg);
struct tp_ir_node *tp_ir_new_set(struct tp_ir_program *p, struct tp_ir_register *reg,
                                 struct tp_ir_node *value);

/* Fails on an operand of the wrong type, in a program that has no registers yet. */
void tp_ir_check_types(struct tp_ir_program *p);

/* To standard error. */
void tp_ir_print(const struct tp_ir_program *p);
