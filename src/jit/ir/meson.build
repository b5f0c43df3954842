tp_jit_sources += files(
  'build.c',
  'check_types.c',
  'escapes.c',
  'ir.c',
  'print.c',
  'promote.c',
  'simplify.c',
  'uniformity.c',
)
