/*
 * The families of cases, and the variations that they are combined with.
 * A name is KIND.RULE.WHAT.VARIATIONS, where KIND is spec, choice or quirk.
 */
#pragma once

#include "../support/scene.h"

enum variation {
    DYNAMIC = 0,
    OBJECT = 1 << 0,
    RAGGED = 1 << 1,
    CORNER = 1 << 2,
    MSAA2 = 1 << 3,
    MSAA4 = 1 << 4,
    LAYERED = 1 << 5,
    MULTIVIEW = 1 << 6,
    APRON = 1 << 7,
    WIDE_APRON = 1 << 8,
    UNEVEN_APRON = 1 << 9,
    CLEARED = 1 << 10,
    RESERVED = 1 << 11,
    IN_HEAP = 1 << 12,
    SECONDARIES = 1 << 13,
    SECONDARIES_IN_BLOCKS = 1 << 14,
    RESUMED = 1 << 15,
    MERGED = 1 << 16,
    UNMERGED = 1 << 17,
    /* Both DYNAMIC and OBJECT. */
    BOTH = 1 << 30,
};

struct variations {
    const uint32_t *list;
    size_t count;
};

#define VARIATIONS(...)                                   \
    ((struct variations){(const uint32_t[]){__VA_ARGS__}, \
                         KIT_COUNT(((const uint32_t[]){__VA_ARGS__}))})

/* What a varied case is given. scene_run() takes it too. */
struct varied {
    struct scene scene;
    uint32_t option; /* the case's own */
};

/* A case for each variation. A step whose reach is APRON_REACH gets the apron's size. */
void add_varied(struct suite *suite, case_function *run, const struct varied *params,
                struct variations variations, const char *name_format, ...) PRINTF_LIKE(5);
#define APRON_REACH {UINT32_MAX, UINT32_MAX}
#define OPTION(value) (&(struct varied){.option = (value)})
#define SCENE(...) (&(struct varied){.scene = {__VA_ARGS__}})

/* Two shapes for steps. They overlap, and neither covers the picture. */
#define LEFT {1, 2, 10, 15}
#define RIGHT {6, 1, 16, 16}

static inline const struct pass_params *varied_params(const void *varied)
{
    return &((const struct varied *)varied)->scene.pass;
}

static inline struct pass *varied_pass(struct kit *kit, const void *varied)
{
    return pass_create(kit, varied_params(varied));
}

static inline uint32_t varied_option(const void *varied)
{
    return ((const struct varied *)varied)->option;
}

void add_atomic_cases(struct suite *suite);
void add_block_cases(struct suite *suite);
void add_bounds_cases(struct suite *suite);
void add_companion_cases(struct suite *suite);
void add_filter_cases(struct suite *suite);
void add_heap_contents_cases(struct suite *suite);
void add_heap_query_cases(struct suite *suite);
void add_order_cases(struct suite *suite);
void add_quirk_cases(struct suite *suite);
void add_scene_cases(struct suite *suite);
void add_setting_cases(struct suite *suite);
void add_tile_cases(struct suite *suite);
