/* LLVM has one handler of each kind for the whole process, and no way to ask for the present one.
 * So the driver takes a place only if no other code could want it, and on any thread but its own
 * does what LLVM would have done. */
#include "jit/llvm/errors.h"

#include "util/guard.h"
#include "util/imports.h"

#include <llvm-c/ErrorHandling.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

/* The C API lacks these two. */
void install_bad_alloc_handler(void (*handler)(void *, const char *, bool), void *data) __asm__(
    "_ZN4llvm31install_bad_alloc_error_handlerEPFvPvPKcbES0_");
void remove_bad_alloc_handler(void) __asm__("_ZN4llvm30remove_bad_alloc_error_handlerEv");

static bool handles_fatal_errors, handles_bad_allocs;

static void on_fatal_error(const char *reason)
{
    tp_guard_escape(VK_ERROR_UNKNOWN, reason);
    (void)fprintf(stderr, "LLVM ERROR: %s\n", reason);
}

static void on_bad_alloc(void *data, const char *reason, bool wants_crash_report)
{
    (void)data, (void)wants_crash_report;
    tp_guard_escape(VK_ERROR_OUT_OF_HOST_MEMORY, "out of memory");
    (void)fprintf(stderr, "LLVM ERROR: out of memory\n%s\n", reason);
    abort();
}

static bool others_handle_fatal_errors(void)
{
    return tp_others_import("LLVMInstallFatalErrorHandler") ||
           tp_others_import("install_fatal_error_handler");
}

static bool others_handle_bad_allocs(void)
{
    return tp_others_import("install_bad_alloc_error_handler");
}

static void install_handlers(void)
{
    handles_fatal_errors = !others_handle_fatal_errors();
    handles_bad_allocs = !others_handle_bad_allocs();
    if (handles_fatal_errors)
        LLVMInstallFatalErrorHandler(on_fatal_error);
    if (handles_bad_allocs)
        install_bad_alloc_handler(on_bad_alloc, NULL);
}

/* LLVM stays loaded when the driver goes. Code that came later may have replaced the handlers. */
__attribute__((destructor)) static void remove_handlers(void)
{
    if (handles_fatal_errors && !others_handle_fatal_errors())
        LLVMResetFatalErrorHandler();
    if (handles_bad_allocs && !others_handle_bad_allocs())
        remove_bad_alloc_handler();
}

bool tp_llvm_succeeded(LLVMErrorRef error)
{
    if (!error)
        return true;
    char *message = LLVMGetErrorMessage(error);
    tp_log("LLVM: %s", message);
    LLVMDisposeErrorMessage(message);
    return false;
}

bool tp_llvm_survives(void (*work)(void *data), void *data)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, install_handlers);

    struct tp_message reason;
    bool survived = tp_guard_run(work, data, &reason) == VK_SUCCESS;
    if (!survived)
        tp_log("LLVM: %s", reason.text);
    return survived;
}
