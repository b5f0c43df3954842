api_tests = {
  'commands': ['mark.comp'],
  'descriptors': ['gather.comp', 'inline_block.comp'],
  'guest': ['thirds.comp'],
  'synchronization': [],
  'transfers': [],
}

foreach name, shaders : api_tests
  sources = ['test_@0@.c'.format(name)]
  foreach shader : shaders
    sources += kit_glsl.process('glsl' / shader)
  endforeach
  program = executable('test_' + name, sources, dependencies: [test_dep, dependency('threads')])
  test(name, program, suite: name == 'synchronization' ? ['api', 'threaded'] : 'api', kwargs: on_tilepipe)
endforeach
