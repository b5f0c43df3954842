#include "util/guard.h"

#include "util/thread_pool.h"

#include <pthread.h>
#include <setjmp.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unwind.h>

/* The C++ ABI. They are weak for the sake of programs that hold no C++, and so meet no exception.
 */
struct type_info {
    const void *functions;
    const char *name;
};
void *begin_catch(void *exception) __asm__("__cxa_begin_catch") __attribute__((weak));
void end_catch(void) __asm__("__cxa_end_catch") __attribute__((weak));
const struct type_info *caught_type(void) __asm__("__cxa_current_exception_type")
    __attribute__((weak));

struct apart {
    void (*work)(void *data);
    void *data;
    pthread_mutex_t mutex;
    pthread_cond_t ended, never;
    bool has_ended, sleeps;
    VkResult result;
    struct tp_message reason;
};

struct guard {
    jmp_buf exit;
    struct apart *apart; /* optional; replaces `exit` */
    struct tp_message *reason;
    volatile VkResult result;
};

/* Not a thread-local variable: in a loaded library its first use allocates, or else aborts. */
static pthread_key_t innermost;
static bool has_key;

__attribute__((constructor)) static void create_key(void)
{
    has_key = pthread_key_create(&innermost, NULL) == 0;
}

__attribute__((destructor)) static void delete_key(void)
{
    if (has_key)
        pthread_key_delete(innermost);
}

/* The caller goes on only once a sleeper is inside the C library, so the driver may be unloaded. */
static void end_apart(struct apart *apart, VkResult result, bool sleeps)
{
    pthread_mutex_lock(&apart->mutex);
    apart->result = result;
    apart->has_ended = true;
    apart->sleeps = sleeps;
    pthread_cond_signal(&apart->ended);
    while (apart->sleeps)
        pthread_cond_wait(&apart->never, &apart->mutex);
    pthread_mutex_unlock(&apart->mutex);
}

void tp_guard_escape(VkResult result, const char *reason)
{
    struct guard *guard = has_key ? pthread_getspecific(innermost) : NULL;
    if (!guard)
        return;
    guard->result = result;
    tp_message_set(guard->reason, "%s", reason);
    if (guard->apart)
        end_apart(guard->apart, result, true);
    longjmp(guard->exit, 1);
}

/* The unwinder asks this twice about the frame of call(): whether it handles the exception, and
 * after the frames below are unwound, to handle it. */
static _Unwind_Reason_Code
personality(int version, _Unwind_Action actions, _Unwind_Exception_Class kind,
            struct _Unwind_Exception *exception,
            struct _Unwind_Context *context) __asm__("tp_guard_personality") __attribute__((used));
static _Unwind_Reason_Code personality(int version, _Unwind_Action actions,
                                       _Unwind_Exception_Class kind,
                                       struct _Unwind_Exception *exception,
                                       struct _Unwind_Context *context)
{
    (void)version, (void)kind, (void)context;
    if (actions & _UA_SEARCH_PHASE)
        return _URC_HANDLER_FOUND;
    if (!(actions & _UA_HANDLER_FRAME)) /* the thread is being cancelled */
        return _URC_CONTINUE_UNWIND;

    begin_catch(exception);
    const char *type = caught_type() ? caught_type()->name : "an exception";
    end_catch();
    if (strcmp(type, "St9bad_alloc") == 0)
        tp_guard_escape(VK_ERROR_OUT_OF_HOST_MEMORY, "out of memory");
    tp_guard_escape(VK_ERROR_UNKNOWN, type);
    return _URC_FATAL_PHASE2_ERROR;
}

/* C has no `catch`, but a frame can name its own personality routine, here by a relative address.
 */
__attribute__((noinline)) static void call(void (*work)(void *data), void *data)
{
    work(data);
    /* After the call, which therefore cannot replace this frame. */
    __asm__ volatile(".cfi_personality 0x1b, tp_guard_personality" ::: "memory");
}

static VkResult run(void (*work)(void *data), void *data, struct tp_message *reason,
                    struct apart *apart)
{
    struct guard guard = {.apart = apart, .reason = reason, .result = VK_SUCCESS};
    void *volatile outer = has_key ? pthread_getspecific(innermost) : NULL;
    if (!has_key || pthread_setspecific(innermost, &guard) != 0) {
        tp_message_set(reason, "out of memory");
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    if (setjmp(guard.exit) == 0)
        call(work, data);
    pthread_setspecific(innermost, outer);
    return guard.result;
}

VkResult tp_guard_run(void (*work)(void *data), void *data, struct tp_message *reason)
{
    return run(work, data, reason, NULL);
}

static void *apart_main(void *data)
{
    struct apart *apart = data;
    end_apart(apart, run(apart->work, apart->data, &apart->reason, apart), false);
    return NULL;
}

bool tp_guard_run_apart(void (*work)(void *data), void *data)
{
    struct apart *apart = malloc(sizeof(*apart));
    if (!apart)
        return false;
    *apart = (struct apart){work, data, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER,
                            .never = PTHREAD_COND_INITIALIZER};
    pthread_t thread;
    if (!tp_thread_start(&thread, "tilepipe-apart", apart_main, apart)) {
        free(apart);
        return false;
    }
    pthread_mutex_lock(&apart->mutex);
    while (!apart->has_ended)
        pthread_cond_wait(&apart->ended, &apart->mutex);
    pthread_mutex_unlock(&apart->mutex);

    if (apart->sleeps) {
        pthread_detach(thread);
        tp_guard_escape(apart->result, apart->reason.text);
        return false;
    }
    pthread_join(thread, NULL);
    bool is_done = apart->result == VK_SUCCESS;
    free(apart);
    return is_done;
}
