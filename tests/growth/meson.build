test_binning = executable(
  'test_binning',
  'test_binning.c',
  kit_glsl.process('specks.vert', 'specks.tesc', 'specks.tese', 'slivers.vert', 'show_count.frag', 'count.comp'),
  dependencies: test_dep,
)
test('binning', test_binning, suite: 'growth', kwargs: on_tilepipe)

test_churn = executable(
  'test_churn',
  'test_churn.c',
  kit_glsl.process('tint.frag'),
  dependencies: test_dep,
)
test('churn', test_churn, args: '150', suite: 'growth', kwargs: on_tilepipe)
