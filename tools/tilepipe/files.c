#include "files.h"

#include "support.h"
#include "util/files.h"

#include <errno.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void read_all(int descriptor, struct tp_bytes *bytes)
{
    char piece[4096];
    tp_bytes_grow(bytes, 0);
    for (ssize_t size_B; (size_B = read(descriptor, piece, sizeof(piece))) > 0;)
        tp_bytes_add(bytes, piece, (size_t)size_B);
    require_whole(bytes);
}

bool write_new_file(const char *path, const struct tp_bytes *bytes)
{
    require_whole(bytes);
    int file = tp_create_file(path);
    if (file < 0 && errno == EEXIST)
        return false;
    if (file >= 0 && tp_write_all(file, bytes->data, bytes->size_B) && close(file) == 0)
        return true;

    int error = errno;
    if (file >= 0)
        unlink(path);
    fail("cannot write %s: %s", path, strerror(error));
}

static char *scratch_path;

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)type, (void)place;
    remove(path);
    return 0;
}

void remove_scratch(const char *path)
{
    nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static void remove_scratch_folder(void)
{
    remove_scratch(scratch_path);
}

const char *scratch_folder(void)
{
    if (scratch_path)
        return scratch_path;
    const char *parent = getenv("TMPDIR");
    char *pattern = format_text("%s/tilepipe-XXXXXX", parent && *parent ? parent : "/tmp");
    /* Absolute, since the program may change its folder. */
    scratch_path = mkdtemp(pattern) ? realpath(pattern, NULL) : NULL;
    if (!scratch_path)
        fail("cannot make a temporary folder like %s: %s", pattern, strerror(errno));
    free(pattern);
    atexit(remove_scratch_folder);
    return scratch_path;
}
