#include "jit/llvm/module.h"

#include "jit/jit_state.h"

#include <inttypes.h>
#include <llvm-c/Analysis.h>
#include <llvm-c/Object.h>
#include <llvm-c/Transforms/PassBuilder.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MAX_PARAMETERS = 16,
    MAX_SYMBOL_B = 96
};

/* The code is vectorised and inlined already, so this only tidies. Checking for a fixpoint would
 * end the process when one round of instcombine does not reach it. */
static const char passes[] =
    "always-inline,function(sroa,early-cse,simplifycfg,instcombine<no-verify-fixpoint>,"
    "loop-mssa(licm),early-cse,adce,simplifycfg)";

static void add_attribute(struct tp_builder *b, const char *name, const char *value)
{
    LLVMAttributeRef attribute =
        value ? LLVMCreateStringAttribute(b->context, name, (unsigned)strlen(name), value,
                                          (unsigned)strlen(value))
              : LLVMCreateEnumAttribute(b->context,
                                        LLVMGetEnumAttributeKindForName(name, strlen(name)), 0);
    LLVMAddAttributeAtIndex(b->function, (LLVMAttributeIndex)LLVMAttributeFunctionIndex, attribute);
}

/* All modules are linked into one library, where names must differ. The number has a fixed width,
 * so that it can be replaced in an object file. */
static void name_uniquely(struct tp_engine *engine, const char *name, char symbol[MAX_SYMBOL_B])
{
    (void)snprintf(symbol, MAX_SYMBOL_B, "%.64s.%08x", name,
                   atomic_fetch_add(&engine->module_count, 1));
}

static void add_function(struct tp_builder *b, const char *name, uint32_t parameter_count)
{
    char symbol[MAX_SYMBOL_B];
    name_uniquely(&b->jit->engine, name, symbol);

    LLVMTypeRef parameters[MAX_PARAMETERS];
    for (uint32_t i = 0; i < parameter_count; i++)
        parameters[i] = b->ptr;
    b->function = LLVMAddFunction(
        b->module, symbol,
        LLVMFunctionType(LLVMVoidTypeInContext(b->context), parameters, parameter_count, false));

    add_attribute(b, "nounwind", NULL);
    add_attribute(b, "probe-stack", "inline-asm");
    /* Without it LLVM cannot align the stack once it finds that it must spill vectors. */
    add_attribute(b, "frame-pointer", "all");
    if (b->x86_vector_bits == 512) {
        add_attribute(b, "prefer-vector-width", "512");
        add_attribute(b, "min-legal-vector-width", "512");
    }
}

bool tp_module_begin(struct tp_builder *b, struct tp_jit *jit, const char *name, uint32_t lanes,
                     uint32_t parameter_count)
{
    struct tp_engine *engine = &jit->engine;
    if (parameter_count > MAX_PARAMETERS || !tp_engine_start(engine))
        return false;

    LLVMContextRef context = LLVMContextCreate();
    *b = (struct tp_builder){
        .jit = jit,
        .context = context,
        .module = LLVMModuleCreateWithNameInContext(name, context),
        .ir = LLVMCreateBuilderInContext(context),
        .lanes = lanes,
        .i1 = LLVMInt1TypeInContext(context),
        .i8 = LLVMInt8TypeInContext(context),
        .i16 = LLVMInt16TypeInContext(context),
        .i32 = LLVMInt32TypeInContext(context),
        .i64 = LLVMInt64TypeInContext(context),
        .f16 = LLVMHalfTypeInContext(context),
        .f32 = LLVMFloatTypeInContext(context),
        .f64 = LLVMDoubleTypeInContext(context),
        .ptr = LLVMPointerTypeInContext(context, 0),
        .has_fma = engine->has_fma,
        .has_byte_permutes = engine->has_byte_permutes,
        .x86_vector_bits = engine->x86_vector_bits,
    };
    LLVMContextSetDiscardValueNames(context, !(engine->debug & TP_DEBUG_LLVM));
    LLVMSetTarget(b->module, LLVMOrcLLJITGetTripleString(engine->linker));
    LLVMSetDataLayout(b->module, LLVMOrcLLJITGetDataLayoutStr(engine->linker));
    add_function(b, name, parameter_count);
    tp_position(b, tp_new_block(b));
    return true;
}

void tp_module_abandon(struct tp_builder *b)
{
    LLVMDisposeBuilder(b->ir);
    LLVMDisposeModule(b->module);
    LLVMContextDispose(b->context);
    *b = (struct tp_builder){0};
}

static bool verify(struct tp_builder *b)
{
    char *message;
    bool is_broken = LLVMVerifyModule(b->module, LLVMReturnStatusAction, &message);
    if (is_broken)
        tp_log("LLVM: invalid module: %s", message);
    LLVMDisposeMessage(message);
    return !is_broken;
}

/* Without a handler, LLVM exits on an error. */
static void note_diagnostic(LLVMDiagnosticInfoRef info, void *failed)
{
    if (LLVMGetDiagInfoSeverity(info) != LLVMDSError)
        return;
    char *message = LLVMGetDiagInfoDescription(info);
    tp_log("LLVM: %s", message);
    LLVMDisposeMessage(message);
    *(bool *)failed = true;
}

