apron_blur_dep = declare_dependency(
  link_with: static_library(
    'apron_blur',
    'apron_blur.c',
    kit_glsl.process('blur.comp', 'copy.frag'),
    dependencies: kit_dep,
  ),
  include_directories: include_directories('.'),
  dependencies: kit_dep,
)

executable('apron_blur', 'main.c', dependencies: apron_blur_dep)
