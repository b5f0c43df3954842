/* The scene's textures. */
#pragma once

#include "kit.h"

/* A mip-mapped layer for each material: the square root of the albedo, and the height. */
const struct kit_image *materials_create(struct kit *kit);
