deferred_dep = declare_dependency(
  link_with: static_library(
    'deferred',
    'deferred.c',
    'materials.c',
    'scene.c',
    'shapes.c',
    kit_glsl.process(
      'shaders/cull.comp',
      'shaders/geometry.frag',
      'shaders/geometry.vert',
      'shaders/shade.comp',
    ),
    dependencies: kit_dep,
  ),
  include_directories: include_directories('.'),
  dependencies: kit_dep,
)

xcb = dependency('xcb')
deferred = executable('deferred', 'main.c', 'timing.c', 'window.c', dependencies: [deferred_dep, xcb])
