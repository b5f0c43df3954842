/* What random_twins.py writes, for each stage. */
#pragma once

#include "twin.h"

struct twin_list {
    const struct twin *twins;
    size_t count;
};

extern const struct twin_list random_comp, random_vert, random_frag;
