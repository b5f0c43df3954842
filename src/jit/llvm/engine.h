/* LLVM's code generators and linker, started on first use. Thread-safe. */
#pragma once

#include "jit/llvm/errors.h"
#include "jit/llvm/module.h"

#include <llvm-c/LLJIT.h>
#include <pthread.h>
#include <stdatomic.h>

enum {
    TP_MAX_IDLE_MACHINES = 16
};

struct tp_engine {
    uint32_t debug;           /* enum tp_debug_flag */
    uint32_t x86_vector_bits; /* as in struct tp_builder */
    bool has_fma, has_byte_permutes;
    atomic_uint module_count;

    pthread_mutex_t mutex; /* guards the rest */
    LLVMOrcLLJITRef linker;
    struct tp_hash host; /* of LLVM's version, and of the processor as LLVM sees it */
    bool is_linker_lost; /* LLVM gave up inside it, and may still hold its lock */
    /* A target machine serves one thread at a time, and is costly to make. */
    LLVMTargetMachineRef idle_machines[TP_MAX_IDLE_MACHINES];
    uint32_t idle_count;
};

/* On zeroed memory. Looks at the processor, and leaves LLVM alone. */
void tp_engine_init(struct tp_engine *engine, uint32_t debug);
void tp_engine_finish(struct tp_engine *engine);

/* Sets `linker` and `host`. False after a log line. */
bool tp_engine_start(struct tp_engine *engine);

/* For a started engine. NULL after a log line. */
LLVMTargetMachineRef tp_engine_borrow_machine(struct tp_engine *engine);
void tp_engine_return_machine(struct tp_engine *engine, LLVMTargetMachineRef machine);

/* Links a copy of an object file, and finds `symbol` in it. */
bool tp_engine_load(struct tp_engine *engine, const char *object, size_t object_B,
                    const char *symbol, struct tp_code *code);
