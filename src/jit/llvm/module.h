/* From LLVM IR to machine code. Modules may be built and compiled on many threads at once, each
 * inside tp_llvm_survives(). */
#pragma once

#include "jit/jit.h"
#include "jit/llvm/builder.h"
#include "util/bytes.h"
#include "util/hash.h"

struct tp_engine;

/* Machine code that its owner releases. */
struct tp_code {
    void (*entry)(void);
    struct tp_engine *engine;
    void *tracker;
};

/* Starts a module that holds one function, `void name(ptr, ...)` with `parameter_count` pointers,
 * and leaves the builder in it. False, after a log line, when LLVM cannot be started. */
bool tp_module_begin(struct tp_builder *b, struct tp_jit *jit, const char *name, uint32_t lanes,
                     uint32_t parameter_count);

/* Adds the return, optimises and compiles. The builder is gone afterwards, whatever the result. */
bool tp_module_finish(struct tp_builder *b, struct tp_code *code);

void tp_module_abandon(struct tp_builder *b);

/* Loads a builder's `saved_module`. It must come from a compiler with the same hash. This and what
 * follows guard their own use of LLVM. */
bool tp_module_load(struct tp_jit *jit, const char *saved, size_t size_B, struct tp_code *code);

/* Hashes the build, LLVM, the processor and the settings that change code. False, after a log line,
 * when LLVM cannot be started. */
bool tp_hash_compiler(struct tp_jit *jit, struct tp_hash *hash);

void tp_code_release(struct tp_code *code);
