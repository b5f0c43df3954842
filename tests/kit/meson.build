test_kit = executable(
  'test_kit',
  'test_kit.c',
  kit_glsl.process('flat.frag', 'flat.vert', 'scale.comp', 'textured.frag'),
  dependencies: test_dep,
)
test('kit', test_kit, suite: 'kit', timeout: 300)
