#include "wsi/shared_memory.h"

#include <sys/mman.h>
#include <unistd.h>

int tp_shared_memory_init(struct tp_shared_memory *memory, size_t size_B)
{
    int fd = memfd_create("tilepipe-frame", MFD_CLOEXEC);
    if (fd < 0)
        return -1;
    void *address = ftruncate(fd, (off_t)size_B) == 0
                        ? mmap(NULL, size_B, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0)
                        : MAP_FAILED;
    if (address == MAP_FAILED) {
        close(fd);
        return -1;
    }
    *memory = (struct tp_shared_memory){address, size_B};
    return fd;
}

void tp_shared_memory_finish(struct tp_shared_memory *memory)
{
    if (memory->pixels)
        munmap(memory->pixels, memory->size_B);
    *memory = (struct tp_shared_memory){0};
}
