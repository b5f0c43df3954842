# kit_glsl.process('blur.comp') gives blur.comp.h, which declares `struct kit_shader blur_comp`.
kit_glsl = generator(
  python,
  output: '@PLAINNAME@.h',
  depfile: '@PLAINNAME@.d',
  arguments: [shaders_script, 'embed', glslang.full_path(), '@INPUT@', '@OUTPUT@', '@DEPFILE@'],
)

kit_needs = [vulkan_loader, libpng, meson.get_compiler('c').find_library('m')]
kit_args = ['-D_POSIX_C_SOURCE=200809L']

kit_library = static_library(
  'kit',
  'buffer.c',
  'commands.c',
  'context.c',
  'descriptors.c',
  'device.c',
  'format.c',
  'image.c',
  'instance.c',
  'memory.c',
  'names.c',
  'objects.c',
  'picture.c',
  'pipelines.c',
  'render_pass.c',
  'rendering.c',
  'swapchain.c',
  'transfer.c',
  kit_glsl.process('fullscreen.vert'),
  c_args: kit_args,
  include_directories: public_include,
  dependencies: kit_needs,
)

kit_dep = declare_dependency(
  link_with: kit_library,
  compile_args: kit_args,
  include_directories: [include_directories('.'), public_include],
  dependencies: kit_needs,
)
