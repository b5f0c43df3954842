test(
  'exports',
  python,
  args: [files('test_exports.py'), find_program('nm').full_path(), icd_library],
  suite: 'icd',
)

vulkaninfo = find_program('vulkaninfo', required: false)
if vulkaninfo.found()
  test(
    'vulkaninfo',
    python,
    args: [files('test_vulkaninfo.py'), vulkaninfo.full_path()],
    suite: 'icd',
    kwargs: on_tilepipe,
  )
endif

foreach name, shaders : {'api': kit_glsl.process('location.frag'), 'heap': []}
  program = executable('test_' + name, 'test_@0@.c'.format(name), shaders, dependencies: test_dep)
  test(name, program, suite: 'icd', kwargs: on_tilepipe)
endforeach

test_memory_budget = executable('test_memory_budget', 'test_memory_budget.c', dependencies: test_dep)
test('memory_budget', test_memory_budget, suite: 'icd', kwargs: on_tilepipe)
