tp_sources += files(
  'finding.c',
)
