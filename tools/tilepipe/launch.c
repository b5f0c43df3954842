#include "launch.h"

#include "config.h"
#include "support.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    POLL_NS = 200 * 1000 * 1000,
    /* Between SIGTERM and SIGKILL. */
    GRACE_POLLS = 25,
};

/* Relative to this program, so that a build folder or an installation can be moved. */
static char *own_manifest(void)
{
    static const char *const places[] = {BUILT_MANIFEST, INSTALLED_MANIFEST};
    char *folder = realpath("/proc/self/exe", NULL);
    if (!folder)
        fail("cannot tell where this command lies; name the driver with --driver");
    *strrchr(folder, '/') = '\0';

    for (size_t i = 0; i < TP_ARRAY_SIZE(places); i++) {
        char *candidate = format_text("%s/%s", folder, places[i]);
        char *found = realpath(candidate, NULL);
        free(candidate);
        if (found) {
            free(folder);
            return found;
        }
    }
    fail("the driver's manifest is not at %s/%s; name it with --driver", folder,
         INSTALLED_MANIFEST);
}

void select_driver(const char *manifest)
{
    char *path = manifest ? realpath(manifest, NULL) : own_manifest();
    if (!path)
        fail("cannot use the driver %s: %s", manifest, strerror(errno));
    setenv("VK_DRIVER_FILES", path, 1);
    setenv("VK_ICD_FILENAMES", path, 1); /* its name in older loaders */
    unsetenv("VK_LOADER_DRIVERS_SELECT");
    unsetenv("VK_LOADER_DRIVERS_DISABLE");
    free(path);
}

static pid_t spawn(const struct launch *launch, const sigset_t *mask)
{
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_t actions;
    posix_spawnattr_init(&attributes);
    posix_spawn_file_actions_init(&actions);
    posix_spawnattr_setsigmask(&attributes, mask);
    posix_spawnattr_setflags(&attributes,
                             POSIX_SPAWN_SETSIGMASK | (launch->output ? POSIX_SPAWN_SETPGROUP : 0));
    if (launch->output) {
        posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
        posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, launch->output,
                                         O_WRONLY | O_CREAT | O_EXCL, 0600);
        posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
    }

    pid_t child;
    int error = posix_spawnp(&child, launch->argv[0], &actions, &attributes, launch->argv, environ);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    if (error) {
        tp_log("cannot run %s: %s", launch->argv[0], strerror(error));
        exit(error == ENOENT ? 127 : 126);
    }
    return child;
}

/* Without those that are ignored, as under nohup: once blocked, they would arrive after all. */
static sigset_t awaited_signals(void)
{
    static const int signals[] = {SIGCHLD, SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    sigset_t awaited;
    sigemptyset(&awaited);
    for (size_t i = 0; i < TP_ARRAY_SIZE(signals); i++) {
        struct sigaction action;
        if (sigaction(signals[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN)
            sigaddset(&awaited, signals[i]);
    }
    return awaited;
}

struct outcome launch_program(const struct launch *launch)
{
    signal(SIGCHLD, SIG_DFL); /* if it were ignored, there would be no status to wait for */
    sigset_t awaited = awaited_signals(), before;
    sigprocmask(SIG_BLOCK, &awaited, &before);
    pid_t child = spawn(launch, &before);
    pid_t target = launch->output ? -child : child;

    struct outcome outcome = {0};
    int status = 0;
    uint32_t polls_since_enough = 0;
    while (waitpid(child, &status, WNOHANG) == 0) {
        siginfo_t info;
        int received = sigtimedwait(&awaited, &info, &(struct timespec){0, POLL_NS});
        if (received > 0 && received != SIGCHLD) {
            outcome.interruption = received;
            /* A terminal signals its whole process group by itself. */
            if (launch->output || info.si_code != SI_KERNEL)
                kill(target, received);
        } else if (polls_since_enough) {
            if (++polls_since_enough > GRACE_POLLS)
                kill(target, SIGKILL);
        } else if (received < 0 && launch->has_done_enough &&
                   launch->has_done_enough(launch->data)) {
            kill(target, SIGTERM);
            polls_since_enough = 1;
        }
    }
    sigprocmask(SIG_SETMASK, &before, NULL);

    if (!polls_since_enough) {
        outcome.signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
        outcome.status = outcome.signal ? 128 + outcome.signal : WEXITSTATUS(status);
    }
    return outcome;
}
