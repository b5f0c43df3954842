tile_culling_dep = declare_dependency(
  link_with: static_library(
    'tile_culling',
    'tile_culling.c',
    kit_glsl.process('choose.comp', 'disc.frag', 'disc.vert'),
    dependencies: kit_dep,
  ),
  include_directories: include_directories('.'),
  dependencies: kit_dep,
)

executable('tile_culling', 'main.c', dependencies: tile_culling_dep)
