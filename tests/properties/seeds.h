/* A test that takes its first seed and the number of seeds as its arguments. */
#pragma once

#include "kit.h"

#include <stdlib.h>

struct seeds {
    uint32_t first, end;
};

static inline struct seeds parse_seeds(int argc, char **argv)
{
    if (argc != 3)
        kit_fail("Usage: %s FIRST_SEED COUNT", argv[0]);
    const uint32_t first = (uint32_t)strtoul(argv[1], NULL, 10);
    return (struct seeds){first, first + (uint32_t)strtoul(argv[2], NULL, 10)};
}