static bool optimise(struct tp_builder *b, LLVMTargetMachineRef machine)
{
    LLVMPassBuilderOptionsRef options = LLVMCreatePassBuilderOptions();
    bool succeeded = tp_llvm_succeeded(LLVMRunPasses(b->module, passes, machine, options));
    LLVMDisposePassBuilderOptions(options);
    if (b->jit->engine.debug & TP_DEBUG_LLVM)
        LLVMDumpModule(b->module);
    return succeeded;
}

static LLVMMemoryBufferRef emit_object(struct tp_builder *b, LLVMTargetMachineRef machine)
{
    bool failed = false;
    LLVMContextSetDiagnosticHandler(b->context, note_diagnostic, &failed);
    LLVMMemoryBufferRef object = NULL;
    char *message;
    if (optimise(b, machine) && LLVMTargetMachineEmitToMemoryBuffer(
                                    machine, b->module, LLVMObjectFile, &message, &object)) {
        tp_log("LLVM: %s", message);
        LLVMDisposeMessage(message);
        failed = true;
    }
    LLVMContextSetDiagnosticHandler(b->context, NULL, NULL);
    if (failed && object)
        LLVMDisposeMemoryBuffer(object);
    return failed ? NULL : object;
}

static uint64_t symbol_size_B(LLVMMemoryBufferRef object, const char *symbol)
{
    char *message;
    LLVMBinaryRef binary = LLVMCreateBinary(object, NULL, &message);
    if (!binary) {
        LLVMDisposeMessage(message);
        return 0;
    }
    uint64_t size_B = 0;
    LLVMSymbolIteratorRef each = LLVMObjectFileCopySymbolIterator(binary);
    for (; !LLVMObjectFileIsSymbolIteratorAtEnd(binary, each); LLVMMoveToNextSymbol(each)) {
        if (strcmp(LLVMGetSymbolName(each), symbol) == 0)
            size_B = LLVMGetSymbolSize(each);
    }
    LLVMDisposeSymbolIterator(each);
    LLVMDisposeBinary(binary);
    return size_B;
}

/* The path and the format are those that perf looks for. */
static void name_for_perf(const struct tp_code *code, uint64_t size_B, const char *symbol)
{
    char path[64];
    (void)snprintf(path, sizeof(path), "/tmp/perf-%ld.map", (long)getpid());
    FILE *map = fopen(path, "ae");
    if (!map)
        return;
    (void)fprintf(map, "%" PRIxPTR " %" PRIx64 " %s\n", (uintptr_t)code->entry, size_B, symbol);
    (void)fclose(map);
}

static bool compile(struct tp_builder *b, struct tp_code *code)
{
    struct tp_engine *engine = &b->jit->engine;
    if ((engine->debug & TP_DEBUG_VERIFY) && !verify(b))
        return false;

    LLVMTargetMachineRef machine = tp_engine_borrow_machine(engine);
    if (!machine)
        return false;
    LLVMMemoryBufferRef object = emit_object(b, machine);
    tp_engine_return_machine(engine, machine);
    if (!object)
        return false;

    size_t length, object_B = LLVMGetBufferSize(object);
    const char *symbol = LLVMGetValueName2(b->function, &length);
    const char *bytes = LLVMGetBufferStart(object);
    if (b->saved_module) {
        tp_bytes_add(b->saved_module, symbol, length + 1);
        tp_bytes_add(b->saved_module, bytes, object_B);
    }
    bool loaded = tp_engine_load(engine, bytes, object_B, symbol, code);
    if (loaded && engine->debug & TP_DEBUG_PERF)
        name_for_perf(code, symbol_size_B(object, symbol), symbol);
    LLVMDisposeMemoryBuffer(object);
    return loaded;
}

bool tp_module_finish(struct tp_builder *b, struct tp_code *code)
{
    *code = (struct tp_code){0};
    if (!LLVMGetBasicBlockTerminator(LLVMGetInsertBlock(b->ir)))
        LLVMBuildRetVoid(b->ir);
    bool compiled = compile(b, code);
    tp_module_abandon(b);
    return compiled;
}

bool tp_module_load(struct tp_jit *jit, const char *saved, size_t size_B, struct tp_code *code)
{
    size_t symbol_B = strnlen(saved, size_B) + 1;
    const char *number = memrchr(saved, '.', symbol_B - 1);
    if (!number || symbol_B >= size_B || !tp_engine_start(&jit->engine))
        return false;
    char name[MAX_SYMBOL_B], symbol[MAX_SYMBOL_B];
    (void)snprintf(name, sizeof(name), "%.*s", (int)(number - saved), saved);
    name_uniquely(&jit->engine, name, symbol);
    if (strlen(symbol) + 1 != symbol_B)
        return false;

    size_t object_B = size_B - symbol_B;
    char *object = malloc(object_B);
    char *place =
        object ? memmem(memcpy(object, saved + symbol_B, object_B), object_B, saved, symbol_B)
               : NULL;
    if (place)
        memcpy(place, symbol, symbol_B);
    bool loaded = place && tp_engine_load(&jit->engine, object, object_B, symbol, code);
    free(object);
    return loaded;
}

bool tp_hash_compiler(struct tp_jit *jit, struct tp_hash *hash)
{
    if (!tp_engine_start(&jit->engine))
        return false;
    *hash = tp_hash_of_build();
    TP_HASH_ADD(hash, jit->engine.host);
    TP_HASH_ADD(hash, jit->settings->debug);
    bool polls_deadline = jit->settings->timeout_ms;
    TP_HASH_ADD(hash, polls_deadline);
    return true;
}
