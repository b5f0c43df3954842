tp_sources += files(
  'builder.c',
  'engine.c',
  'math.c',
  'module.c',
)
