tp_util_sources = files(
  'arena.c',
  'bytes.c',
  'files.c',
  'guard.c',
  'hash.c',
  'imports.c',
  'log.c',
  'patience.c',
  'profile.c',
  'settings.c',
  'spill.c',
  'thread_pool.c',
  'thread_slots.c',
)
tp_sources += tp_util_sources
