#include "processes.h"

#include "test_support.h"

#include <dirent.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static char folder[256];

pid_t test_start(const char *const *arguments)
{
    const pid_t process = fork();
    assert_true(process >= 0);
    if (process == 0) {
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        execvp(arguments[0], (char *const *)arguments);
        perror(arguments[0]);
        _exit(127);
    }
    return process;
}

int test_wait(pid_t process)
{
    int status = 0;
    assert_int_equal(waitpid(process, &status, 0), process);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

void test_stop(pid_t *process)
{
    if (*process > 0) {
        kill(*process, SIGTERM);
        test_wait(*process);
    }
    *process = 0;
}

int test_enter_folder(void **state)
{
    (void)state;
    const char *parent = getenv("TMPDIR");
    snprintf(folder, sizeof(folder), "%s/tilepipe-XXXXXX", parent ? parent : "/tmp");
    return mkdtemp(folder) ? chdir(folder) : -1;
}

int test_leave_folder(void **state)
{
    (void)state;
    DIR *entries = chdir(folder) == 0 ? opendir(".") : NULL;
    if (!entries)
        return -1;
    for (const struct dirent *entry; (entry = readdir(entries));)
        unlink(entry->d_name);
    closedir(entries);
    return chdir("/") == 0 ? rmdir(folder) : -1;
}
