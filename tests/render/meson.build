render_test_dep = declare_dependency(
  link_with: static_library(
    'render_test',
    'canvas.c',
    'reference.c',
    kit_glsl.process('glsl/canvas.frag', 'glsl/canvas.vert', 'glsl/read_samples.comp'),
    dependencies: test_dep,
  ),
  include_directories: include_directories('.'),
  dependencies: test_dep,
)

render_tests = {
  'blending': ['two_outputs.frag'],
  'clipping': ['distances.vert', 'smooth.frag'],
  'coverage': [],
  'depth_stencil': ['depth_order.frag'],
  'determinism': ['orbit.frag', 'scene.frag'],
  'geometry': ['boxes.geom', 'captured.vert', 'captured_struct.vert'],
  'input_attachments': ['feedback.frag', 'read_inputs.frag'],
  'interpolation': ['varyings.frag', 'varyings.vert'],
  'multisampling': ['samples.frag', 'smooth.frag'],
  'passes': ['layers.vert', 'views.frag'],
  'primitives': ['points.frag', 'points.vert', 'smooth.frag'],
  'targets': ['coordinates.frag'],
  'raster_modes': [],
  'tessellation': ['patch.tesc', 'patch.tese', 'smooth.frag'],
  'tile_overlap': ['tile_counter.comp', 'tile_counter.frag'],
  'vertex_input': ['attributes.vert', 'draw_ids.vert'],
}

foreach name, shaders : render_tests
  sources = ['test_@0@.c'.format(name)]
  foreach shader : shaders
    sources += kit_glsl.process('glsl' / shader)
  endforeach
  program = executable('test_' + name, sources, dependencies: render_test_dep)
  foreach suffix, kwargs : on_each_instruction_set
    test(name + suffix, program, suite: name == 'tile_overlap' ? ['render', 'threaded'] : 'render', kwargs: kwargs)
  endforeach
endforeach
