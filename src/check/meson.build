tp_sources += files(
  'finding.c',
  'findings_log.c',
  'report.c',
  'role.c',
  'run/contests.c',
  'run/group.c',
  'run/hazards.c',
  'run/marks.c',
  'run/memory.c',
  'run/order.c',
  'run/pixels.c',
  'run/shadow.c',
  'run/transfers.c',
  'run/views.c',
  'run/watch.c',
)
subdir('trace')
