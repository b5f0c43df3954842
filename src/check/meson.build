tp_sources += files(
  'finding.c',
  'findings_log.c',
)
subdir('trace')
