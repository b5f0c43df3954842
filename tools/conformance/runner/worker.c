/* The child process: it runs cases one after another, and sends their results up a pipe. */
#include "internal.h"

#include <limits.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

_Static_assert(sizeof(struct result) <= PIPE_BUF, "a result must arrive in one piece");

static struct {
    const struct suite_hooks *hooks;
    const struct options *options;
    int pipe;
    const struct test_case *test;
    struct result result;
    bool checked;
    jmp_buf escape;
} worker;

static void send_result(void)
{
    if (write(worker.pipe, &worker.result, sizeof(worker.result)) != sizeof(worker.result))
        _exit(STATUS_NOT_RUN);
    worker.result = (struct result){0};
}

/* The first failure stands: later ones are mostly its consequences. */
static void set_verdict(enum verdict verdict, const char *format, va_list arguments)
{
    if (worker.result.verdict == FAILED)
        return;
    worker.result.verdict = verdict;
    vsnprintf(worker.result.message, sizeof(worker.result.message), format, arguments);
}

void case_fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    set_verdict(FAILED, format, arguments);
    va_end(arguments);
    longjmp(worker.escape, 1);
}

void case_skip(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    set_verdict(SKIPPED, format, arguments);
    va_end(arguments);
    longjmp(worker.escape, 1);
}

void case_abandon(const char *message)
{
    worker.result = (struct result){.verdict = FAILED, .worker_ended = true};
    snprintf(worker.result.message, sizeof(worker.result.message), "%s", message);
    send_result();
    _exit(STATUS_FAILED);
}

void case_count_check(void)
{
    worker.checked = true;
}

void case_expect_equal(long long actual, long long expected, const char *what)
{
    EXPECT(actual == expected, "%s is %lld, not %lld", what, actual, expected);
}

const char *case_evidence_path(const char *suffix)
{
    static char path[PATH_MAX];
    snprintf(path, sizeof(path), "%s/%s.%s", worker.options->evidence_folder, worker.test->name,
             suffix);
    /* If a folder cannot be made, writing the file will say so. */
    for (char *c = path + 1; *c; c++) {
        if (*c == '/') {
            *c = '\0';
            mkdir(path, 0777);
            *c = '/';
        }
    }
    return path;
}

static void attempt(void (*action)(void))
{
    if (setjmp(worker.escape) == 0)
        action();
}

static void open_device(void)
{
    const char *name = worker.hooks->open(worker.options->device);
    snprintf(worker.result.message, sizeof(worker.result.message), "%s", name);
}

static void run_case(void)
{
    worker.checked = false;
    worker.test->run(worker.hooks->enter_case(worker.test->name), worker.test->params);
    if (!worker.checked)
        case_fail("the case checked nothing");
}

void worker_main(const struct suite_hooks *hooks, const struct options *options,
                 const struct suite *suite, size_t first, int pipe)
{
    worker.hooks = hooks;
    worker.options = options;
    worker.pipe = pipe;

    attempt(open_device);
    if (worker.result.verdict != PASSED) {
        send_result();
        _exit(STATUS_NOT_RUN);
    }
    send_result();

    for (size_t i = first; i < suite->count; i++) {
        worker.test = &suite->cases[i];
        attempt(run_case);
        attempt(hooks->leave_case);
        send_result();
    }

    attempt(hooks->close);
    send_result();
    exit(STATUS_PASSED);
}
