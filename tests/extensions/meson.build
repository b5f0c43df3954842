extension_tests = {
  'astc_hdr': ['sample.comp'],
  'descriptors': ['copy.comp', 'sample.comp'],
  'draws': ['row.vert', 'row.frag'],
  'feedback_loop': ['feedback_loop.frag'],
  'libraries': ['linked.vert', 'linked.frag'],
  'ycbcr': ['sample.comp'],
}
foreach name, shaders : extension_tests
  sources = ['test_@0@.c'.format(name), 'extended_kit.c', kit_glsl.process(shaders)]
  program = executable('test_extension_' + name, sources, dependencies: test_dep)
  test('extension_' + name, program, suite: 'extensions', kwargs: on_tilepipe)
endforeach
