#include "util/spill.h"

#include "util/bits.h"
#include "util/patience.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

/* Addresses for the file to grow into. */
#define RESERVED_B ((size_t)(SIZE_MAX > UINT32_MAX ? UINT64_C(1) << 37 : 1 << 29))

static void open_file(struct tp_spill *spill)
{
    /* Not /tmp, which is often memory itself. */
    const char *folder = secure_getenv("TMPDIR");
    char path[PATH_MAX];
    snprintf(path, sizeof(path), "%s/tilepipe-XXXXXX", folder && *folder ? folder : "/var/tmp");
    spill->has_tried = true;
    spill->file = mkostemp(path, O_CLOEXEC);
    if (spill->file < 0)
        return;
    unlink(path);
    void *memory = mmap(NULL, RESERVED_B, PROT_READ | PROT_WRITE, MAP_SHARED, spill->file, 0);
    if (memory == MAP_FAILED)
        close(spill->file);
    else
        spill->memory = memory;
}

static VKAPI_ATTR void *VKAPI_CALL allocate(void *data, size_t size_B, size_t alignment_B,
                                            VkSystemAllocationScope scope)
{
    (void)scope;
    struct tp_spill *spill = data;
    void *block = NULL;
    pthread_mutex_lock(&spill->mutex);
    if (!spill->has_tried)
        open_file(spill);
    size_t start_B = tp_round_up(spill->size_B, alignment_B);
    /* The disk's blocks are taken now, since writing to a mapping of a full disk raises a signal.
     */
    if (spill->memory && size_B <= RESERVED_B - start_B &&
        posix_fallocate(spill->file, (off_t)start_B, (off_t)size_B) == 0) {
        block = spill->memory + start_B;
        spill->size_B = start_B + size_B;
    }
    pthread_mutex_unlock(&spill->mutex);
    return block ? block : tp_patient_alloc(alignment_B, size_B);
}

static VKAPI_ATTR void VKAPI_CALL release(void *data, void *block)
{
    const struct tp_spill *spill = data;
    if (!spill->memory || (uintptr_t)block - (uintptr_t)spill->memory >= RESERVED_B)
        free(block);
}

void tp_spill_init(struct tp_spill *spill, uint64_t resident_limit_B)
{
    *spill = (struct tp_spill){
        .allocator = {.pUserData = spill, .pfnAllocation = allocate, .pfnFree = release},
        .resident_limit_B = resident_limit_B,
        .evictions = 1,
    };
    pthread_mutex_init(&spill->mutex, NULL);
}

void tp_spill_finish(struct tp_spill *spill)
{
    tp_spill_close(spill);
    pthread_mutex_destroy(&spill->mutex);
}

void tp_spill_close(struct tp_spill *spill)
{
    if (spill->memory) {
        munmap(spill->memory, RESERVED_B);
        close(spill->file);
    }
    spill->memory = NULL;
    spill->has_tried = false;
    spill->size_B = 0;
    atomic_store_explicit(&spill->resident_B, 0, memory_order_relaxed);
}

void tp_spill_note_use(struct tp_spill *spill, atomic_uint *last_use, size_t size_B)
{
    uint32_t evictions = spill->evictions;
    if (*last_use == evictions || atomic_exchange(last_use, evictions) == evictions)
        return;
    if (atomic_fetch_add(&spill->resident_B, size_B) + size_B <= spill->resident_limit_B)
        return;
    /* The pages stay in the file, and come back when another thread touches them. */
    pthread_mutex_lock(&spill->mutex);
    spill->evictions++;
    spill->resident_B = 0;
    if (spill->memory)
        madvise(spill->memory, spill->size_B, MADV_DONTNEED);
    pthread_mutex_unlock(&spill->mutex);
}
