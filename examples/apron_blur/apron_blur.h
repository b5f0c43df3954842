#pragma once

#include "kit.h"

/* Draws `source` and blurs it with a 9x9 binomial filter, in one pass. Edges are clamped. */
const struct kit_image *apron_blur(struct kit *kit, const struct kit_image *source);
