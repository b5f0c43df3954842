/* What is done to a program between the front end and code generation, in this order. */
#pragma once

#include "jit/ir/ir.h"

/* Turns variables that are only indexed by constants into SSA values, with registers for phis, and
 * variables that only hold constants into tables. */
void tp_ir_promote_variables(struct tp_ir_program *p);

/* Fuses multiplications with additions, and rewrites a few idioms. Doing it here, not in LLVM,
 * makes an expression round the same way in every shader and variant. */
void tp_ir_simplify(struct tp_ir_program *p);

void tp_ir_remove_dead_code(struct tp_ir_program *p);

/* Routes through a register each value that is used outside its construct or across a barrier. */
void tp_ir_route_escapes(struct tp_ir_program *p);
