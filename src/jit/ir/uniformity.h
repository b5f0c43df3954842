/* Which values differ between lanes, and where lanes part ways. */
#pragma once

#include "jit/ir/ir.h"

/* Lanes form rows, as a workgroup's invocations do. Unless a value is `varying`, the lane in column
 * x of row y holds the first lane's value plus x * step_x + y * step_y, and only the first lane's
 * is computed. Steps other than zero occur only in 32-bit integers. */
struct tp_ir_shape {
    bool varying;
    int32_t step_x, step_y;
};

static inline bool tp_ir_is_uniform(struct tp_ir_shape shape)
{
    return !shape.varying && !shape.step_x && !shape.step_y;
}

struct tp_ir_uniformity {
    /* Given */
    uint32_t lanes, row_width;
    struct tp_ir_shape local_id[3];
    /* The first lane's local id is a multiple of the first. All zeros without workgroups. */
    uint32_t local_id_factors[3], workgroup_size[3];
    bool all_branches_diverge;

    /* Found, by id */
    struct tp_ir_shape *nodes, *registers;
    /* An IF that lanes may disagree on, or a BLOCK whose end they may reach at different times. */
    bool *divergent;
};

/* False when `arena`, which holds the results, is out of memory. */
bool tp_ir_analyse_uniformity(const struct tp_ir_program *p, struct tp_ir_uniformity *u,
                              struct tp_arena *arena);

struct tp_ir_shape tp_ir_shape_of(const struct tp_ir_uniformity *u, const struct tp_ir_node *node);

/* Whether a SET must leave the lanes that are not running as they are. */
bool tp_ir_is_masked(const struct tp_ir_uniformity *u, const struct tp_ir_register *reg);
