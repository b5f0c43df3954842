/* LLVM has one handler of each kind for the whole process, and no way to ask for the present one.
 * So the driver takes a place only if no other code could want it, and on any thread but its own
 * does what LLVM would have done. */
#include "jit/llvm/errors.h"

#include "util/guard.h"
#include "util/imports.h"
#include "util/thread_pool.h"

#include <llvm-c/ErrorHandling.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    GAP_B = 64 << 10
};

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

/* LLVM links objects on its stack into global lists, which stay that way when it gives up. So it
 * works on a thread of its own, whose stack is then never used again. */
struct attempt {
    void (*work)(void *data);
    void *data;
    pthread_mutex_t mutex;
    pthread_cond_t end;
    bool has_ended, survived;
};

/* The gap keeps what the thread does afterwards clear of LLVM's frames. */
static void work_below_gap(void *data)
{
    const struct attempt *attempt = data;
    char gap[GAP_B];
    __asm__ volatile("" : : "r"(gap) : "memory");
    attempt->work(attempt->data);
    __asm__ volatile("" : : "r"(gap) : "memory");
}

static bool make_attempt(struct attempt *attempt)
{
    struct tp_message reason;
    attempt->survived = tp_guard_run(work_below_gap, attempt, &reason) == VK_SUCCESS;
    if (!attempt->survived)
        tp_log("LLVM: %s", reason.text);
    return attempt->survived;
}

static void *run_attempt(void *data)
{
    struct attempt *attempt = data;
    bool survived = make_attempt(attempt);
    pthread_mutex_lock(&attempt->mutex);
    attempt->has_ended = true;
    pthread_cond_signal(&attempt->end);
    if (survived) {
        pthread_mutex_unlock(&attempt->mutex);
        return NULL;
    }
    /* The caller goes on only once this thread has left the driver, which may then be unloaded. */
    pthread_cond_t never = PTHREAD_COND_INITIALIZER;
    for (;;)
        pthread_cond_wait(&never, &attempt->mutex);
}

bool tp_llvm_survives(void (*work)(void *data), void *data)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, install_handlers);

    struct attempt attempt = {.work = work,
                              .data = data,
                              .mutex = PTHREAD_MUTEX_INITIALIZER,
                              .end = PTHREAD_COND_INITIALIZER};
    pthread_t thread;
    if (tp_thread_start(&thread, "tilepipe-llvm", run_attempt, &attempt)) {
        pthread_mutex_lock(&attempt.mutex);
        while (!attempt.has_ended)
            pthread_cond_wait(&attempt.end, &attempt.mutex);
        pthread_mutex_unlock(&attempt.mutex);
        if (attempt.survived)
            pthread_join(thread, NULL);
        else
            pthread_detach(thread);
    } else {
        make_attempt(&attempt); /* releasing code cannot wait for a better time */
    }

    return attempt.survived;
}
