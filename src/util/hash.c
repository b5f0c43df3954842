#include "util/hash.h"

#include <link.h>
#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

/* The linker's name for the header of the library that this code is in. */
extern const char own_image[] __asm__("__ehdr_start") __attribute__((visibility("hidden")));

void tp_hash_add(struct tp_hash *hash, const void *data, size_t size_B)
{
    XXH128_hash_t piece = XXH3_128bits(size_B ? data : "", size_B);
    uint64_t both[] = {hash->words[0], hash->words[1], piece.low64, piece.high64};
    XXH128_hash_t sum = XXH3_128bits(both, sizeof(both));
    *hash = (struct tp_hash){{sum.low64, sum.high64}};
}

void tp_hash_add_text(struct tp_hash *hash, const char *text)
{
    tp_hash_add(hash, text, strlen(text));
}

/* The notes hold the build ID, which is the linker's hash of the whole library. */
struct tp_hash tp_hash_of_build(void)
{
    const ElfW(Ehdr) *header = (const ElfW(Ehdr) *)own_image;
    const ElfW(Phdr) *segments = (const ElfW(Phdr) *)(own_image + header->e_phoff);
    struct tp_hash hash = {0};
    for (uint32_t i = 0; i < header->e_phnum; i++) {
        if (segments[i].p_type == PT_NOTE)
            tp_hash_add(&hash, own_image + segments[i].p_vaddr, segments[i].p_memsz);
    }
    return hash;
}
