test_deferred = executable('test_deferred', 'test_deferred.c', dependencies: [test_dep, deferred_dep])
test('deferred_reference', test_deferred, args: 'reference_*', suite: 'examples', timeout: 300)
test('deferred', test_deferred, args: 'tiled_*', suite: 'examples', kwargs: on_caching_tilepipe)

foreach name : ['apron_blur', 'heap_image', 'tile_culling']
  example_test = executable(
    'test_' + name,
    'test_@0@.c'.format(name),
    dependencies: [test_dep, get_variable(name + '_dep')],
  )
  test(name, example_test, suite: 'examples', kwargs: on_caching_tilepipe)
endforeach

test(
  'bench_pictures',
  bench,
  args: ['--tilepipe', icd_manifest, '--warm-up', '0', '--frames', '1', 'fill', 'mesh', 'matmul'],
  suite: 'examples',
  kwargs: on_tilepipe,
)
