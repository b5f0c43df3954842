tp_format_sources = files(
  'compressed/astc.c',
  'compressed/astc_hdr.c',
  'compressed/astc_integers.c',
  'compressed/bptc.c',
  'compressed/decode.c',
  'compressed/etc2.c',
  'compressed/s3tc.c',
  'features.c',
  'format.c',
  'image_layout.c',
)
tp_sources += tp_format_sources

vulkan_registry = vulkan_package.get_variable('prefix') / 'share/vulkan/registry/vk.xml'

tp_sources += custom_target(
  'format_table.h',
  input: ['format_table.py', vulkan_registry],
  output: 'format_table.h',
  command: [python, '@INPUT@', '@OUTPUT@'],
)
