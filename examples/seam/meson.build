seam_dep = declare_dependency(
  link_with: static_library(
    'seam',
    'seam.c',
    kit_glsl.process('soften.comp', 'sunset.frag'),
    dependencies: kit_dep,
  ),
  include_directories: include_directories('.'),
  dependencies: kit_dep,
)

seam = executable('seam', 'main.c', dependencies: seam_dep)
