/* State shared by the parts of the front end. In all of them `w` is an instruction's words.
 *
 * A composite is kept as the flat list of its scalars, its "parts". A function is translated anew
 * at each call, and its ids are simply defined again. */
#pragma once

#include "jit/ir/build.h"
#include "jit/spirv/spirv.h"
#include "jit/spirv/words.h"

#define TP_SPV_NO_MEMBER UINT32_MAX

/* The parts of a pointer. A device address is one part only. */
enum {
    TP_POINTER_BASE,   /* an address: of the memory, or of the descriptor */
    TP_POINTER_OFFSET, /* in bytes; in a variable, an index */
    TP_POINTER_SIZE,
    TP_POINTER_PARTS,
};

struct tp_spv_matrix_layout {
    uint32_t column_stride_B, row_stride_B; /* zero where nothing is declared */
};

struct tp_spv_member {
    const struct tp_spv_type *type;
    uint32_t first_part;
    uint32_t offset_B, natural_offset_B;
    uint32_t matrix_stride_B;
    bool row_major;
};

struct tp_spv_type {
    uint32_t id;
    SpvOp kind;
    enum tp_ir_type scalar;            /* of a scalar, vector or matrix, or of an image's texels */
    uint32_t length;                   /* components, columns, elements or members */
    const struct tp_spv_type *element; /* or the pointee, or a sampled image's image */
    struct tp_spv_member *members;
    uint32_t part_count; /* saturates */
    uint32_t array_stride_B;
    /* The layout where a module declares none, as in shared memory. */
    uint32_t natural_size_B, natural_alignment_B;
    uint32_t storage_class;
    bool has_natural_layout; /* of a pointer's pointee */
    const uint32_t *definition;
};

/* What is known of a pointer, or of an image, at compile time. */
struct tp_spv_place {
    struct tp_ir_variable *variable;
    const struct tp_ir_io *inputs; /* by part of an input variable */
    /* Set while the pointer is to a whole array of descriptors. */
    const struct tp_binding_layout *binding;
    const struct tp_spv_type *layout; /* replaces the pointee's, in records */
    struct tp_spv_matrix_layout matrix;
    bool is_constant;
    bool is_helper_invocation;
    bool prefers_tile;
};

struct tp_spv_value {
    const struct tp_spv_type *type;
    struct tp_spv_place place;
    tp_ir_ref parts[];
};

struct tp_spv_decoration {
    struct tp_spv_decoration *next;
    uint32_t member;
    const uint32_t *words; /* the decoration, then its operands */
};

struct tp_spv_id {
    const uint32_t *definition; /* of a label, function, import or global variable */
    struct tp_spv_decoration *decorations;
    struct tp_spv_type *type;
    struct tp_spv_value *value;
    struct tp_ir_construct *jump_target; /* of a label, while a jump leads to it */
    struct tp_ir_variable *phi;
    uint32_t visit, next_to_visit; /* of a label, for searches */
};

struct tp_spv_translator {
    struct tp_ir_program *p;
    const struct tp_shader_source *source;
    struct tp_entry_modes *modes;
    struct tp_shader_info *info;
    struct tp_spv_id *ids;
    uint32_t id_bound;
    const uint32_t *entry_point;
    uint32_t visit;
    bool initialises_records;
    bool shared_is_explicit; /* it is blocks, which declare their layout and all overlap */

    struct tp_ir_construct *shader_exit, *function_exit;
    struct tp_ir_variable *return_value;
    struct tp_ir_variable *strips; /* what a geometry shader has emitted */
};

/* values.c */
bool tp_spv_decoration(const struct tp_spv_translator *t, uint32_t id, uint32_t member,
                       SpvDecoration decoration, uint32_t *operand);
bool tp_spv_has_decoration(const struct tp_spv_translator *t, uint32_t id,
                           SpvDecoration decoration);
