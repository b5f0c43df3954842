/* Other programs, and folders for them to work in. */
#pragma once

#include <sys/types.h>

/* `arguments` ends with NULL. The process does not outlive the test, even if that crashes. */
pid_t test_start(const char *const *arguments);
/* Its exit status, or -1 if a signal ended it. */
int test_wait(pid_t process);
/* Ends it and waits. Leaves 0 in its place, and accepts that. */
void test_stop(pid_t *process);

/* A setup and a teardown: the test works in a new, empty folder. */
int test_enter_folder(void **state);
int test_leave_folder(void **state);
#define FOLDER_TEST(test) \
    cmocka_unit_test_setup_teardown(test, test_enter_folder, test_leave_folder)
