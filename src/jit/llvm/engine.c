#include "jit/llvm/engine.h"

#include "util/bits.h"

#include <math.h>
#include <string.h>

#if defined(__x86_64__)
/* The compiler's run-time library. Only their addresses are taken. */
extern void runtime_half_to_float(void) __asm__("__extendhfsf2");
extern void runtime_float_to_half(void) __asm__("__truncsfhf2");
extern void runtime_double_to_half(void) __asm__("__truncdfhf2");
#endif

/* What LLVM calls where the processor lacks an instruction. The driver's own libraries are not in
 * the process's global scope, so a search there might not find them. */
#define LIBRARY_CALL(function) {#function, (void (*)(void))(function)}
#define MATH_CALLS(function) LIBRARY_CALL(function), LIBRARY_CALL(function##f)
static const struct {
    const char *name;
    void (*function)(void);
} library_calls[] = {
    {TP_ANCHOR_NAME, (void (*)(void))TP_ANCHOR},
    LIBRARY_CALL(memcpy),
    LIBRARY_CALL(memmove),
    LIBRARY_CALL(memset),
    MATH_CALLS(ceil),
    MATH_CALLS(floor),
    MATH_CALLS(fma),
    MATH_CALLS(fmax),
    MATH_CALLS(fmin),
    MATH_CALLS(fmod),
    MATH_CALLS(frexp),
    MATH_CALLS(ldexp),
    MATH_CALLS(nearbyint),
    MATH_CALLS(rint),
    MATH_CALLS(round),
    MATH_CALLS(trunc),
    /* Equal in the default rounding mode, which is the only one that shaders run in. */
    {"roundeven", (void (*)(void))nearbyint},
    {"roundevenf", (void (*)(void))nearbyintf},
#if defined(__x86_64__)
    {"__extendhfsf2", runtime_half_to_float},
    {"__truncsfhf2", runtime_float_to_half},
    {"__truncdfhf2", runtime_double_to_half},
#endif
};

static uint32_t host_x86_vector_bits(void)
{
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl"))
        return 512;
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") ? 256 : 128;
#else
    return 0;
#endif
}

void tp_engine_init(struct tp_engine *engine, uint32_t debug)
{
    uint32_t limit = debug & TP_DEBUG_SSE4 ? 128 : debug & TP_DEBUG_AVX2 ? 256 : 512;
    engine->debug = debug;
    engine->x86_vector_bits = TP_MIN(host_x86_vector_bits(), limit);
    engine->has_fma = engine->x86_vector_bits != 128;
#if defined(__x86_64__)
    engine->has_byte_permutes =
        engine->x86_vector_bits == 512 && __builtin_cpu_supports("avx512vbmi");
#endif
    pthread_mutex_init(&engine->mutex, NULL);
}

static bool use_linker(struct tp_engine *engine, void (*work)(void *data), void *data)
{
    pthread_mutex_lock(&engine->mutex);
    bool survived = !engine->is_linker_lost && tp_llvm_survives(work, data);
    engine->is_linker_lost = !survived;
    pthread_mutex_unlock(&engine->mutex);
    return survived;
}

static void dispose(void *data)
{
    struct tp_engine *engine = data;
    for (uint32_t i = 0; i < engine->idle_count; i++)
        LLVMDisposeTargetMachine(engine->idle_machines[i]);
    tp_llvm_succeeded(LLVMOrcDisposeLLJIT(engine->linker));
}

void tp_engine_finish(struct tp_engine *engine)
{
    if (engine->linker)
        use_linker(engine, dispose, engine);
    pthread_mutex_destroy(&engine->mutex);
}

static void register_target(void)
{
    LLVMInitializeNativeTarget();
    LLVMInitializeNativeAsmPrinter();
}

static void report_link_error(void *data, LLVMErrorRef error)
{
    (void)data;
    tp_llvm_succeeded(error);
}

static bool define_library_calls(LLVMOrcLLJITRef linker)
{
    LLVMOrcCSymbolMapPair symbols[TP_ARRAY_SIZE(library_calls)];
    for (size_t i = 0; i < TP_ARRAY_SIZE(library_calls); i++) {
        symbols[i] = (LLVMOrcCSymbolMapPair){
            .Name = LLVMOrcLLJITMangleAndIntern(linker, library_calls[i].name),
            .Sym.Address = (uintptr_t)library_calls[i].function,
            .Sym.Flags.GenericFlags =
                LLVMJITSymbolGenericFlagsExported | LLVMJITSymbolGenericFlagsCallable,
        };
    }
    LLVMOrcMaterializationUnitRef unit = LLVMOrcAbsoluteSymbols(symbols, TP_ARRAY_SIZE(symbols));
    if (tp_llvm_succeeded(LLVMOrcJITDylibDefine(LLVMOrcLLJITGetMainJITDylib(linker), unit)))
        return true;
    LLVMOrcDisposeMaterializationUnit(unit);
    return false;
}

static LLVMOrcLLJITRef create_linker(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, register_target);

    LLVMOrcLLJITRef linker;
    if (!tp_llvm_succeeded(LLVMOrcCreateLLJIT(&linker, NULL)))
        return NULL;
    LLVMOrcExecutionSessionSetErrorReporter(LLVMOrcLLJITGetExecutionSession(linker),
                                            report_link_error, NULL);
    if (define_library_calls(linker))
        return linker;
    tp_llvm_succeeded(LLVMOrcDisposeLLJIT(linker));
    return NULL;
}

