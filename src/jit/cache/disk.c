#include "jit/cache/disk.h"

#include "util/files.h"
#include "util/settings.h"

#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

/* Files are spread over shelves, each with a limit of its own, so that making room looks at few. */
enum {
    SHELF_COUNT = 64,
    SHELF_LIMIT_B = 4 << 20,
    NAME_B = 64,
};

#define NAME_PREFIX "tilepipe-code-"

static bool is_only_ours(const struct stat *status)
{
    return status->st_uid == geteuid() && !(status->st_mode & (S_IWGRP | S_IWOTH));
}

/* What is here will be run, so nobody else may be able to write it. Returns -1 on failure. */
static int open_shelf(const char *folder, struct tp_hash key, bool creates)
{
    char path[TP_MAX_PATH_B + NAME_B];
    (void)snprintf(path, sizeof(path), "%s/%02u", folder, (unsigned)(key.words[0] % SHELF_COUNT));
    if (creates && tp_make_folders(folder))
        mkdir(path, S_IRWXU);
    int shelf = open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    struct stat status;
    if (shelf < 0 || (fstat(shelf, &status) == 0 && is_only_ours(&status)))
        return shelf;
    close(shelf);
    return -1;
}

static void name_file(char name[NAME_B], struct tp_hash key)
{
    (void)snprintf(name, NAME_B, NAME_PREFIX "%016" PRIx64 "%016" PRIx64, key.words[0],
                   key.words[1]);
}

static struct tp_cache_record *read_record(int file)
{
    struct stat status;
    if (fstat(file, &status) != 0 || !is_only_ours(&status) || status.st_size > SHELF_LIMIT_B)
        return NULL;
    void *bytes = malloc((size_t)status.st_size);
    ssize_t size_B = bytes ? read(file, bytes, (size_t)status.st_size) : -1;
    struct tp_cache_record *record =
        size_B > 0 ? tp_cache_record_parse(bytes, (size_t)size_B) : NULL;
    free(bytes);
    return record;
}

struct tp_cache_record *tp_disk_find(const char *folder, struct tp_hash key)
{
    int shelf = open_shelf(folder, key, false);
    if (shelf < 0)
        return NULL;
    char name[NAME_B];
    name_file(name, key);
    int file = openat(shelf, name, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    close(shelf);
    if (file < 0)
        return NULL;

    struct tp_cache_record *record = read_record(file);
    futimens(file, NULL); /* marks it as used */
    close(file);
    if (record && tp_hash_equal(record->key, key))
        return record;
    free(record);
    return NULL;
}

/* Removes the file that has gone unused for longest, if the shelf lacks room. */
static bool evict_one(int shelf, DIR *listing, size_t needed_B)
{
    char oldest[NAME_MAX + 1] = "";
    time_t oldest_time = 0;
    rewinddir(listing);
    for (const struct dirent *entry; (entry = readdir(listing));) {
        struct stat status;
        if (strncmp(entry->d_name, NAME_PREFIX, strlen(NAME_PREFIX)) != 0 ||
            fstatat(shelf, entry->d_name, &status, AT_SYMLINK_NOFOLLOW) != 0)
            continue;
        needed_B += (size_t)status.st_size;
        if (!oldest[0] || status.st_mtime < oldest_time) {
            (void)snprintf(oldest, sizeof(oldest), "%s", entry->d_name);
            oldest_time = status.st_mtime;
        }
    }
    return needed_B > SHELF_LIMIT_B && unlinkat(shelf, oldest, 0) == 0;
}

/* Under another name first, so that no reader meets half a file. */
static void write_record(int shelf, const struct tp_cache_record *record)
{
    char name[NAME_B], draft[2 * NAME_B];
    name_file(name, record->key);
    /* Containers repeat thread ids, and a process that was killed leaves its draft behind. */
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    (void)snprintf(draft, sizeof(draft), "%s.%ld.%ld", name, (long)gettid(), now.tv_nsec);
    int file = openat(shelf, draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (file < 0)
        return;
    bool is_whole = tp_write_all(file, record, tp_cache_record_size_B(record));
    if (close(file) != 0 || !is_whole || renameat(shelf, draft, shelf, name) != 0)
        unlinkat(shelf, draft, 0);
}

void tp_disk_add(const char *folder, const struct tp_cache_record *record)
{
    size_t size_B = tp_cache_record_size_B(record);
    int shelf = size_B <= SHELF_LIMIT_B ? open_shelf(folder, record->key, true) : -1;
    if (shelf < 0)
        return;
    DIR *listing = fdopendir(shelf);
    if (!listing) {
        close(shelf);
        return;
    }
    while (evict_one(shelf, listing, size_B))
        continue;
    write_record(shelf, record);
    closedir(listing);
}
