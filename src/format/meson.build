tp_sources += files(
  'features.c',
  'format.c',
  'image_layout.c',
)

vulkan_registry = vulkan_package.get_variable('prefix') / 'share/vulkan/registry/vk.xml'

tp_sources += custom_target(
  'format_table.h',
  input: ['format_table.py', vulkan_registry],
  output: 'format_table.h',
  command: [python, '@INPUT@', '@OUTPUT@'],
)
