test(
  'install',
  python,
  args: [
    '-B',
    files('test_install.py'),
    meson.project_build_root(),
    files('../headers/declarations.c'),
    meson.get_compiler('c').cmd_array(),
  ],
  depends: [icd_library, tool, conformance],
  suite: 'install',
  timeout: 300,
)
