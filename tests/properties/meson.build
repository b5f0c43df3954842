first_seed = get_option('seed')

random_sources = custom_target(
  input: 'random_twins.py',
  output: ['random.c', 'random.comp', 'random.vert', 'random.frag'],
  command: [python, '@INPUT@', '@OUTDIR@', first_seed.to_string(), '36'],
)
# Random code is full of things that a compiler warns of.
random_twins = static_library(
  'random_twins',
  random_sources[0],
  kit_glsl.process(random_sources[1], random_sources[2], random_sources[3]),
  c_args: '-w',
  override_options: ['optimization=0'],
  dependencies: shader_test_dep,
)

test_programs = executable('test_programs', 'test_programs.c', link_with: random_twins, dependencies: shader_test_dep)
test_meshes = executable('test_meshes', 'test_meshes.c', dependencies: render_test_dep)
test_scenes = executable(
  'test_scenes',
  'test_scenes.c',
  'scene.c',
  kit_glsl.process('shade.frag', 'split.geom', 'spread.vert', 'subdivide.tesc', 'subdivide.tese'),
  dependencies: render_test_dep,
)

# Each instruction set gets scenes and meshes of its own.
foreach suffix, kwargs : on_each_instruction_set
  seed = first_seed.to_string()
  test('random_programs' + suffix, test_programs, suite: 'properties', kwargs: kwargs)
  test('random_meshes' + suffix, test_meshes, args: [seed, '3'], suite: 'properties', kwargs: kwargs)
  test('random_scenes' + suffix, test_scenes, args: [seed, '6'], suite: ['properties', 'threaded'], kwargs: kwargs)
  first_seed += 6
endforeach
