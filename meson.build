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

python = find_program('python3')
public_include = include_directories('include')
install_subdir('include/tilepipe', install_dir: get_option('includedir'))

subdir('src')