const struct tp_spv_type *tp_spv_type(struct tp_spv_translator *t, uint32_t id);
const struct tp_spv_value *tp_spv_value(struct tp_spv_translator *t, uint32_t id);
tp_ir_ref tp_spv_scalar(struct tp_spv_translator *t, uint32_t id);
/* A scalar operand stands for every part. */
tp_ir_ref tp_spv_part(struct tp_spv_translator *t, uint32_t id, uint32_t part);
uint32_t tp_spv_constant(struct tp_spv_translator *t, uint32_t id);
struct tp_spv_value *tp_spv_new_value(struct tp_spv_translator *t, const struct tp_spv_type *type);
/* The result of an instruction, for the caller to fill in. */
struct tp_spv_value *tp_spv_result(struct tp_spv_translator *t, const uint32_t *w);
void tp_spv_zero(struct tp_spv_translator *t, struct tp_spv_value *value);
struct tp_spv_value *tp_spv_copy(struct tp_spv_translator *t, const struct tp_spv_type *type,
                                 const struct tp_spv_value *source);
void tp_spv_read_variable(struct tp_spv_translator *t, struct tp_ir_variable *variable,
                          tp_ir_ref first, struct tp_spv_value *value);
void tp_spv_write_variable(struct tp_spv_translator *t, struct tp_ir_variable *variable,
                           tp_ir_ref first, const struct tp_spv_value *value);

/* types.c */
/* Ignores an instruction that declares none. */
void tp_spv_declare_type(struct tp_spv_translator *t, const uint32_t *w);
enum tp_ir_type tp_spv_part_type(const struct tp_spv_type *type, uint32_t part);
/* By its declared offsets and strides. */
uint64_t tp_spv_explicit_size_B(const struct tp_spv_type *type);
bool tp_spv_is_device_address(const struct tp_spv_type *type);

/* variables.c */
void tp_spv_declare_variable(struct tp_spv_translator *t, const uint32_t *w);
/* A pointer to a resource or to shared memory, made where it is used. */
struct tp_spv_value *tp_spv_global_pointer(struct tp_spv_translator *t, const uint32_t *w);
/* Narrows a pointer to an array of descriptors down to one element. */
void tp_spv_select_descriptor(struct tp_spv_translator *t, struct tp_spv_value *pointer,
                              const struct tp_spv_type *element, tp_ir_ref index);

/* interface.c */
void tp_spv_read_inputs(struct tp_spv_translator *t);
/* The last time, it also notes what transform feedback captures. */
void tp_spv_write_outputs(struct tp_spv_translator *t, bool is_last);

/* records.c: false for a variable that is not kept there. */
bool tp_spv_place_in_records(struct tp_spv_translator *t, uint32_t id,
                             struct tp_spv_value *pointer);

/* strips.c */
void tp_spv_begin_strips(struct tp_spv_translator *t);

/* modes.c */
void tp_spv_execution_mode(struct tp_spv_translator *t, const uint32_t *w);

/* control.c */
void tp_spv_call(struct tp_spv_translator *t, uint32_t function, const uint32_t *call);

/* memory.c */
void tp_spv_store(struct tp_spv_translator *t, const struct tp_spv_value *pointer,
                  const struct tp_spv_value *value);

/* These translate the instruction if it is theirs, and return whether it was. */
bool tp_spv_arithmetic(struct tp_spv_translator *t, const uint32_t *w);
bool tp_spv_composite(struct tp_spv_translator *t, const uint32_t *w);
bool tp_spv_linear_algebra(struct tp_spv_translator *t, const uint32_t *w);
bool tp_spv_memory(struct tp_spv_translator *t, const uint32_t *w);
bool tp_spv_image(struct tp_spv_translator *t, const uint32_t *w);
bool tp_spv_strip(struct tp_spv_translator *t, const uint32_t *w);
bool tp_spv_subgroup(struct tp_spv_translator *t, const uint32_t *w);

/* GLSL.std.450, whose operands start at w[5] */
bool tp_spv_glsl_componentwise(struct tp_spv_translator *t, const uint32_t *w);
bool tp_spv_glsl_geometric(struct tp_spv_translator *t, const uint32_t *w);
bool tp_spv_glsl_packing(struct tp_spv_translator *t, const uint32_t *w);
bool tp_spv_glsl_interpolation(struct tp_spv_translator *t, const uint32_t *w);

/* module.c: any instruction that is not control flow */
void tp_spv_instruction(struct tp_spv_translator *t, const uint32_t *w);
