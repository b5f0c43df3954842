foreach name : ['arena', 'settings', 'thread_pool']
  program = executable(
    name + '_test',
    name + '_test.c',
    objects: icd_library.extract_objects(tp_util_sources),
    include_directories: tp_include,
    c_args: tp_c_args,
    dependencies: [cmocka, tp_deps],
  )
  test(name, program, suite: name == 'thread_pool' ? ['unit', 'threaded'] : 'unit')
endforeach

emitter = static_library(
  'emitter',
  'image_harness.c',
  'jit_harness.c',
  objects: icd_library.extract_objects(tp_util_sources, tp_format_sources, tp_emitter_sources),
  include_directories: tp_include,
  c_args: tp_c_args,
  dependencies: [cmocka, tp_deps],
)

emitter_tests = [
  'compressed',
  'image_access',
  'image_processing',
  'math',
  'module',
  'sampling',
  'texel',
]
foreach name : emitter_tests
  program = executable(
    name + '_test',
    name + '_test.c',
    link_with: emitter,
    link_args: name == 'compressed' ? ['-Wl,--wrap=calloc'] : [],
    include_directories: tp_include,
    c_args: tp_c_args,
    dependencies: [cmocka, tp_deps],
  )
  test('emit_' + name, program, suite: 'unit', timeout: 120)
endforeach
