spirv_as = find_program('spirv-as')
assembly = generator(
  python,
  output: '@PLAINNAME@.h',
  arguments: [shaders_script, 'assemble', spirv_as.full_path(), '@INPUT@', '@OUTPUT@'],
)

shader_test_dep = declare_dependency(
  link_with: static_library('shader_test', 'job.c', 'rows.c', 'twin.c', dependencies: test_dep),
  include_directories: include_directories('.'),
  dependencies: test_dep,
)

shader_tests = {
  'arithmetic': ['floats.comp', 'integers.comp', 'sized_types.comp'],
  'control_flow': ['control_flow.comp', 'control_flow.frag', 'control_flow.vert', 'phis.spvasm'],
  'fragments': ['derivatives.frag', 'kill.frag'],
  'matrices': ['layouts.comp', 'matrices.comp', 'store_layouts.comp'],
  'memory': [
    'addresses.comp', 'atomics.comp', 'out_of_bounds.comp', 'picks.comp', 'shared_atomics.comp', 'strides.comp',
  ],
  'modules': ['constants.comp', 'forgivable.frag', 'increment.comp'],
  'resources': ['descriptor_arrays.comp', 'storage_images.comp'],
  'sampling': ['implicit_lod.frag', 'sampling.comp', 'special_sampling.comp'],
  'subgroups': ['subgroup_sums.comp', 'subgroups.comp', 'subgroups.frag'],
  'workgroups': [
    'barriers.comp', 'clusters.comp', 'initialised_outputs.spvasm', 'invocation_ids.comp', 'list_patch.tese',
    'zeroed_alias.spvasm', 'zeroed_shared.comp',
  ],
}

foreach name, shaders : shader_tests
  sources = ['test_@0@.c'.format(name)]
  foreach shader : shaders
    compiler = shader.endswith('.spvasm') ? assembly : kit_glsl
    sources += compiler.process('glsl' / shader)
  endforeach
  program = executable('test_' + name, sources, dependencies: shader_test_dep)
  foreach suffix, kwargs : on_each_instruction_set
    test(name + suffix, program, suite: 'shader', kwargs: kwargs)
  endforeach
endforeach

caches = executable('test_caches', 'test_caches.c', kit_glsl.process('glsl/cached.comp'), dependencies: test_dep)
test('caches', caches, suite: 'shader', kwargs: on_tilepipe)
