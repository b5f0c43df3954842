/* From LLVM IR to machine code. Modules may be built and compiled on many threads at once. */
#pragma once

#include "jit/jit.h"
#include "jit/llvm/builder.h"

/* Machine code that its owner releases. */
struct tp_code {
    void (*entry)(void);
    void *tracker;
};

/* Starts a module that holds one function, `void name(ptr, ...)` with `parameter_count` pointers,
 * and leaves the builder in it. False, after a log line, when LLVM cannot be started. */
bool tp_module_begin(struct tp_builder *b, struct tp_jit *jit, const char *name, uint32_t lanes,
                     uint32_t parameter_count);

/* Adds the return, optimises and compiles. The builder is gone afterwards, whatever the result. */
bool tp_module_finish(struct tp_builder *b, struct tp_code *code);

void tp_module_abandon(struct tp_builder *b);

void tp_code_release(struct tp_code *code);
