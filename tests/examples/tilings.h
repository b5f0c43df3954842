/* Settings under which an example must give the same result. */
#pragma once

#include "test_support.h"

static const struct test_settings tilings[] = {
    {0},
    {.tile_size = "16x16", .tile_order = "reverse", .threads = "1"},
    {.tile_size = "112x48", .tile_order = "random:7", .threads = "3"},
    {.tile_size = "1024x1024", .threads = "2"},
};
