#include "util/imports.h"

#include <link.h>
#include <stdint.h>
#include <string.h>

/* The linker's name for the dynamic section of the library that this code is in. */
extern const ElfW(Dyn) own_section[] __asm__("_DYNAMIC") __attribute__((visibility("hidden")));

static const void *find_table(const ElfW(Dyn) * entry, ElfW(Addr) base, ElfW(Sxword) tag)
{
    while (entry->d_tag != DT_NULL && entry->d_tag != tag)
        entry++;
    /* Some dynamic linkers have added the base already. */
    ElfW(Addr) address = entry->d_un.d_ptr;
    return entry->d_tag == tag ? (const void *)(address < base ? base + address : address) : NULL;
}

static bool section_imports(const ElfW(Dyn) * section, ElfW(Addr) base, const char *text)
{
    const ElfW(Sym) *symbols = find_table(section, base, DT_SYMTAB);
    const char *names = find_table(section, base, DT_STRTAB);
    /* In both kinds of hash table, the second word is a count that covers the imports. */
    const uint32_t *hashes = find_table(section, base, DT_GNU_HASH);
    hashes = hashes ? hashes : find_table(section, base, DT_HASH);
    for (uint32_t i = 1; symbols && names && hashes && i < hashes[1]; i++) {
        if (symbols[i].st_shndx == SHN_UNDEF && strstr(names + symbols[i].st_name, text))
            return true;
    }
    return false;
}

static int object_imports(struct dl_phdr_info *object, size_t size_B, void *text)
{
    (void)size_B;
    for (const ElfW(Phdr) *it = object->dlpi_phdr; it < object->dlpi_phdr + object->dlpi_phnum;
         it++) {
        const ElfW(Dyn) *section = (const ElfW(Dyn) *)(object->dlpi_addr + it->p_vaddr);
        if (it->p_type == PT_DYNAMIC && section != own_section)
            return section_imports(section, object->dlpi_addr, text);
    }
    return false;
}

bool tp_others_import(const char *text)
{
    return dl_iterate_phdr(object_imports, (void *)text);
}
