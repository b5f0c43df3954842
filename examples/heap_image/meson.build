heap_image_dep = declare_dependency(
  link_with: static_library(
    'heap_image',
    'heap_image.c',
    kit_glsl.process('life.frag'),
    dependencies: kit_dep,
  ),
  include_directories: include_directories('.'),
  dependencies: kit_dep,
)

executable('heap_image', 'main.c', dependencies: heap_image_dep)
