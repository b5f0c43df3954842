/* Draws what was binned to a cell into a tile buffer. */
#pragma once

#include "tiler/geometry/geometry.h"

/* `region` lies within one cell. `context` lacks only the bindings and the view. */
void tp_rasterize(const struct tp_geometry *geometry, const struct tp_tile_region *region,
                  const struct tp_shader_context *context, const struct tp_team *alone);
