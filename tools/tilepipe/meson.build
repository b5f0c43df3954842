tool_config = configuration_data()
tool_config.set_quoted('TOOL_VERSION', meson.project_version())
tool_config.set_quoted('BUILT_MANIFEST', '../../src/icd.json')
tool_config.set_quoted(
  'INSTALLED_MANIFEST',
  run_command(relative_path, prefix / manifest_dir / 'tilepipe.json', prefix / get_option('bindir'), check: true).stdout(),
)
configure_file(output: 'config.h', configuration: tool_config)

page_files = custom_target(
  'page_files.h',
  input: ['report/embed.py', 'report/page.css', 'report/viewer.js', 'report/page.js'],
  output: 'page_files.h',
  command: [python, '@INPUT0@', '@OUTPUT@', '@INPUT1@', '@INPUT2@', '@INPUT3@'],
)

tool = executable(
  'tilepipe',
  'files.c',
  'info.c',
  'launch.c',
  'main.c',
  'options.c',
  'run.c',
  'support.c',
  'report/advice.c',
  'report/gallery.c',
  'report/glsl.c',
  'report/page_data.c',
  'report/report.c',
  'sweep/compare.c',
  'sweep/sweep.c',
  'sweep/trial.c',
  'sweep/verdict.c',
  'trace/folder.c',
  'trace/picture.c',
  'trace/reader.c',
  page_files,
  # The driver's own code, so that the two cannot disagree.
  objects: icd_library.extract_objects(tp_format_sources, tp_normaliser_sources, tp_grid_sources, tp_util_sources),
  include_directories: tp_include,
  c_args: tp_c_args,
  dependencies: [
    vulkan_package.partial_dependency(compile_args: true),
    dependency('libpng'),
    dependency('threads'),
    meson.get_compiler('c').find_library('m'),
    spirv_cross,
    zlib,
  ],
  install: true,
)
install_man('tilepipe.1')
