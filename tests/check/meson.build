checked_env = tilepipe_env
checked_env.set('TILEPIPE_CHECK', '1')

lab_shaders = ['glsl/access.comp', 'glsl/access.frag']
check_tests = {
  'barriers': [],
  'commands': ['glsl/nothing.geom'],
  'contents': ['glsl/by_address.comp', 'glsl/input.frag'],
  'objects': ['glsl/builtins.comp', 'glsl/seam.comp'],
  'pixels': [],
  'races': ['glsl/alternate.comp'],
  'reports': ['glsl/seam.comp'],
}
foreach name, shaders : check_tests
  program = executable(
    'test_check_' + name,
    'test_@0@.c'.format(name),
    'lab.c',
    kit_glsl.process(lab_shaders + shaders),
    dependencies: test_dep,
  )
  test('check_' + name, program, suite: 'check', kwargs: on_tilepipe + {'env': checked_env})
endforeach

test(
  'check_examples',
  executable(
    'test_check_examples',
    'test_examples.c',
    dependencies: [test_dep, apron_blur_dep, deferred_dep, heap_image_dep, tile_culling_dep],
  ),
  suite: 'check',
  kwargs: on_tilepipe,
)

executable(
  'measure_checker_cost',
  'measure_cost.c',
  kit_glsl.process('glsl/by_address.comp', 'glsl/filter.comp', 'glsl/filter.frag', 'glsl/holes.frag'),
  dependencies: test_dep,
)
