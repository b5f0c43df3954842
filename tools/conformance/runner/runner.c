/* The parent process: it never touches the driver, so it outlives a crash or a hang in it. */
#include "internal.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

struct run {
    const struct suite_hooks *hooks;
    const struct options *options;
    struct suite *suite;
    pid_t worker; /* zero: none */
    int pipe;
    struct result device; /* its message is the device's name */
    size_t totals[VERDICT_COUNT];
    bool on_terminal;
};

static double now_s(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

/* Returns the wait status. */
static int reap_worker(struct run *run)
{
    int status = 0;
    close(run->pipe);
    waitpid(run->worker, &status, 0);
    run->worker = 0;
    return status;
}

static bool worker_speaks_in_time(const struct run *run)
{
    struct pollfd watched = {.fd = run->pipe, .events = POLLIN};
    int ready;
    do
        ready = poll(&watched, 1, (int)(run->options->timeout_s * 1000));
    while (ready < 0 && errno == EINTR);
    return ready > 0;
}

/* The worker's next result, or a failure that says what became of the worker. */
static struct result receive(struct run *run)
{
    const double start_s = now_s();
    struct result result = {.verdict = FAILED};
    if (!worker_speaks_in_time(run)) {
        kill(run->worker, SIGKILL);
        reap_worker(run);
        snprintf(result.message, sizeof(result.message), "timed out after %g s",
                 run->options->timeout_s);
    } else if (read(run->pipe, &result, sizeof(result)) != sizeof(result)) {
        const int status = reap_worker(run);
        if (WIFSIGNALED(status))
            snprintf(result.message, sizeof(result.message), "crashed: %s",
                     strsignal(WTERMSIG(status)));
        else
            snprintf(result.message, sizeof(result.message), "exited with status %d",
                     WEXITSTATUS(status));
    } else if (result.worker_ended) {
        reap_worker(run);
    }
    result.time_s = now_s() - start_s;
    return result;
}

static struct result start_worker(struct run *run, size_t first)
{
    int ends[2];
    fflush(NULL);
    if (pipe(ends) != 0)
        return (struct result){.verdict = FAILED, .message = "no pipe can be made"};
    const pid_t worker = fork();
    if (worker == 0) {
        close(ends[0]);
        worker_main(run->hooks, run->options, run->suite, first, ends[1]);
    }
    close(ends[1]);
    if (worker < 0) {
        close(ends[0]);
        return (struct result){.verdict = FAILED, .message = "no process can be started"};
    }
    run->worker = worker;
    run->pipe = ends[0];

    const struct result opened = receive(run);
    if (opened.verdict != PASSED && run->worker)
        reap_worker(run);
    return opened;
}

/* Returns false if closing the device went wrong. */
static bool stop_worker(struct run *run)
{
    if (!run->worker)
        return true;
    const struct result closed = receive(run);
    const int status = run->worker ? reap_worker(run) : 0;
    if (closed.verdict == PASSED && status == 0)
        return true;
    printf("FAIL closing the device: %s\n",
           status ? "the process did not end well" : closed.message);
    return false;
}

/* A terminal gets one line that changes, and a log gets a line for each tenth. */
static void show_progress(const struct run *run, size_t done)
{
    const size_t count = run->suite->count;
    if (run->on_terminal)
        printf("[%zu/%zu] %.60s", done + 1, count, run->suite->cases[done].name);
    else if (done > 0 && done * 10 / count != (done - 1) * 10 / count)
        printf("[%zu/%zu]\n", done, count);
    fflush(stdout);
}

static void show_result(const struct run *run, const struct test_case *test)
{
    static const char *const labels[VERDICT_COUNT] = {"pass", "FAIL", "skip"};
    if (run->on_terminal)
        fputs("\r\033[K", stdout);
    if (test->result.verdict == FAILED || run->options->verbose) {
        printf("%s %s%s%s\n", labels[test->result.verdict], test->name,
               *test->result.message ? ": " : "", test->result.message);
    }
}

static int run_cases(struct run *run)
{
    run->device = start_worker(run, 0);
    if (run->device.verdict != PASSED) {
        fprintf(stderr, "Cannot open a device: %s\n", run->device.message);
        return STATUS_NOT_RUN;
    }
    printf("%zu cases on %s\n", run->suite->count, run->device.message);

    for (size_t i = 0; i < run->suite->count; i++) {
        struct test_case *test = &run->suite->cases[i];
        show_progress(run, i);
        if (!run->worker)
            test->result = start_worker(run, i);
        if (run->worker)
            test->result = receive(run);
        run->totals[test->result.verdict]++;
        show_result(run, test);
    }
    int status = stop_worker(run) && !run->totals[FAILED] ? STATUS_PASSED : STATUS_FAILED;

    const char *junit = run->options->junit_path;
    if (junit && !junit_write(run->suite, run->totals, run->device.message, junit)) {
        fprintf(stderr, "Cannot write %s: %s\n", junit, strerror(errno));
        status = STATUS_NOT_RUN;
    }
    printf("%zu passed, %zu failed, %zu skipped\n", run->totals[PASSED], run->totals[FAILED],
           run->totals[SKIPPED]);
    return status;
}

static int obey(const struct suite_hooks *hooks, const struct options *options, struct suite *suite)
{
    if (options->help) {
        fputs(usage_text, stdout);
        return STATUS_PASSED;
    }
    hooks->add_cases(suite);
    if (!suite_select(suite, options))
        return STATUS_NOT_RUN;
    if (options->list) {
        for (size_t i = 0; i < suite->count; i++)
            puts(suite->cases[i].name);
        return STATUS_PASSED;
    }
    struct run run = {hooks, options, suite, .on_terminal = isatty(STDOUT_FILENO)};
    return run_cases(&run);
}

int run_suite(const struct suite_hooks *hooks, int argc, char **argv)
{
    struct options options;
    struct suite suite = {0};
    const int status =
        options_parse(&options, argc, argv) ? obey(hooks, &options, &suite) : STATUS_NOT_RUN;
    suite_free(&suite);
    options_free(&options);
    return status;
}
