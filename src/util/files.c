#include "util/files.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool tp_make_folders(const char *path)
{
    char copy[PATH_MAX];
    snprintf(copy, sizeof(copy), "%s", path);
    /* A parent that cannot be made shows in the last step. */
    for (char *slash = strchr(copy, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(copy, 0777);
        *slash = '/';
    }

    struct stat status;
    if (mkdir(path, 0777) != 0 && errno != EEXIST)
        return false;
    errno = ENOTDIR;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

int tp_create_file(const char *path)
{
    return open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
}

bool tp_write_all(int descriptor, const void *data, size_t size_B)
{
    for (const char *rest = data; size_B;) {
        ssize_t written_B = write(descriptor, rest, size_B);
        if (written_B < 0 && errno == EINTR)
            continue;
        if (written_B <= 0)
            return false;
        rest += written_B;
        size_B -= (size_t)written_B;
    }
    return true;
}
