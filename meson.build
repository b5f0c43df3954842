project(
  'tilepipe',
  ['c', 'cpp'],
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: [
    'c_std=c11',
    'cpp_std=c++17',
    'warning_level=2',
    'werror=true',
    'buildtype=debugoptimized',
  ],
)

# The interpreter itself, since a version manager's wrapper can take longer than the scripts.
python = find_program(run_command('python3', '-c', 'import sys; print(sys.executable)', check: true).stdout().strip())
public_include = include_directories('include')

subdir('src')
subdir('packaging')

want_tool = get_option('tests').enabled() ? get_option('tests') : get_option('tool')
spirv_cross = dependency('spirv-cross-c-shared', required: want_tool)
if spirv_cross.found()
  subdir('tools/tilepipe')
endif

# The driver builds without any of these.
want_kit = get_option('tests').enabled() ? get_option('tests') : get_option('examples')
vulkan_loader = dependency('vulkan', required: want_kit)
libpng = dependency('libpng', required: want_kit)
glslang = find_program('glslangValidator', 'glslang', required: want_kit)
cmocka = dependency('cmocka', required: get_option('tests'))
shaders_script = meson.project_source_root() / 'scripts' / 'shaders.py'

if vulkan_loader.found() and libpng.found() and glslang.found()
  subdir('examples')
  subdir('bench')
  subdir('tools/conformance')
  if cmocka.found()
    subdir('tests')
  endif
endif
