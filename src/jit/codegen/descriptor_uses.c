/* The descriptors that a program uses, as far as that is known before it runs. */
#include "jit/codegen/program.h"

#include <string.h>

enum {
    /* Filtering is long code: with more than this, calls compile faster and run about as fast. */
    MAX_INLINE_FILTERS = 4,
};

static bool find_in_table(const struct tp_ir_node *address, enum tp_ir_system table,
                          struct tp_descriptor_address *found)
{
    uint64_t offset_B = 0;
    if (address->op == TP_IR_IADD && address->operands[1]->op == TP_IR_CONST) {
        offset_B = address->operands[1]->bits;
        address = address->operands[0];
    }
    *found = (struct tp_descriptor_address){address->system.index, (uint32_t)offset_B};
    return address->op == TP_IR_SYSTEM && address->system.kind == table;
}

static bool find_descriptor(const struct tp_ir_node *address, struct tp_descriptor_address *found)
{
    return find_in_table(address, TP_SYSTEM_SET, found);
}

static bool is_filter(const struct tp_ir_node *node)
{
    return node->op == TP_IR_IMAGE &&
           (node->image.op.kind == TP_IMAGE_SAMPLE || node->image.op.kind == TP_IMAGE_GATHER);
}

static int32_t find_site(struct tp_program *program, const struct tp_ir_node *node)
{
    const struct tp_ir_node *image = node->operands[TP_OPERAND_IMAGE];
    const struct tp_ir_node *sampler = node->operands[TP_OPERAND_SAMPLER];
    struct tp_image_site site = {.op = node->image.op};
    if (site.op.kind >= TP_IMAGE_SAMPLE_WEIGHTED || !find_descriptor(image, &site.image) ||
        !find_descriptor(sampler ? sampler : image, &site.sampler))
        return -1;

    for (uint32_t i = 0; i < program->site_count; i++) {
        if (memcmp(&program->sites[i], &site, sizeof(site)) == 0)
            return (int32_t)i;
    }
    if (program->site_count == TP_MAX_IMAGE_SITES)
        return -1;
    program->sites[program->site_count] = site;
    return (int32_t)program->site_count++;
}

void tp_find_image_sites(struct tp_program *program)
{
    uint32_t filter_count = 0;
    TP_IR_FOR_EACH (node, &program->ir)
        filter_count += is_filter(node);
    TP_IR_FOR_EACH (node, &program->ir) {
        if (node->op == TP_IR_IMAGE)
            node->image.site = is_filter(node) && filter_count > MAX_INLINE_FILTERS
                                   ? -1
                                   : find_site(program, node);
    }
}

static void add_use(struct tp_reach *reach, struct tp_descriptor_use use, bool is_known)
{
    for (uint32_t i = 0; is_known && i < reach->use_count; i++) {
        struct tp_descriptor_use *known = &reach->uses[i];
        if (known->kind == use.kind && known->address.set == use.address.set &&
            known->address.offset_B == use.address.offset_B) {
            known->writes |= use.writes;
            known->changes_texels |= use.changes_texels;
            return;
        }
    }
    if (is_known && reach->use_count < TP_MAX_DESCRIPTOR_USES) {
        reach->uses[reach->use_count++] = use;
        return;
    }
    *(use.writes ? &reach->writes_anywhere : &reach->reads_anywhere) = true;
    reach->changes_any_texels |= use.changes_texels;
}

static void add_image_uses(struct tp_reach *reach, const struct tp_ir_node *node)
{
    struct tp_image_op op = node->image.op;
    const struct tp_ir_node *images[] = {node->operands[TP_OPERAND_IMAGE],
                                         node->operands[TP_OPERAND_SECOND_IMAGE]};
    for (size_t i = 0; i < TP_ARRAY_SIZE(images) && images[i]; i++) {
        struct tp_descriptor_use use = {.kind = TP_BINDING_IMAGE,
                                        .writes = op.kind == TP_IMAGE_WRITE && !op.prefers_tile};
        use.changes_texels = op.kind == TP_IMAGE_WRITE || op.kind == TP_IMAGE_TEXEL_ADDRESS;
        bool is_known = find_descriptor(images[i], &use.address);
        add_use(reach, use, is_known);
    }
}

static void add_buffer_use(struct tp_reach *reach, const struct tp_ir_node *node)
{
    const struct tp_ir_node *base = node->operands[0];
    bool is_descriptor_field = base->op == TP_IR_LOAD && base->memory.is_constant &&
                               base->memory.space == TP_SPACE_UNCHECKED;
    /* Descriptors, push constants and inline blocks are beyond any shader's writes. */
    if (node->memory.space == TP_SPACE_SHARED || (node->memory.is_constant && !is_descriptor_field))
        return;

    struct tp_descriptor_use use = {.kind = TP_BINDING_BUFFER, .writes = node->op != TP_IR_LOAD};
    bool is_known = is_descriptor_field && find_descriptor(base->operands[0], &use.address);
    if (is_descriptor_field && !is_known) {
        use.kind = TP_BINDING_DYNAMIC_BUFFER;
        is_known = find_in_table(base->operands[0], TP_SYSTEM_DYNAMIC_BUFFERS, &use.address);
    }
    add_use(reach, use, is_known);
}

/* It is the last of its kind that starts at or before the descriptor. */
static void find_binding(struct tp_descriptor_use *use, const struct tp_set_layout *set)
{
    const struct tp_binding_layout *found = NULL;
    for (const struct tp_binding_layout *it = set->bindings;
         it < set->bindings + set->binding_count; it++) {
        if (it->kind == use->kind && it->offset_B <= use->address.offset_B &&
            (!found || it->offset_B > found->offset_B))
            found = it;
    }
    use->binding = found ? found->binding : 0;
    use->is_partially_bound = !found || found->is_partially_bound;
}

void tp_find_reach(struct tp_program *program, const struct tp_shader_source *source)
{
    TP_IR_FOR_EACH (node, &program->ir) {
        if (node->op == TP_IR_IMAGE)
            add_image_uses(&program->info.reach, node);
        else if (node->op == TP_IR_LOAD || node->op == TP_IR_STORE || node->op == TP_IR_ATOMIC)
            add_buffer_use(&program->info.reach, node);
    }
    for (uint32_t i = 0; source && i < program->info.reach.use_count; i++) {
        struct tp_descriptor_use *use = &program->info.reach.uses[i];
        find_binding(use, &source->sets[use->address.set]);
    }
}
