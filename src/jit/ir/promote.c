/* SSA construction. Control flow is structured, so one walk that knows the current value of each
 * scalar (a "cell") is enough. */
#include "jit/ir/build.h"
#include "jit/ir/passes.h"

#define NOT_PROMOTED UINT32_MAX

struct variable_use {
    struct tp_ir_variable *variable;
    bool has_dynamic_index;
    bool is_not_table;
    bool *table_has;
    uint32_t first_cell;
};

/* What the cells written in a construct held at one jump to it. */
struct arrival {
    struct arrival *next;
    tp_ir_ref jump;
    tp_ir_ref *values;
};

struct construct_state {
    uint32_t first_write, end_write; /* its part of the log */
    uint32_t *cells, cell_count;     /* the same without repeats */
    tp_ir_ref *entry_values;
    struct tp_ir_register **loop_registers;
    struct arrival *arrivals;
};

struct promotion {
    struct tp_ir_program *p;
    struct variable_use *variables;
    struct construct_state *constructs;
    uint32_t *write_log;
    tp_ir_ref *values; /* by cell; NULL while undefined */
    enum tp_ir_type *types;
    uint32_t *seen_by;       /* by cell: one more than the last construct that listed it */
    tp_ir_ref *replacements; /* by id of a load */
    uint32_t replacement_count;
};

static uint32_t constant_index(const struct tp_ir_node *access)
{
    /* NOLINTNEXTLINE(*NullDereference): an access has an index */
    return (uint32_t)TP_MIN(access->operands[0]->bits, access->variable->length - 1);
}

static uint32_t cell_of(const struct promotion *s, const struct tp_ir_node *access)
{
    uint32_t first = s->variables[access->variable->id].first_cell;
    return first == NOT_PROMOTED ? NOT_PROMOTED : first + constant_index(access);
}

static void note_table_store(struct promotion *s, const struct tp_ir_node *store)
{
    struct tp_ir_variable *variable = store->variable;
    struct variable_use *use = &s->variables[variable->id];
    const struct tp_ir_node *value = store->operands[1];
    if (store->operands[0]->op != TP_IR_CONST || value->op != TP_IR_CONST)
        use->is_not_table = true;
    if (use->is_not_table) {
        variable->table = NULL;
        return;
    }
    if (!variable->table) {
        variable->table = tp_ir_alloc(s->p, variable->length, sizeof(uint64_t));
        use->table_has = tp_ir_alloc(s->p, variable->length, sizeof(bool));
    }
    uint32_t index = constant_index(store);
    if (use->table_has[index] && variable->table[index] != value->bits) {
        use->is_not_table = true;
        variable->table = NULL;
        return;
    }
    use->table_has[index] = true;
    variable->table[index] = value->bits;
}

static void assign_cells(struct promotion *s)
{
    uint32_t store_count = 0;
    TP_IR_FOR_EACH (node, s->p) {
        if (!tp_ir_is_local_access(node))
            continue;
        struct variable_use *use = &s->variables[node->variable->id];
        use->variable = node->variable;
        use->has_dynamic_index |= node->operands[0]->op != TP_IR_CONST;
        store_count += node->op == TP_IR_LOCAL_STORE;
    }

    uint64_t cell_count = 0;
    for (uint32_t i = 0; i < s->p->variable_count; i++) {
        struct variable_use *use = &s->variables[i];
        bool promoted = use->variable && !use->has_dynamic_index;
        use->first_cell = promoted ? (uint32_t)cell_count : NOT_PROMOTED;
        cell_count += promoted ? use->variable->length : 0;
    }
    if (cell_count > 1u << 24)
        tp_ir_fail(s->p, "the shader's variables hold over 2^24 scalars");

    s->values = (tp_ir_ref *)tp_ir_alloc(s->p, cell_count, sizeof(tp_ir_ref));
    s->types = tp_ir_alloc(s->p, cell_count, sizeof(*s->types));
    s->seen_by = tp_ir_alloc(s->p, cell_count, sizeof(*s->seen_by));
    s->write_log = tp_ir_alloc(s->p, store_count, sizeof(*s->write_log));
}

static void log_writes(struct promotion *s)
{
    uint32_t count = 0;
    TP_IR_FOR_EACH (node, s->p) {
        if (tp_ir_opens_construct(node)) {
            s->constructs[node->construct->id].first_write = count;
        } else if (node->op == TP_IR_END) {
            s->constructs[node->construct->id].end_write = count;
        } else if (node->op == TP_IR_LOCAL_STORE) {
            uint32_t cell = cell_of(s, node);
            if (cell == NOT_PROMOTED) {
                note_table_store(s, node);
                continue;
            }
            s->write_log[count++] = cell;
            s->types[cell] = node->operands[1]->type;
        }
    }
}

static tp_ir_ref *snapshot(struct promotion *s, const struct construct_state *state)
{
    tp_ir_ref *values = (tp_ir_ref *)tp_ir_alloc(s->p, state->cell_count, sizeof(tp_ir_ref));
    for (uint32_t i = 0; i < state->cell_count; i++)
        values[i] = s->values[state->cells[i]];
    return values;
}

static void set_loop_registers(struct promotion *s, const struct construct_state *state,
                               tp_ir_ref at)
{
    for (uint32_t i = 0; i < state->cell_count; i++) {
        struct tp_ir_register *reg = state->loop_registers[i];
        tp_ir_ref value = s->values[state->cells[i]];
        if (!value)
            value = tp_ir_const(s->p, reg->type, 0);
        tp_ir_insert_before(s->p, at, tp_ir_new_set(s->p, reg, value));
    }
}