static struct tp_hash hash_of_host(void)
{
    struct tp_hash hash = {0};
    unsigned version[3];
    LLVMGetVersion(&version[0], &version[1], &version[2]);
    TP_HASH_ADD(&hash, version);
    char *descriptions[] = {LLVMGetHostCPUName(), LLVMGetHostCPUFeatures()};
    for (size_t i = 0; i < TP_ARRAY_SIZE(descriptions); i++) {
        tp_hash_add_text(&hash, descriptions[i]);
        LLVMDisposeMessage(descriptions[i]);
    }
    return hash;
}

static void start(void *data)
{
    struct tp_engine *engine = data;
    if (engine->linker)
        return;
    engine->host = hash_of_host();
    engine->linker = create_linker();
}

bool tp_engine_start(struct tp_engine *engine)
{
    /* Every variant comes this way, and each use of the linker costs a thread. */
    pthread_mutex_lock(&engine->mutex);
    bool is_running = engine->linker && !engine->is_linker_lost;
    pthread_mutex_unlock(&engine->mutex);
    return is_running || (use_linker(engine, start, engine) && engine->linker);
}

static LLVMTargetMachineRef create_machine(const struct tp_engine *engine)
{
    const char *triple = LLVMOrcLLJITGetTripleString(engine->linker);
    LLVMTargetRef target;
    char *message;
    if (LLVMGetTargetFromTriple(triple, &target, &message)) {
        tp_log("LLVM: %s", message);
        LLVMDisposeMessage(message);
        return NULL;
    }

    char *host_cpu = LLVMGetHostCPUName();
    char *host_features = LLVMGetHostCPUFeatures();
    const char *cpu = host_cpu, *features = host_features;
    if (engine->x86_vector_bits < host_x86_vector_bits()) {
        cpu = engine->x86_vector_bits == 256 ? "x86-64-v3" : "x86-64-v2";
        features = "";
    }
    /* The small code model reaches constants without loading their addresses first. */
    LLVMTargetMachineRef machine = LLVMCreateTargetMachine(
        target, triple, cpu, features, LLVMCodeGenLevelLess, LLVMRelocPIC, LLVMCodeModelSmall);
    LLVMDisposeMessage(host_cpu);
    LLVMDisposeMessage(host_features);
    if (!machine)
        tp_log("LLVM cannot generate code for %s", triple);
    return machine;
}

LLVMTargetMachineRef tp_engine_borrow_machine(struct tp_engine *engine)
{
    pthread_mutex_lock(&engine->mutex);
    LLVMTargetMachineRef machine =
        engine->idle_count ? engine->idle_machines[--engine->idle_count] : NULL;
    pthread_mutex_unlock(&engine->mutex);
    return machine ? machine : create_machine(engine);
}

void tp_engine_return_machine(struct tp_engine *engine, LLVMTargetMachineRef machine)
{
    pthread_mutex_lock(&engine->mutex);
    bool kept = engine->idle_count < TP_MAX_IDLE_MACHINES;
    if (kept)
        engine->idle_machines[engine->idle_count++] = machine;
    pthread_mutex_unlock(&engine->mutex);
    if (!kept)
        LLVMDisposeTargetMachine(machine);
}

struct linking {
    const char *object;
    size_t object_B;
    const char *symbol;
    struct tp_code *code;
};

/* Linking is brief. One at a time, no object waits for a library call that another thread is still
 * resolving. */
static void link_object(void *data)
{
    const struct linking *it = data;
    struct tp_code *code = it->code;
    LLVMOrcLLJITRef linker = code->engine->linker;
    LLVMOrcSymbolStringPoolClearDeadEntries(
        LLVMOrcExecutionSessionGetSymbolStringPool(LLVMOrcLLJITGetExecutionSession(linker)));
    code->tracker = LLVMOrcJITDylibCreateResourceTracker(LLVMOrcLLJITGetMainJITDylib(linker));
    LLVMMemoryBufferRef object =
        LLVMCreateMemoryBufferWithMemoryRangeCopy(it->object, it->object_B, it->symbol);
    LLVMOrcExecutorAddress address;
    if (tp_llvm_succeeded(LLVMOrcLLJITAddObjectFileWithRT(linker, code->tracker, object)) &&
        tp_llvm_succeeded(LLVMOrcLLJITLookup(linker, &address, it->symbol)))
        memcpy((void *)&code->entry, &address, sizeof(code->entry));
}

bool tp_engine_load(struct tp_engine *engine, const char *object, size_t object_B,
                    const char *symbol, struct tp_code *code)
{
    *code = (struct tp_code){.engine = engine};
    bool loaded =
        use_linker(engine, link_object, &(struct linking){object, object_B, symbol, code}) &&
        code->entry;
    if (!loaded)
        tp_code_release(code);
    return loaded;
}

static void unlink_object(void *tracker)
{
    tp_llvm_succeeded(LLVMOrcResourceTrackerRemove(tracker));
    LLVMOrcReleaseResourceTracker(tracker);
}

void tp_code_release(struct tp_code *code)
{
    if (code->tracker)
        use_linker(code->engine, unlink_object, code->tracker);
    *code = (struct tp_code){0};
}
