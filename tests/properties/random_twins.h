/* What random_twins.py writes, for each stage. */
#ifndef RANDOM_TWINS_H
#define RANDOM_TWINS_H

#include "twin.h"

struct twin_list {
    const struct twin *twins;
    size_t count;
};

extern const struct twin_list random_comp, random_vert, random_frag;

#endif