static void enter_loop(struct promotion *s, struct construct_state *state, tp_ir_ref loop)
{
    state->loop_registers = (struct tp_ir_register **)tp_ir_alloc(s->p, state->cell_count,
                                                                  sizeof(struct tp_ir_register *));
    for (uint32_t i = 0; i < state->cell_count; i++)
        state->loop_registers[i] = tp_ir_new_register(s->p, s->types[state->cells[i]]);
    set_loop_registers(s, state, loop);

    for (uint32_t i = 0; i < state->cell_count; i++) {
        tp_ir_ref get = tp_ir_new_get(s->p, state->loop_registers[i]);
        tp_ir_insert_after(s->p, loop, get);
        s->values[state->cells[i]] = get;
    }
}

static void enter(struct promotion *s, tp_ir_ref begin)
{
    const struct tp_ir_construct *construct = begin->construct;
    struct construct_state *state = &s->constructs[construct->id];
    state->cells = tp_ir_alloc(s->p, state->end_write - state->first_write, sizeof(uint32_t));
    for (uint32_t i = state->first_write; i < state->end_write; i++) {
        uint32_t cell = s->write_log[i];
        if (s->seen_by[cell] != construct->id + 1)
            state->cells[state->cell_count++] = cell;
        s->seen_by[cell] = construct->id + 1;
    }

    if (begin->op == TP_IR_IF)
        state->entry_values = snapshot(s, state);
    else if (begin->op == TP_IR_LOOP)
        enter_loop(s, state, begin);
}

static void arrive(struct promotion *s, tp_ir_ref jump)
{
    struct construct_state *state = &s->constructs[jump->construct->id];
    if (jump->construct->begin->op == TP_IR_LOOP) {
        set_loop_registers(s, state, jump);
        return;
    }
    struct arrival *arrival = tp_ir_alloc(s->p, 1, sizeof(*arrival));
    *arrival = (struct arrival){state->arrivals, jump, snapshot(s, state)};
    state->arrivals = arrival;
}

/* The value after a block of its `index`th cell. An undefined value may be any of the others. */
static tp_ir_ref merge(struct promotion *s, tp_ir_ref end, uint32_t index)
{
    const struct construct_state *state = &s->constructs[end->construct->id];
    tp_ir_ref common = NULL;
    bool differ = false;
    for (const struct arrival *arrival = state->arrivals; arrival; arrival = arrival->next) {
        tp_ir_ref value = arrival->values[index];
        differ |= value && common && value != common;
        common = value ? value : common;
    }
    if (!differ)
        return common;

    struct tp_ir_register *reg = tp_ir_new_register(s->p, common->type);
    reg->gathers_at = end->construct;
    for (const struct arrival *arrival = state->arrivals; arrival; arrival = arrival->next) {
        if (arrival->values[index])
            tp_ir_insert_before(s->p, arrival->jump,
                                tp_ir_new_set(s->p, reg, arrival->values[index]));
    }
    tp_ir_ref get = tp_ir_new_get(s->p, reg);
    tp_ir_insert_after(s->p, end, get);
    return get;
}

static void leave(struct promotion *s, tp_ir_ref end)
{
    const struct construct_state *state = &s->constructs[end->construct->id];
    enum tp_ir_op kind = end->construct->begin->op;
    for (uint32_t i = 0; i < state->cell_count && kind != TP_IR_LOOP; i++)
        s->values[state->cells[i]] = kind == TP_IR_IF ? state->entry_values[i] : merge(s, end, i);
}

static void rewrite_access(struct promotion *s, tp_ir_ref access)
{
    uint32_t cell = cell_of(s, access);
    if (cell == NOT_PROMOTED) {
        if (access->op == TP_IR_LOCAL_STORE && access->variable->table)
            tp_ir_remove(s->p, access);
        return;
    }
    /* An index beyond an array may reach a member of another type. */
    if (access->op == TP_IR_LOCAL_STORE) {
        tp_ir_ref value = access->operands[1];
        s->values[cell] = value->op == TP_IR_UNDEF || value->type != s->types[cell] ? NULL : value;
    } else {
        s->replacements[access->id] = s->values[cell] && access->type == s->types[cell]
                                          ? s->values[cell]
                                          : tp_ir_new(s->p, TP_IR_UNDEF, access->type, 0, NULL);
    }
    tp_ir_remove(s->p, access);
}

void tp_ir_promote_variables(struct tp_ir_program *p)
{
    struct promotion s = {
        .p = p,
        .variables = tp_ir_alloc(p, p->variable_count, sizeof(struct variable_use)),
        .constructs = tp_ir_alloc(p, p->construct_count, sizeof(struct construct_state)),
        .replacements = (tp_ir_ref *)tp_ir_alloc(p, p->node_count, sizeof(tp_ir_ref)),
        .replacement_count = p->node_count,
    };
    assign_cells(&s);
    log_writes(&s);

    TP_IR_FOR_EACH (node, p) {
        for (uint32_t i = 0; i < node->operand_count; i++) {
            tp_ir_ref operand = node->operands[i];
            if (operand && operand->id < s.replacement_count && s.replacements[operand->id])
                node->operands[i] = s.replacements[operand->id];
        }
        if (tp_ir_opens_construct(node))
            enter(&s, node);
        else if (node->op == TP_IR_JUMP)
            arrive(&s, node);
        else if (node->op == TP_IR_END)
            leave(&s, node);
        else if (tp_ir_is_local_access(node))
            rewrite_access(&s, node);
    }
}
