#include "wsi/library.h"

#include "util/log.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

static bool find_symbols(const struct tp_library *library)
{
    /* Never unloaded: the application's connection keeps pointers into it. */
    void *handle = dlopen(library->file, RTLD_NOW | RTLD_LOCAL);
    if (!handle)
        return false;
    for (size_t i = 0; library->names[i]; i++) {
        void *address = dlsym(handle, library->names[i]);
        if (!address)
            return false;
        memcpy((char *)library->addresses + i * sizeof(address), &address, sizeof(address));
    }
    return true;
}

bool tp_library_load(struct tp_library *library)
{
    static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&mutex);
    if (!library->was_tried) {
        library->was_tried = true;
        library->is_loaded = find_symbols(library);
        if (!library->is_loaded)
            tp_log("cannot use %s: %s", library->file, dlerror());
    }
    pthread_mutex_unlock(&mutex);
    return library->is_loaded;
}
