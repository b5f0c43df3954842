/* The disk cache among other processes, other users and bad disks. Each process checks its results.
 * tests/shader/test_caches.c has damaged entries and the limit on size. */
#include "work.h"

#include <glob.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    SHADERS = 3,
    NOBODY = 65534
};

enum trouble {
    NO_TROUBLE,
    KILLED_IN_WRITE,
    DISK_FULL,
    READ_ONLY,
};

static const char *folder;
static enum trouble trouble;

/* The driver's call comes here. It writes nothing but cache entries. */
ssize_t write_or_die(int file, const void *data, size_t size_B) __asm__("write");
ssize_t write_or_die(int file, const void *data, size_t size_B)
{
    if (trouble != KILLED_IN_WRITE)
        return syscall(SYS_write, file, data, size_B);
    syscall(SYS_write, file, data, size_B / 2);
    return kill(getpid(), SIGKILL);
}

static pid_t start(enum trouble wanted)
{
    const pid_t child = fork();
    if (child != 0)
        return child;
    umask(0);
    struct kit *kit = kit_create(NULL);
    trouble = wanted;
    if (trouble == DISK_FULL)
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){100, 100});
    /* Root may write anywhere. */
    if (trouble == READ_ONLY && geteuid() == 0 && seteuid(NOBODY) != 0)
        _exit(2);
    for (uint32_t i = 0; i < SHADERS; i++)
        work_dispatch(kit, VK_NULL_HANDLE, i);
    _exit(kit_destroy(kit) != 0);
}

static int status_of(pid_t child)
{
    int status = -1;
    waitpid(child, &status, 0);
    return status;
}

struct census {
    size_t count;
    mode_t modes; /* all their bits together */
};

static struct census take_census(const char *pattern)
{
    char path[128];
    snprintf(path, sizeof(path), "%s/%s", folder, pattern);
    glob_t found = {0};
    glob(path, 0, NULL, &found);
    struct census census = {.count = found.gl_pathc};
    for (size_t i = 0; i < found.gl_pathc; i++) {
        struct stat file;
        assert_int_equal(stat(found.gl_pathv[i], &file), 0);
        census.modes |= file.st_mode;
    }
    globfree(&found);
    return census;
}

static void assert_cache_fills_and_serves(size_t other_count)
{
    assert_int_equal(status_of(start(NO_TROUBLE)), 0);
    const struct census filled = take_census("*/*");
    assert_int_equal(filled.count, SHADERS + other_count);
    /* It would die if it had to write. */
    assert_int_equal(status_of(start(KILLED_IN_WRITE)), 0);
}

static void processes_fill_it_at_once_and_in_private(void **state)
{
    (void)state;
    pid_t children[4];
    for (size_t i = 0; i < KIT_COUNT(children); i++)
        children[i] = start(NO_TROUBLE);
    for (size_t i = 0; i < KIT_COUNT(children); i++)
        assert_int_equal(status_of(children[i]), 0);
    assert_int_equal(take_census("*/*").count, SHADERS);
    assert_int_equal(status_of(start(KILLED_IN_WRITE)), 0);
    assert_int_equal((take_census("*").modes | take_census("*/*").modes) & (S_IRWXG | S_IRWXO), 0);
}

static void a_kill_during_a_write_leaves_no_entry(void **state)
{
    (void)state;
    const int status = status_of(start(KILLED_IN_WRITE));
    assert_true(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
    assert_int_equal(take_census("*/*.*").count, 1); /* the draft */
    assert_int_equal(take_census("*/*").count, 1);
    assert_cache_fills_and_serves(1);
}

static void a_full_disk_changes_nothing_else(void **state)
{
    (void)state;
    assert_int_equal(status_of(start(DISK_FULL)), 0);
    assert_int_equal(take_census("*/*").count, 0);
    assert_cache_fills_and_serves(0);
}

static void a_read_only_disk_changes_nothing_else(void **state)
{
    (void)state;
    assert_int_equal(chmod(folder, 0555), 0);
    assert_int_equal(status_of(start(READ_ONLY)), 0);
    assert_int_equal(take_census("*").count, 0);
    assert_int_equal(chmod(folder, 0700), 0);
}

/* In a folder that users share, another could lead the writes into one of ours. */
static void links_in_place_of_shelves_are_not_followed(void **state)
{
    (void)state;
    char path[128];
    for (uint32_t shelf = 0; shelf < 64; shelf++) {
        snprintf(path, sizeof(path), "%s/%02u", folder, shelf);
        assert_int_equal(symlink(".", path), 0);
    }
    assert_int_equal(status_of(start(NO_TROUBLE)), 0);
    assert_int_equal(take_census("tilepipe*").count, 0);
}

static int create_folder(void **state)
{
    (void)state;
    folder = work_create_cache_folder();
    return 0;
}

static int remove_folder(void **state)
{
    (void)state;
    work_remove_folder(folder);
    return 0;
}

#define FOLDER_TEST(test) cmocka_unit_test_setup_teardown(test, create_folder, remove_folder)

int main(void)
{
    setenv("TILEPIPE_DEBUG", "", 1);
    const struct CMUnitTest tests[] = {
        FOLDER_TEST(processes_fill_it_at_once_and_in_private),
        FOLDER_TEST(a_kill_during_a_write_leaves_no_entry),
        FOLDER_TEST(a_full_disk_changes_nothing_else),
        FOLDER_TEST(a_read_only_disk_changes_nothing_else),
        FOLDER_TEST(links_in_place_of_shelves_are_not_followed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
