tp_sources += files(
  'executor.c',
  'query.c',
  'queue.c',
  'sync.c',
  'transfer_convert.c',
  'transfer_copy.c',
  'transfer_rows.c',
)
