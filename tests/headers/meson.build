declarations_cpp = import('fs').copyfile('declarations.c', 'declarations.cpp')

foreach language, source : {'c': files('declarations.c'), 'cpp': declarations_cpp}
  declarations = executable(
    'declarations_' + language,
    source,
    include_directories: public_include,
    dependencies: dependency('vulkan').partial_dependency(compile_args: true),
    override_options: ['warning_level=3'],
  )
  test('declarations_' + language, declarations, suite: 'headers')
endforeach
