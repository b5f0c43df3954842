#pragma once

#include "kit.h"

/* Conway's Game of Life on a board whose edges wrap. A live cell is white and a dead one black. */
const struct kit_image *heap_image_life(struct kit *kit, const struct kit_image *start,
                                        uint32_t generations);
