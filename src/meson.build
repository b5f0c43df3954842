tp_include = [include_directories('.'), public_include]
tp_c_args = ['-D_GNU_SOURCE']
if get_option('b_sanitize') != 'none'
  tp_c_args += '-DTP_SANITIZED'
endif
tp_sources = []

# A driver takes the Vulkan headers, never the loader.
vulkan_package = dependency('vulkan')
tp_deps = [
  vulkan_package.partial_dependency(compile_args: true),
  dependency('threads'),
  meson.get_compiler('c').find_library('m'),
]

subdir('util')
subdir('check')
subdir('format')
subdir('jit')
subdir('tilemem')
subdir('tiler')
subdir('queue')
subdir('wsi')
subdir('icd')

exports = meson.current_source_dir() / 'exports.map'
icd_library = shared_library(
  'vulkan_tilepipe',
  tp_sources,
  include_directories: tp_include,
  dependencies: tp_deps,
  c_args: tp_c_args,
  gnu_symbol_visibility: 'hidden',
  # SPIRV-Tools is a static C++ library.
  link_language: 'cpp',
  # The build ID tells this build's cached code from another's.
  link_args: ['-Wl,--build-id', '-Wl,--version-script=' + exports, '-Wl,--exclude-libs,ALL'],
  link_depends: exports,
  install: true,
  # The dynamic linker finds a distribution's LLVM by itself.
  install_rpath: llvm_libdir.startswith('/usr/lib') ? '' : llvm_libdir,
  override_options: ['b_lundef=@0@'.format(get_option('b_sanitize') == 'none')],
)

configure_file(
  input: 'icd.json.in',
  output: 'icd.json',
  configuration: {'library_path': icd_library.full_path()},
)
icd_manifest = meson.current_build_dir() / 'icd.json'

# Installed files find each other by relative paths, so an installation can be staged or moved.
prefix = get_option('prefix')
manifest_dir = get_option('datadir') / 'vulkan/icd.d'
relative_path = [python, '-c', 'import os, sys; print(os.path.relpath(*sys.argv[1:]), end="")']
configure_file(
  input: 'icd.json.in',
  output: 'tilepipe.json',
  configuration: {
    'library_path': run_command(
      relative_path,
      prefix / get_option('libdir') / 'libvulkan_tilepipe.so',
      prefix / manifest_dir,
      check: true,
    ).stdout(),
  },
  install_dir: manifest_dir,
)
