tp_emitter_sources += files(
  'builder.c',
  'engine.c',
  'math.c',
  'module.c',
)
