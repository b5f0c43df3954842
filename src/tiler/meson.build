tp_grid_sources = files('tile_grid.c')
tp_sources += tp_grid_sources + files(
  'dispatch.c',
  'draw.c',
  'group.c',
  'schedule.c',
  'team.c',
  'tiler.c',
  'geometry/assembler.c',
  'geometry/batch.c',
  'geometry/capture.c',
  'geometry/clip.c',
  'geometry/geometry.c',
  'geometry/late_stages.c',
  'geometry/tessellator.c',
  'raster/coarse_depth.c',
  'raster/pairs.c',
  'raster/raster.c',
)
