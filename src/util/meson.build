tp_util_sources = files(
  'arena.c',
  'bytes.c',
  'files.c',
  'guard.c',
  'hash.c',
  'imports.c',
  'log.c',
  'profile.c',
  'settings.c',
  'spill.c',
  'thread_pool.c',
)
tp_sources += tp_util_sources
