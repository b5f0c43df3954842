/* An invocation's arrays that are indexed dynamically. Each scalar is a whole vector of lanes, so
 * that a uniform index makes a plain load. Indices are clamped. */
#include "jit/codegen/emitter.h"

static LLVMTypeRef cell_type(struct tp_emitter *e, const struct tp_ir_variable *variable)
{
    return variable->is_wide ? e->b.i64 : e->b.i32;
}

static LLVMValueRef table_of(struct tp_emitter *e, const struct tp_ir_variable *variable)
{
    struct tp_storage *storage = &e->variables[variable->id];
    if (storage->address)
        return storage->address;

    /* The processor is little-endian, so narrow cells are every other half of the table. */
    LLVMValueRef contents = LLVMConstStringInContext(e->b.context, (const char *)variable->table,
                                                     variable->length * sizeof(uint64_t), true);
    LLVMValueRef table = LLVMAddGlobal(e->b.module, LLVMTypeOf(contents), "table");
    LLVMSetInitializer(table, contents);
    LLVMSetGlobalConstant(table, true);
    LLVMSetLinkage(table, LLVMPrivateLinkage);
    LLVMSetAlignment(table, sizeof(uint64_t));
    return storage->address = table;
}

/* A scalar pointer for a uniform index, otherwise one for each lane. */
static LLVMValueRef address_of(struct tp_emitter *e, const struct tp_ir_node *node)
{
    struct tp_builder *b = &e->b;
    const struct tp_ir_variable *variable = node->variable;
    LLVMValueRef index = tp_intrinsic2(b, "llvm.umin", tp_emit_value(e, node->operands[0]),
                                       tp_i32(b, variable->length - 1));
    if (variable->table)
        return tp_offset(b, table_of(e, variable), tp_mul(b, index, tp_i32(b, sizeof(uint64_t))));

    LLVMValueRef cell = tp_mul(b, index, tp_i32(b, b->lanes));
    if (tp_is_vector(cell))
        cell = tp_add(b, cell, tp_lane_ids(b));
    return tp_offset(b, tp_storage_address(e, &e->variables[variable->id]),
                     tp_mul(b, cell, tp_i32(b, variable->is_wide ? 8 : 4)));
}

static LLVMTypeRef integer_like(struct tp_emitter *e, enum tp_ir_type type)
{
    return tp_emit_type(e, tp_ir_integer_type(tp_ir_bit_size(type)));
}

LLVMValueRef tp_emit_local_load(struct tp_emitter *e, const struct tp_ir_node *node)
{
    struct tp_builder *b = &e->b;
    LLVMTypeRef cell = cell_type(e, node->variable);
    LLVMValueRef address = address_of(e, node);
    LLVMValueRef bits =
        tp_is_vector(address)
            ? tp_gather(b, cell, address, e->exec)
            : tp_load(b, node->variable->table ? cell : tp_vector_type(b, cell), address);
    /* The shader may never have written it. */
    bits = LLVMBuildFreeze(b->ir, bits, "");
    return tp_bitcast(b, tp_resize(b, bits, integer_like(e, node->type)),
                      tp_emit_type(e, node->type));
}

void tp_emit_local_store(struct tp_emitter *e, const struct tp_ir_node *node)
{
    struct tp_builder *b = &e->b;
    const struct tp_ir_node *value = node->operands[1];
    LLVMValueRef address = address_of(e, node);
    LLVMValueRef bits = tp_bitcast(b, tp_emit_value(e, value), integer_like(e, value->type));
    bits = tp_splat(b, tp_resize(b, bits, cell_type(e, node->variable)));
    if (tp_is_vector(address))
        tp_scatter(b, bits, address, e->exec);
    else
        tp_store(b, tp_select(b, e->exec, bits, tp_load(b, LLVMTypeOf(bits), address)), address);
}
