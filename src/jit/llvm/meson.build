tp_emitter_sources += files(
  'builder.c',
  'engine.c',
  'errors.c',
  'math.c',
  'module.c',
)
