tp_sources += files(
  'dispatch.c',
  'draw.c',
  'group.c',
  'schedule.c',
  'team.c',
  'tile_grid.c',
  'tiler.c',
  'geometry/batch.c',
  'geometry/clip.c',
  'geometry/geometry.c',
  'raster/raster.c',
)
