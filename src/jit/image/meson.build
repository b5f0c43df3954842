tp_emitter_sources += files(
  'call.c',
  'cube.c',
  'filter.c',
  'footprint.c',
  'image.c',
  'lod.c',
  'processing.c',
  'sample.c',
  'texel.c',
  'texel_memory.c',
  'unsampled.c',
  'view.c',
)
