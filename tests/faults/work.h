/* Small jobs whose results are known. A wrong one goes to kit_fail(), as any error does. */
#pragma once

#include "test_support.h"

/* Each addend gives other machine code. `cache` is optional. */
void work_dispatch(struct kit *kit, VkPipelineCache cache, uint32_t addend);
/* A multisampled pass with a resolve; with tile shading it has an apron and a per-tile draw. */
void work_draw(struct kit *kit, VkPipelineCache cache, bool tile_shading);

/* Runs `job` on a borrowed kit, and returns the VkResult that the kit failed on, if any. */
VkResult work_attempt(struct kit *kit, void (*job)(struct kit *kit));

/* Declares real_NAME and wrap_NAME, for a function that is linked with --wrap. */
#define WORK_WRAPPED(name) \
    __typeof__(name) real_##name __asm__("__real_" #name), wrap_##name __asm__("__wrap_" #name)

/* Makes a folder for the disk cache, and has further instances use it. */
const char *work_create_cache_folder(void);
void work_remove_folder(const char *path);
