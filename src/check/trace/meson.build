zlib = dependency('zlib')
tp_deps += zlib
tp_sources += files(
  'findings.c',
  'output.c',
  'pass.c',
  'pass_records.c',
  'record.c',
  'trace.c',
  'written_memory.c',
)
