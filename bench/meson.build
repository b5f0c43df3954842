bench = executable(
  'bench',
  'main.c',
  'measure.c',
  'scenes.c',
  'scenes/fill.c',
  'scenes/matmul.c',
  'scenes/mesh.c',
  kit_glsl.process(
    'scenes/fill.frag',
    'scenes/matmul.comp',
    'scenes/mesh.frag',
    'scenes/mesh.vert',
  ),
  dependencies: kit_dep,
)
