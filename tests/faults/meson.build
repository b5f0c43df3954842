faults_needs = [test_dep, dependency('threads'), declare_dependency(compile_args: '-D_GNU_SOURCE')]
faults_dep = declare_dependency(
  link_with: static_library(
    'faults_work',
    'work.c',
    kit_glsl.process('glsl/add.comp', 'glsl/orange.frag'),
    dependencies: faults_needs,
  ),
  dependencies: faults_needs,
)

faults_tests = {
  'bad_modules': {},
  'disk_cache': {'link_args': ['-Wl,--export-dynamic']},
  'process': {},
  'robustness': {
    'shaders': ['orange.frag', 'wild.tesc', 'wild.tese', 'wild.vert', 'wild_indices.comp', 'wild_sampling.comp'],
  },
  'threads': {'link_args': ['-Wl,--wrap=vkQueueSubmit,--wrap=vkQueueWaitIdle'], 'suites': ['threaded']},
  'timeout': {'shaders': ['endless.comp', 'endless.frag', 'endless.vert', 'orange.frag'], 'suites': ['threaded']},
}
foreach name, parts : faults_tests
  sources = ['test_@0@.c'.format(name)]
  foreach shader : parts.get('shaders', [])
    sources += kit_glsl.process('glsl' / shader)
  endforeach
  program = executable('test_' + name, sources, link_args: parts.get('link_args', []), dependencies: faults_dep)
  test(name, program, suite: ['faults'] + parts.get('suites', []), kwargs: on_tilepipe)
endforeach

# These use the driver's LLVM themselves.
llvm_tests = {
  'llvm_gives_up': ['test_libraries.c', []],
  'llvm_neighbour': ['test_llvm_neighbour.c', []],
  'llvm_neighbour_with_handler': ['test_llvm_neighbour.c', ['-DOWN_HANDLER']],
}
foreach name, parts : llvm_tests
  program = executable(
    'test_' + name,
    parts[0],
    c_args: parts[1],
    dependencies: [faults_dep, llvm],
    link_language: 'cpp',
    export_dynamic: true,
  )
  test(name, program, suite: 'faults', kwargs: on_tilepipe)
endforeach

wrapped = ['aligned_alloc', 'calloc', 'free', 'malloc', 'mmap64', 'munmap', 'nanosleep', 'pthread_create', 'realloc',
  'strdup']
failing_driver = shared_library(
  'failing_driver',
  'failing_heap.c',
  objects: icd_library.extract_all_objects(recursive: true),
  c_args: tp_c_args,
  dependencies: tp_deps,
  gnu_symbol_visibility: 'hidden',
  link_language: 'cpp',
  link_args: ['-Wl,--build-id', '-Wl,--version-script=' + meson.current_source_dir() / 'failing_driver.map',
    '-Wl,--wrap=' + ',--wrap='.join(wrapped)],
  override_options: ['b_lundef=false'],
)
configure_file(
  input: meson.project_source_root() / 'src/icd.json.in',
  output: 'icd.json',
  configuration: {'library_path': failing_driver.full_path()},
)
failing_env = tilepipe_env
failing_env.set('VK_DRIVER_FILES', meson.current_build_dir() / 'icd.json')
# A test with the first as a dependency, and the second as `kwargs`, can make allocations fail.
failing_heap_dep = declare_dependency(link_with: failing_driver, include_directories: include_directories('.'))
on_failing_heap = on_tilepipe + {'env': failing_env}

allocations = executable(
  'test_allocations',
  'test_allocations.c',
  link_args: '-Wl,--wrap=vkCreateDevice,--wrap=vkDestroyDevice',
  dependencies: [faults_dep, failing_heap_dep],
)
test('allocations', allocations, suite: 'faults', kwargs: on_failing_heap)
