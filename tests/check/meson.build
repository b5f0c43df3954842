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

# Rule C2. A finding ends the case's process, and so fails it. The cases left out break a rule, or
# read undefined contents, on purpose.
aborting_env = tilepipe_env
aborting_env.set('TILEPIPE_CHECK', 'abort')
invalid_cases = []
foreach pattern : [
  'quirk', 'A5', 'R3.no_side_effects', 'T5.*dont_care*', 'H4.*with_less_bound', 'H5.lost',
]
  invalid_cases += ['--exclude', pattern]
endforeach
test(
  'conformance_checked',
  conformance,
  args: invalid_cases + ['--pictures', meson.current_build_dir() / 'conformance'],
  suite: 'conformance',
  kwargs: on_tilepipe + {'env': aborting_env, 'timeout': 900},
)
