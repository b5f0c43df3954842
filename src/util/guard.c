#include "util/guard.h"

#include "util/thread_slots.h"

#include <setjmp.h>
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

struct guard {
    jmp_buf exit;
    struct tp_message *reason;
    volatile VkResult result;
};

void tp_guard_escape(VkResult result, const char *reason)
{
    struct guard *guard = tp_thread_slot(TP_SLOT_GUARD);
    if (!guard)
        return;
    guard->result = result;
    tp_message_set(guard->reason, "%s", reason);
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

VkResult tp_guard_run(void (*work)(void *data), void *data, struct tp_message *reason)
{
    struct guard guard = {.reason = reason, .result = VK_SUCCESS};
    void *volatile outer = tp_thread_slot(TP_SLOT_GUARD);
    if (!tp_set_thread_slot(TP_SLOT_GUARD, &guard)) {
        tp_message_set(reason, "out of memory");
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    if (setjmp(guard.exit) == 0)
        call(work, data);
    tp_set_thread_slot(TP_SLOT_GUARD, outer);
    return guard.result;
}
